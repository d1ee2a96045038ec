package dev.pawl.internal.table;

import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.text.Limits;
import dev.pawl.internal.text.Place;
import dev.pawl.internal.text.Words;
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
public final class Sniffer {
    /** By precedence: a comma may also be a decimal mark, and a space may be anything. */
    private static final byte[] SEPARATORS = {'\t', ';', '|', ',', ' '};

    private static final Pattern HINT = Pattern.compile("\"?sep=(.)\"?(\r\n|\r|\n)");
    private static final int FIRST_RECORDS = 60;
    private static final int RECORDS = 5000;

    private final String source;
    private final ReadOptions options;
    private final List<String> notices = new ArrayList<>();

    private Sniffer(String source, ReadOptions options) {
        this.source = source;
        this.options = options;
    }

    /**
     * The layout of the table that begins with those whole lines.
     *
     * @param expected names that a header is likely to hold, such as a model's columns
     */
    public static Layout layout(String source, byte[] head, ReadOptions options, Collection<String> expected) {
        List<String> names = new ArrayList<>(expected);
        options.target().ifPresent(names::add);
        return new Sniffer(source, options).find(head, names);
    }

    private Layout find(byte[] text, List<String> expected) {
        byte[] head = text.clone();
        Matcher hint = HINT.matcher(new String(head, 0, Math.min(head.length, 12), StandardCharsets.ISO_8859_1));
        Optional<Character> stated = options.separator();
        if (hint.lookingAt()) {
            stated = stated.or(() -> Optional.of(hint.group(1).charAt(0)));
            Arrays.fill(head, 0, hint.start(2), (byte) ' ');
        }
        Sample sample =
                Sample.of(head, stated.map(mark -> (byte) mark.charValue()).orElseGet(() -> separator(head)), RECORDS);
        check(sample, head);
        HeaderFinder finder = new HeaderFinder(source, sample, options, expected);
        int first = finder.first();
        boolean hasHeader = finder.isHeader(first);
        int data = hasHeader ? first + 1 : first;
        if (first > 0) {
            notices.add("skipped " + Words.count(first, "line") + " above the table, from "
                    + Words.quoted(
                            String.join(" ", sample.lines().get(0).cells()).strip()));
        }
        if (hasHeader
                && data < sample.lines().size()
                && finder.isUnits(sample.lines().get(data))) {
            notices.add("skipped the row of units under the header, on line "
                    + (sample.lines().get(data++).number() + 1));
        }
        if (!hasHeader && options.header().isEmpty()) {
            notices.add(
                    "found no header, so the columns are named column1, column2 and so on; give --header if the first row is one");
        }
        if (!Texts.isUtf8(head, 0, sample.lines().get(first).end())) {
            notices.add(legacyNotice());
        }
        return layoutOf(sample, hasHeader ? sample.lines().get(first) : null, data);
    }

    /** What to say of text that is not UTF-8. */
    public static String legacyNotice() {
        return "the file is not UTF-8, so its text was read as Windows-1252; give --encoding if it is in another code page";
    }

    private void check(Sample sample, byte[] head) {
        for (int at = 0; at < Math.min(head.length, 4096); at++) {
            if (head[at] == 0) {
                throw new BadInputException(
                        source + " is not text; give LIBSVM text or a table such as CSV, plain, gzip or bzip2");
            }
        }
        if (sample.lines().isEmpty()) {
            boolean blank = new String(head, StandardCharsets.ISO_8859_1).indexOf('"') < 0;
            throw new BadInputException(source
                    + (blank
                            ? " has no rows; give a file with data"
                            : " has no whole row; check that every quote is closed"));
        }
        for (Sample.Entry line : sample.lines()) {
            if (line.cells().size() > Limits.COLUMNS) {
                throw new Place(source, line.number() + 1L, "")
                        .fault("there are more than the limit of " + Limits.COLUMNS
                                + " columns; save data this wide as LIBSVM text");
            }
        }
    }

