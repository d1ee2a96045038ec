package dev.pawl.internal.wording;

import dev.pawl.internal.setting.Kind;
import dev.pawl.internal.setting.Setting;
import java.util.List;
import java.util.Locale;

/** How a front door spells the settings in a message. */
public enum Wording {
    /** {@code --l2 1e-4} */
    COMMAND_LINE,
    /** {@code "l2": 1e-4} */
    SERVICE,
    /** {@code l2(1e-4)} */
    JAVA;

    /** The message as this door's users should read it. */
    public String of(String template) {
        String[] pieces = template.split(String.valueOf(Setting.MARK), -1);
        StringBuilder message = new StringBuilder();
        for (int k = 0; k < pieces.length; k++) {
            message.append(k % 2 == 0 ? pieces[k] : spell(pieces[k]));
        }
        return message.toString();
    }

    /** The same for each of a list. */
    public List<String> of(List<String> templates) {
        return templates.stream().map(this::of).toList();
    }

    private String spell(String reference) {
        for (Setting setting : Setting.values()) {
            if (reference.startsWith(setting.name() + "=")) {
                String value = reference.substring(setting.name().length() + 1);
                return switch (this) {
                    case COMMAND_LINE -> flag(setting, value);
                    case SERVICE ->
                        setting.isServed() ? field(setting, value) : "the command line's " + flag(setting, value);
                    case JAVA -> setting.setter() + "(" + (value.isEmpty() ? "…" : argument(setting, value)) + ")";
                };
            }
        }
        return reference;
    }

    private static String flag(Setting setting, String value) {
        if (setting.kind() == Kind.ANSWER && value.equals("false")) {
            return "--no-" + setting.flag().substring(2);
        }
        return setting.flag()
                + (value.isEmpty() || setting.kind() == Kind.SWITCH || setting.kind() == Kind.ANSWER
                        ? ""
                        : " " + value);
    }

    private static String field(Setting setting, String value) {
        String json =
                switch (setting.kind()) {
                    case NUMBER, WHOLE, SWITCH, ANSWER, BY_COLUMN -> value;
                    case COLUMNS, TEXTS -> "[\"" + value + "\"]";
                    default -> "\"" + value + "\"";
                };
        return "\"" + setting.field() + "\"" + (value.isEmpty() ? "" : ": " + json);
    }

    private static String argument(Setting setting, String value) {
        return switch (setting.kind()) {
            case CHOICE -> value.toUpperCase(Locale.ROOT).replace('-', '_');
            case CHARACTER -> "'" + value + "'";
            case COLUMNS, TEXTS -> "List.of(\"" + value + "\")";
            case TEXT, CHARSET -> "\"" + value + "\"";
            default -> value;
        };
    }
}
