package dev.pawl.internal.model;

import dev.pawl.api.Settings;
import dev.pawl.internal.setting.Group;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import java.util.List;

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
        settings.forEach(setting -> json.put(setting.field(), setting.in(holder)));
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
        };
    }
}
