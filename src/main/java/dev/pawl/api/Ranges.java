package dev.pawl.api;

import dev.pawl.internal.setting.Setting;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** Holds a setter's argument to the range that the table of settings gives. */
final class Ranges {
    private Ranges() {}

    static void check(Setting setting, Number value) {
        if (!setting.range().holds(value.doubleValue())) {
            throw new BadInputException(setting.field() + " must be " + setting.range() + ", but is " + value);
        }
    }

    /** A sorted copy that cannot be changed. */
    static Map<String, Double> checked(Setting setting, Map<String, Double> values) {
        values.values().forEach(value -> check(setting, value));
        return Collections.unmodifiableMap(new TreeMap<>(values));
    }
}
