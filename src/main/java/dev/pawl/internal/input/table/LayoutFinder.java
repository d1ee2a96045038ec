package dev.pawl.internal.input.table;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Works out the {@link Layout} of a table from its first lines. */
public final class LayoutFinder {
    private static final Pattern HINT = Pattern.compile("\"?sep=(.)\"?(\r\n|\r|\n)");
    private static final Pattern JSON =
            Pattern.compile("(?:(?://|#|```).*+\\R){0,20}\\s*+(\\[\\s*+)?\\{\\s*+\"[^\"]*+\"\\s*+:");
    /** Unnamed columns that are empty in the first lines. Keeping all would let a short row take any memory. */
    private static final int SPARE_COLUMNS = 64;

    private static final int RECORDS = 5000;

    private final String source;
    private final ReadOptions options;
    private final List<String> notices = new ArrayList<>();

    private LayoutFinder(String source, ReadOptions options) {
        this.source = source;
        this.options = options;
    }

    /**
     * The layout of the table that begins with those whole lines.
     *
     * @param expected names that a header is likely to hold, such as a model's columns
     */
    public static Layout layout(String source, byte[] head, ReadOptions options, Collection<String> expected) {
        return new LayoutFinder(source, options).find(head, expected);
    }

    private Layout find(byte[] text, Collection<String> expected) {
        refuseOtherFormats(text);
        byte[] head = text.clone();
        Matcher hint = HINT.matcher(new String(head, 0, Math.min(head.length, 12), StandardCharsets.ISO_8859_1));
        Optional<Character> stated = options.separator();
        if (hint.lookingAt()) {
            stated = stated.or(() -> Optional.of(hint.group(1).charAt(0)));
            Arrays.fill(head, 0, hint.start(2), (byte) ' ');
        }
        byte likeliest = stated.map(mark -> (byte) mark.charValue()).orElseGet(() -> Separators.find(head, expected));
        Optional<Preamble> prose = Separators.preamble(head, likeliest, stated.isPresent())
                .filter(found -> options.header().orElse(true));
        prose.ifPresent(found -> found.erase(head));
        FirstRecords sample =
                FirstRecords.of(head, prose.map(Preamble::separator).orElse(likeliest), RECORDS);
        check(sample, head);
        HeaderFinder finder = new HeaderFinder(source, sample, options, expected);
        int first = finder.first();
        boolean hasHeader = finder.isHeader(first);
        int data = hasHeader ? first + 1 : first;
        int above = first + prose.map(Preamble::lines).orElse(0);
        if (above > 0) {
            notices.add("skipped " + Words.count(above, "line") + " above the table, from "
                    + Words.quoted(prose.map(Preamble::opening)
                            .orElse(sample.lines().get(0).text())));
        }
        if (hasHeader && data < sample.lines().size() && finder.isUnits(data)) {
            notices.add("skipped the row of units under the header, on line "
                    + (sample.lines().get(data++).number() + 1));
        }
        if (!hasHeader && options.header().isEmpty()) {
            notices.add("found no header, so the columns are named column1, column2 and so on; give "
                    + Setting.HEADER.as(true) + " if the first row is one");
        }
        if (!Texts.isUtf8(head, 0, sample.lines().get(first).end())) {
            notices.add(Texts.LEGACY_NOTICE);
        }
        return layoutOf(sample, hasHeader ? sample.lines().get(first) : null, data, expected);
    }

    private void refuseOtherFormats(byte[] head) {
        String start = new String(head, 0, Math.min(head.length, 4096), StandardCharsets.ISO_8859_1);
        int zero = start.indexOf(0);
        if (zero >= 0) {
            throw new Place(source, start.substring(0, zero + 1).lines().count(), "")
                    .fault(
                            "there is a NUL byte, so the file is not text; if it is a tar archive, or packed Parquet or a packed workbook, unpack it first");
        }
        if (start.lines().anyMatch(line -> line.regionMatches(true, 0, "@attribute ", 0, 11))) {
            throw new InputFault(source + " is ARFF, which cannot be read as a delimited table; save it as CSV");
        }
        if (JSON.matcher(start).lookingAt()) {
            throw new InputFault(
                    source
                            + " is JSON, which cannot be read as a delimited table; remove any line above it, and send it to a service as application/json");
        }
    }

