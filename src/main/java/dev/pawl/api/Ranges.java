package dev.pawl.api;

import dev.pawl.internal.setting.Setting;

/** Holds a setter's argument to the range that the table of settings gives. */
final class Ranges {
    private Ranges() {}

    static void check(Setting setting, Number value) {
        if (!setting.range().holds(value.doubleValue())) {
            throw new BadInputException(setting.field() + " must be " + setting.range() + ", but is " + value);
        }
    }
}
