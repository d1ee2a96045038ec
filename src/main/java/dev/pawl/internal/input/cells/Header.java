package dev.pawl.internal.input.cells;

import java.util.List;
import java.util.Set;

/**
 * What a file says of its columns before its rows.
 *
 * @param names one for each column, all different
 * @param unnamed the names that were made up, where a header leaves them blank
 * @param targetsBefore the default target is the last column before this one that has no other role
 * @param text the columns that the file declares as levels, and {@code useless} those that can be no feature
 */
public record Header(
        String source,
        List<String> names,
        Set<String> unnamed,
        int targetsBefore,
        Set<String> text,
        Set<String> useless) {}