    private void check(FirstRecords sample, byte[] head) {
        if (sample.lines().isEmpty()) {
            boolean blank = new String(head, StandardCharsets.ISO_8859_1).indexOf('"') < 0;
            throw new InputFault(source
                    + (blank
                            ? " has no rows; give a file with data"
                            : " has no whole row; check that every quote is closed"));
        }
        for (FirstRecords.Entry line : sample.lines()) {
            if (line.cells().size() > Limits.COLUMNS) {
                throw new Place(source, line.number() + 1L, "")
                        .fault("there are more than the limit of " + Limits.COLUMNS
                                + " columns; save data this wide as LIBSVM text");
            }
        }
    }

    private Layout layoutOf(
            FirstRecords sample, FirstRecords.@Nullable Entry header, int data, Collection<String> expected) {
        List<FirstRecords.Entry> body =
                sample.lines().subList(data, sample.lines().size());
        List<String> given = new ArrayList<>(header == null ? List.of() : header.cells());
        int reach = body.stream()
                .filter(line -> line.cells().size() == sample.width())
                .mapToInt(FirstRecords.Entry::reach)
                .max()
                .orElse(0);
        if (header != null
                && given.size() == sample.width() - 1
                && reach == sample.width()
                && body.stream().map(line -> line.cell(0)).distinct().count() == body.size()) {
            given.add(0, ""); // R's write.table gives the row names no header
        }
        if (!given.isEmpty() && given.get(0).startsWith("# ") && !isAskedFor(given.get(0), expected)) {
            given.set(0, given.get(0).substring(2)); // NumPy's savetxt writes the header as a comment
        }
        int named = header == null
                ? 0
                : header.reach() + given.size() - header.cells().size();
        int width = Math.min(header == null ? sample.width() : given.size(), Math.max(named, reach) + SPARE_COLUMNS);
        List<String> names = new ArrayList<>();
        Set<String> unnamed = new LinkedHashSet<>();
        Map<String, Integer> taken = new HashMap<>();
        for (int column = 0; column < width; column++) {
            String name = column < given.size() ? given.get(column) : "";
            names.add(unique(name.isEmpty() ? "column" + (column + 1) : name, taken));
            if (name.isEmpty()) {
                unnamed.add(names.get(column));
            }
        }
        int skippedBytes = header == null
                ? body.get(0).start()
                : sample.lines().get(data - 1).end();
        int skippedLines = header == null
                ? body.get(0).number()
                : sample.lines().get(data - 1).endNumber();
        return new Layout(
                source,
                new Dialect(sample.separator(), decimal(sample.separator(), names, body)),
                List.copyOf(names),
                unnamed,
                header != null,
                Math.min(width, Math.max(named, reach)),
                MissingMarks.of(options),
                skippedBytes,
                skippedLines,
                notices);
    }

    private boolean isAskedFor(String name, Collection<String> expected) {
        return expected.contains(name) || options.target().filter(name::equals).isPresent();
    }

    private String unique(String name, Map<String, Integer> taken) {
        int uses = taken.merge(name, 1, Integer::sum);
        if (uses == 1) {
            return name;
        }
        String renamed = unique(name + "." + (uses - 1), taken);
        if (taken.size() < 1000 || uses == 2) {
            notices.add("more than one column is named " + Words.quoted(name) + ", so a later one is called "
                    + Words.quoted(renamed));
        }
        return renamed;
    }

    private Dialect.Decimal decimal(byte separator, List<String> names, List<FirstRecords.Entry> body) {
        if (options.decimal().isPresent()) {
            return options.decimal().get() == ',' ? Dialect.Decimal.COMMA : Dialect.Decimal.POINT;
        }
        Dialect.Decimal decimal = DecimalFinder.find(separator, body, notices);
        if (decimal == Dialect.Decimal.UNDECIDED && separator != ',') {
            DecimalFinder.refuseGroupingPoints(source, names, body);
        }
        return decimal;
    }
}
