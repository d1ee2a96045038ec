package dev.pawl.api;

import java.util.List;

/** Rows in memory, ready to be fitted any number of times, also at once. */
public interface Dataset {
    /** The number of rows. */
    long rows();

    /** The number of features, with one for each level of a text column. */
    int features();

    /** What the reader assumed, filled in or left out. */
    List<String> notices();
}
