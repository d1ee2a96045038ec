package dev.pawl.internal.setting;

/** What a setting holds. */
public enum Kind {
    NUMBER,
    WHOLE,
    /** True or false. Its flag takes no value, and turns it from its default. */
    SWITCH,
    /** True, false or left open. It has a flag for each of the first two. */
    ANSWER,
    TEXT,
    /** One of an enum's constants. */
    CHOICE,
    CHARACTER,
    CHARSET,
    /** A list of names, which a flag may give with commas between them. */
    COLUMNS,
    /** A list of texts, one for each use of the flag. */
    TEXTS,
    /**
     * Numbers by column, and one for all others under the name "*". A flag gives them as [COL=]X with commas between.
     */
    BY_COLUMN,
    /** Numbers by label, or the word "balanced". */
    BY_LABEL
}