    private static byte separator(byte[] head) {
        byte best = ',';
        double bestScore = 0;
        CellNumbers numbers = new CellNumbers();
        for (byte separator : SEPARATORS) {
            Sample sample = Sample.of(head, separator, FIRST_RECORDS);
            double score = sample.agreement();
            if (score > 0) {
                // Between separators that split evenly, the right one is that which lays numbers bare.
                List<String> cells = sample.lines().stream()
                        .skip(sample.lines().size() / 2)
                        .flatMap(line -> line.cells().stream())
                        .filter(cell -> !cell.isEmpty())
                        .toList();
                double bare = (double) cells.stream().filter(numbers::isNumber).count() / cells.size();
                boolean oneColumn = sample.lines().stream()
                                .noneMatch(line -> line.cells().size() > 1
                                        && !line.cells().stream().allMatch(numbers::isNumber))
                        && sample.lines().get(0).cells().size() == 1
                        && sample.width() == 2
                        && separator == ','
                        && sample.lines().size() > 1
                        && sample.lines().get(0).endNumber()
                                == sample.lines().get(1).number();
                if (oneColumn) {
                    return ';';
                }
                score = separator == ' ' ? (bare > 0.3 && bestScore < 0.5 ? score : 0) : score + (bare > 0 ? 0.5 : 0);
            }
            if (score > bestScore + 0.1) {
                best = separator;
                bestScore = score;
            }
        }
        return best;
    }

    private Layout layoutOf(Sample sample, Sample.@Nullable Entry header, int data) {
        List<Sample.Entry> body = sample.lines().subList(data, sample.lines().size());
        List<String> given = new ArrayList<>(header == null ? List.of() : header.cells());
        int reach = body.stream()
                .filter(line -> line.cells().size() == sample.width())
                .mapToInt(Sample.Entry::reach)
                .max()
                .orElse(0);
        if (header != null
                && given.size() == sample.width() - 1
                && reach == sample.width()
                && body.stream().map(line -> line.cell(0)).distinct().count() == body.size()) {
            given.add(0, ""); // R's write.table gives the row names no header
        }
        if (!given.isEmpty() && given.get(0).startsWith("# ")) {
            given.set(0, given.get(0).substring(2)); // NumPy's savetxt writes the header as a comment
        }
        int width = header == null ? sample.width() : given.size();
        List<String> names = new ArrayList<>();
        Set<String> unnamed = new LinkedHashSet<>();
        Map<String, Integer> taken = new HashMap<>();
        int named = 0;
        for (int column = 0; column < width; column++) {
            String name = column < given.size() ? given.get(column) : "";
            named = name.isEmpty() ? named : column + 1;
            names.add(unique(name.isEmpty() ? "column" + (column + 1) : name, taken));
            if (name.isEmpty()) {
                unnamed.add(names.get(column));
            }
        }
        int skippedBytes = body.isEmpty()
                ? sample.lines().get(data - 1).end()
                : body.get(0).start();
        int skippedLines = body.isEmpty()
                ? sample.lines().get(data - 1).endNumber()
                : body.get(0).number();
        return new Layout(
                source,
                new Dialect(sample.separator(), decimal(sample.separator(), body)),
                List.copyOf(names),
                unnamed,
                header != null,
                Math.min(width, Math.max(named, reach)),
                options.na(),
                skippedBytes,
                skippedLines,
                notices);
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

    /** The mark that the numbers which can be read in only one way agree on. */
    private Dialect.Decimal decimal(byte separator, List<Sample.Entry> body) {
        if (options.decimal().isPresent()) {
            return options.decimal().get() == ',' ? Dialect.Decimal.COMMA : Dialect.Decimal.POINT;
        }
        CellNumbers numbers = new CellNumbers();
        int lead = 0;
        boolean hasComma = false;
        for (Sample.Entry line : body) {
            for (String cell : line.cells()) {
                if (cell.indexOf('.') >= 0 || cell.indexOf(',') >= 0) {
                    boolean withPoint = !Double.isNaN(numbers.read(cell, '.'));
                    boolean withComma = !Double.isNaN(numbers.read(cell, ','));
                    lead += (withComma ? 1 : 0) - (withPoint ? 1 : 0);
                    hasComma |= withPoint && withComma && cell.indexOf(',') >= 0;
                }
            }
        }
        if (lead == 0 && hasComma && (separator == ',' || separator == ';')) {
            notices.add("read the comma in numbers such as 1,234 as a "
                    + (separator == ',' ? "thousands mark; give --decimal ," : "decimal mark; give --decimal .")
                    + " if that is wrong");
            lead = separator == ',' ? -1 : 1;
        }
        return lead > 0 ? Dialect.Decimal.COMMA : lead < 0 ? Dialect.Decimal.POINT : Dialect.Decimal.UNDECIDED;
    }
}
