package dev.pawl.internal.setting;

import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Calls the getters and setters of the Java API by name. */
public final class Accessors {
    private Accessors() {}

    static @Nullable Object get(Object holder, String name) {
        Object value = call(holder, find(holder.getClass(), name, 0));
        if (value instanceof OptionalDouble number) {
            return number.isPresent() ? number.getAsDouble() : null;
        } else if (value instanceof OptionalInt whole) {
            return whole.isPresent() ? whole.getAsInt() : null;
        } else if (value instanceof OptionalLong whole) {
            return whole.isPresent() ? whole.getAsLong() : null;
        }
        return value instanceof Optional<?> optional ? optional.orElse(null) : value;
    }

    /** The type that a setter takes. */
    public static Class<?> type(Object builder, Setting setting) {
        return find(builder.getClass(), setting.setter(), 1).getParameterTypes()[0];
    }

    /** Calls a setter, and gives what it does: the builder, or a changed copy. */
    @SuppressWarnings("unchecked") // Every setter returns its own class.
    public static <T> T set(T builder, Setting setting, Object value) {
        return (T) call(builder, find(builder.getClass(), setting.setter(), 1), value);
    }

    /** Calls a method that the API keeps from its users, since only the engine needs it. */
    public static Object callHidden(Object holder, String name, Object... arguments) {
        try {
            java.lang.reflect.Method method = holder.getClass()
                    .getDeclaredMethod(
                            name, Arrays.stream(arguments).map(Object::getClass).toArray(Class<?>[]::new));
            method.setAccessible(true);
            return call(holder, method, arguments);
        } catch (NoSuchMethodException e) {
            throw new IllegalStateException(e);
        }
    }

    private static java.lang.reflect.Method find(Class<?> type, String name, int parameters) {
        for (java.lang.reflect.Method method : type.getMethods()) {
            // The table has a window's settings in rows, and not their twins by time.
            if (method.getName().equals(name)
                    && method.getParameterCount() == parameters
                    && !List.of(method.getParameterTypes()).contains(Duration.class)) {
                return method;
            }
        }
        throw new IllegalStateException(type.getName() + " lacks the method " + name);
    }

    private static Object call(Object target, java.lang.reflect.Method method, Object... arguments) {
        try {
            return method.invoke(target, arguments);
        } catch (ReflectiveOperationException e) {
            throw e.getCause() instanceof RuntimeException refusal ? refusal : new IllegalStateException(e);
        }
    }
}
