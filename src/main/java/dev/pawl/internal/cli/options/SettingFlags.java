package dev.pawl.internal.cli.options;

import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.internal.model.SettingValues;
import dev.pawl.internal.report.Table;
import dev.pawl.internal.setting.Group;
import dev.pawl.internal.setting.Kind;
import dev.pawl.internal.setting.Setting;
import java.util.Arrays;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The flags of some groups of settings, made from the table of them. */
public final class SettingFlags<T> {
    private final Supplier<T> builders;
    private final Map<Setting, OptionSpec> options = new EnumMap<>(Setting.class);

    /** Flags for the builders of one class of the Java API, whose defaults that object holds. */
    public SettingFlags(Supplier<T> builders, Object defaults, Group... groups) {
        this.builders = builders;
        for (Setting setting : Group.settings(groups)) {
            options.put(setting, option(setting, setting.in(defaults)));
        }
    }

    public static SettingFlags<Settings.Builder> ofFit(Group... groups) {
        return new SettingFlags<>(Settings::builder, Settings.builder().build(), groups);
    }

    static SettingFlags<ReadOptions.Builder> ofReading(Group... groups) {
        return new SettingFlags<>(ReadOptions::builder, ReadOptions.defaults(), groups);
    }

    private static OptionSpec option(Setting setting, @Nullable Object usual) {
        OptionSpec.Builder option = OptionSpec.builder(setting.flag())
                .order(100 + List.of(Setting.values()).indexOf(setting))
                .description(help(setting, usual));
        return (switch (setting.kind()) {
                    case SWITCH -> option.type(Boolean.class);
                    case ANSWER -> option.type(Boolean.class).negatable(true);
                    case NUMBER -> option.type(Double.class).paramLabel(setting.label());
                    case WHOLE -> option.type(Long.class).paramLabel(setting.label());
                    case COLUMNS, TEXTS, BY_COLUMN, BY_LABEL ->
                        option.type(List.class)
                                .auxiliaryTypes(String.class)
                                .splitRegex(setting.kind() == Kind.TEXTS ? "" : ",")
                                .paramLabel(setting.label());
                    default -> option.type(String.class).paramLabel(setting.label());
                })
                .build();
    }

    private static String help(Setting setting, @Nullable Object usual) {
        String help = setting.help();
        if (setting.kind() == Kind.SWITCH) {
            String deed = help.substring("Whether to ".length());
            return Boolean.TRUE.equals(usual)
                    ? "Do not " + deed
                    : Character.toUpperCase(deed.charAt(0)) + deed.substring(1);
        }
        if (usual instanceof Enum<?> constant) {
            help += " One of "
                    + Arrays.stream(constant.getDeclaringClass().getEnumConstants())
                            .map(String::valueOf)
                            .collect(Collectors.joining(", "))
                    + ".";
        }
        String value = usual instanceof Double number ? Table.figure(number, 3) : String.valueOf(usual);
        return help
                + (setting.kind() == Kind.TEXTS
                        ? " Repeatable."
                        : usual == null || usual instanceof Collection || usual instanceof Map
                                ? ""
                                : " Default: " + value + ".");
    }

    /** Gives a command the flags, and leaves those of some groups out of its help. */
    public void addTo(CommandSpec command, Group... hidden) {
        options.replaceAll((setting, option) -> List.of(hidden).contains(setting.group())
                ? option.toBuilder().hidden(true).build()
                : option);
        options.values().forEach(command::addOption);
    }

    public boolean isGiven(Setting setting) {
        return Objects.requireNonNull(options.get(setting)).getValue() != null;
    }

    /** A builder with what the flags gave. */
    public T builder() {
        return builder(builders.get());
    }

    /** That builder with what the flags gave. */
    public T builder(T first) {
        T builder = first;
        for (Map.Entry<Setting, OptionSpec> entry : options.entrySet()) {
            Object value = entry.getValue().getValue();
            if (value != null) {
                boolean negated = entry.getKey().flag().startsWith("--no-");
                builder = SettingValues.set(builder, entry.getKey(), negated ? (Object) !(Boolean) value : value);
            }
        }
        return builder;
    }
}
