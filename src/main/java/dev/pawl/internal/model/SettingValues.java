package dev.pawl.internal.model;

import dev.pawl.api.ClassWeights;
import dev.pawl.api.Settings;
import dev.pawl.internal.setting.Accessors;
import dev.pawl.internal.setting.Kind;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Turns what a flag or a JSON field holds into what a setter takes, or says why it cannot. */
public final class SettingValues {
    private static final Map<String, String> CHARACTERS =
            Map.of("tab", "\t", "\\t", "\t", "space", " ", "comma", ",", "semicolon", ";");

    private SettingValues() {}

    /** Calls the setter with a number, a truth value, a text or a list of texts, and gives what that does. */
    public static <T> T set(T builder, Setting setting, Object value) {
        Class<?> type = Accessors.type(builder, setting);
        if (value instanceof Number number
                && (!setting.range().holds(number.doubleValue())
                        || (type == int.class && number.intValue() != number.longValue()))) {
            throw new InputFault(setting + " must be " + setting.range() + ", but is " + value);
        }
        Object typed =
                switch (setting.kind()) {
                    case WHOLE -> type == int.class ? (Object) ((Number) value).intValue() : value;
                    case CHOICE -> choice(setting, type.getEnumConstants(), (String) value);
                    case CHARACTER -> character(setting, (String) value);
                    case CHARSET -> charset(setting, (String) value);
                    case BY_COLUMN -> numbers(setting, (List<?>) value);
                    case BY_LABEL ->
                        value.equals(List.of("balanced"))
                                ? ClassWeights.balanced()
                                : ClassWeights.of(numbers(setting, (List<?>) value));
                    default -> value;
                };
        return Accessors.set(builder, setting, typed);
    }

    /** The constant of that name. */
    public static <E> E choice(Setting setting, E[] constants, String name) {
        return Arrays.stream(constants)
                .filter(constant -> constant.toString().equalsIgnoreCase(name.strip()))
                .findFirst()
                .orElseThrow(() -> new InputFault("there is no " + setting.field() + " " + Words.quoted(name) + "; "
                        + setting + " must be one of " + Arrays.toString(constants)));
    }

    private static char character(Setting setting, String name) {
        String mark = CHARACTERS.getOrDefault(name, name);
        if (mark.length() != 1) {
            throw new InputFault(
                    setting + " takes one character, or a name such as 'tab', but is " + Words.quoted(name));
        }
        return mark.charAt(0);
    }

    private static Charset charset(Setting setting, String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw new InputFault(
                    setting + " " + Words.quoted(name)
                            + " is not known; give a name such as UTF-8, windows-1252 or Shift_JIS",
                    e);
        }
    }

    /** Reads items of the form NAME=X. A number alone is for all columns. */
    private static Map<String, Double> numbers(Setting setting, List<?> items) {
        Map<String, Double> numbers = new LinkedHashMap<>();
        for (Object item : items) {
            String text = item.toString();
            int sign = text.lastIndexOf('=');
            String figure = text.substring(sign + 1).strip();
            if (!figure.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")
                    || (sign < 0 && setting.kind() == Kind.BY_LABEL)) {
                throw new InputFault(setting + " takes " + setting.label() + ", but got " + Words.quoted(text));
            }
            String name =
                    sign < 0 ? Settings.ALL_COLUMNS : text.substring(0, sign).strip();
            double number = Double.parseDouble(figure);
            if (!setting.range().holds(number)) {
                throw new InputFault(setting + " must be " + setting.range() + ", but is " + figure);
            }
            if (numbers.put(name, number) != null) {
                throw new InputFault(setting + " has two numbers for " + Words.quoted(name) + "; keep one");
            }
        }
        return numbers;
    }
}
