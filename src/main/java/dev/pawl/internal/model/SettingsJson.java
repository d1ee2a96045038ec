package dev.pawl.internal.model;

import dev.pawl.api.ClassWeights;
import dev.pawl.api.DateOrder;
import dev.pawl.api.Settings;
import dev.pawl.internal.setting.Group;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Settings as JSON, for model files and the service's definitions. One that was left open is null. */
public final class SettingsJson {
    private static final List<Setting> OF_A_FIT =
            Group.settings(Group.PROBLEM, Group.PENALTY, Group.SOLVER, Group.METHOD);

    private SettingsJson() {}

    /** All settings of a fit. */
    public static Json write(Settings settings) {
        return write(settings, OF_A_FIT);
    }

    /** Those settings of an object of the Java API. */
    public static Json write(Object holder, List<Setting> settings) {
        Json json = new Json();
        for (Setting setting : settings) {
            Object value = setting.in(holder);
            if (!setting.isStoredOnlyIfSet() || isSet(setting, value)) {
                json.put(setting.field(), plain(value));
            }
        }
        return json;
    }

    /** The settings of a fit with those fields, and defaults for the others. */
    public static Settings read(Fields fields) {
        return read(fields, Settings.builder(), OF_A_FIT).build();
    }

    /** Gives a builder those of the settings that the fields have. */
    public static <T> T read(Fields fields, T builder, List<Setting> settings) {
        T filled = builder;
        for (Setting setting : settings) {
            filled = fields.has(setting.field()) ? SettingValues.set(filled, setting, value(fields, setting)) : filled;
        }
        return filled;
    }

    private static Object value(Fields fields, Setting setting) {
        String name = setting.field();
        return switch (setting.kind()) {
            case NUMBER -> (Object) fields.number(name);
            case WHOLE -> (Object) fields.whole(name);
            case SWITCH, ANSWER -> (Object) fields.truth(name);
            case COLUMNS, TEXTS -> fields.texts(name);
            case TEXT, CHOICE, CHARACTER, CHARSET -> fields.text(name);
            case BY_COLUMN, BY_LABEL -> items(fields, name);
        };
    }

    /** Whether the settings use any that the first release did not have. */
    static boolean usesLater(Settings settings) {
        return OF_A_FIT.stream()
                .anyMatch(setting -> setting.isStoredOnlyIfSet() && isSet(setting, setting.in(settings)));
    }

    private static boolean isSet(Setting setting, @Nullable Object value) {
        return value != null
                && !value.equals(setting.isUsuallyOn())
                && value != DateOrder.AUTO
                && !value.equals(Map.of())
                && !value.equals(List.of());
    }

    private static @Nullable Object plain(@Nullable Object value) {
        Object given = value instanceof ClassWeights weights && !weights.given().isEmpty() ? weights.given() : value;
        if (given instanceof Map<?, ?> numbers) {
            Json object = new Json();
            numbers.forEach((name, number) -> object.put(name.toString(), number));
            return object;
        }
        return given;
    }

    /** An object of numbers, or one number or word, as a flag would give it. */
    private static List<String> items(Fields fields, String name) {
        if (fields.node().get(name).isValueNode()) {
            return List.of(fields.node().get(name).asText());
        }
        Fields object = fields.object(name);
        return object.node()
                .propertyStream()
                .map(field -> field.getKey() + "=" + object.number(field.getKey()))
                .toList();
    }
}
