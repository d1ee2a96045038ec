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
 * @param dates those of the useless ones that it declares as dates, which are read only on request
 */
public record Header(
        String source,
        List<String> names,
        Set<String> unnamed,
        int targetsBefore,
        Set<String> text,
        Set<String> useless,
        Set<String> dates) {
    /** That of a format that declares no dates. */
    public Header(
            String source,
            List<String> names,
            Set<String> unnamed,
            int targetsBefore,
            Set<String> text,
            Set<String> useless) {
        this(source, names, unnamed, targetsBefore, text, useless, Set.of());
    }
}
