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
    TEXTS
}
