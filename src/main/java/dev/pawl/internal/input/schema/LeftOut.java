package dev.pawl.internal.input.schema;

import dev.pawl.internal.input.cells.Dates;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.wording.Words;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What the columns that were left out still say of the rows, to a cross-validation.
 *
 * @param distinct the rows that they tell apart, at least
 * @param disorder why the file's order may not be that of time; empty where nothing speaks against it
 * @param readable those of them that hold dates or free text, which terms could use
 */
public record LeftOut(long distinct, String disorder, List<String> readable) {
    /** That of no column. */
    public static final LeftOut NONE = new LeftOut(0, "", List.of());

    private static final int SAMPLE = 1000;

    /** That of a table's columns of dates or the like that its format does not read. */
    public static LeftOut unread(Header header, Roles roles) {
        return header.names().stream()
                .filter(header.useless()::contains)
                .filter(name -> !name.startsWith("__") && !roles.text().contains(name))
                .findFirst()
                .map(name -> new LeftOut(
                        Long.MAX_VALUE,
                        "it was not checked against " + Words.quoted(name),
                        header.dates().stream()
                                .filter(date -> !roles.text().contains(date))
                                .sorted()
                                .toList()))
                .orElse(NONE);
    }

    /** That of a column with those values. */
    static LeftOut of(String name, Levels seen, boolean dates, boolean readable) {
        int count = dates ? Math.min(SAMPLE, seen.size()) : 0;
        Dates.Reading met = Dates.read(IntStream.range(0, count)
                .mapToObj(k -> seen.pool().text((int) ((long) k * seen.size() / count)))
                .toList());
        long falls = IntStream.range(1, count)
                .filter(k -> met.seconds()[k] < met.seconds()[k - 1])
                .count();
        String how =
                10 * falls > 9L * (count - 1) ? " runs backwards, so they predict the past" : " is not in that order";
        return new LeftOut(
                seen.size(),
                10 * falls <= count || (met.ambiguous() && 2 * falls < count) ? "" : Words.quoted(name) + how,
                readable ? List.of(name) : List.of());
    }

    /** What this and that say together. Of several dates the first is heard. */
    public LeftOut plus(LeftOut other) {
        return new LeftOut(
                Math.max(distinct, other.distinct),
                disorder.isEmpty() ? other.disorder : disorder,
                Stream.concat(readable.stream(), other.readable.stream()).toList());
    }
}
