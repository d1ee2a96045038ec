package dev.pawl.internal.setting;

import java.util.Arrays;
import java.util.List;

/** Settings that belong to one class of the Java API, and that the same commands take. */
public enum Group {
    /** The problem but for its penalty, in {@code Settings}. */
    PROBLEM,
    /** The penalty, in {@code Settings}. */
    PENALTY,
    /** Which method runs, in {@code Settings}. */
    SOLVER,
    /** How it runs, in {@code Settings}. */
    METHOD,
    /** The roles of a table's columns, in {@code ReadOptions}. */
    ROLES,
    /** The columns that make folds, in {@code ReadOptions}. */
    FOLDS,
    /** The terms that the user gives, in {@code ReadOptions}. */
    TERMS,
    /** Whether and how terms are chosen, in {@code ReadOptions}. */
    SEARCH,
    /** How a file is written, in {@code ReadOptions}. */
    FORMAT,
    /** In {@code CvSettings}. */
    PATH,
    /** In {@code Window}. */
    WINDOW;

    /** The settings of those groups, in the table's order. */
    public static List<Setting> settings(Group... groups) {
        return Arrays.stream(Setting.values())
                .filter(setting -> List.of(groups).contains(setting.group()))
                .toList();
    }
}
