package dev.pawl.api;

import java.util.Locale;

/** How to read a date such as 01/02/2024. With {@code AUTO}, the other dates of its column must show that. */
public enum DateOrder {
    AUTO,
    DAY_FIRST,
    MONTH_FIRST;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
