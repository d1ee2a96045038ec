package dev.pawl.api;

import java.util.Locale;

/** Whether a model has the terms that are given, or a cross-validation chooses more and all their penalties. */
public enum TermChoice {
    GIVEN,
    AUTO;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
