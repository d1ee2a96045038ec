package dev.pawl.internal.input.arff;

import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.text.ChunkParser;
import dev.pawl.internal.input.text.ChunkReader;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.input.text.LineException;
import dev.pawl.internal.input.text.Syntax;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.Words;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;

/** The header of an ARFF file, and so the syntax of its rows. */
public final class Arff implements Syntax {
    private final String source;
    private final MissingMarks marks;
    private final List<Attribute> attributes = new ArrayList<>();
    private int headerBytes;
    private int headerLines;

    /** What a column holds. */
    enum Kind {
        NUMBER,
        NOMINAL,
        STRING,
        DATE
    }

    /** A column; one that is nominal has its levels, in the declared order. */
    record Attribute(String name, Kind kind, Set<String> levels) {}

    /** Reads the header from the first lines of a file that {@link #recognises} them. */
    public Arff(String source, byte[] head, MissingMarks marks) {
        this.source = source;
        this.marks = marks;
        try {
            while (!readLine(head)) {
                if (headerBytes >= head.length) {
                    throw new LineException(
                            headerLines - 1, "", "the header does not end; add the line @data before the rows");
                }
            }
        } catch (LineException fault) {
            throw fault.in(source, 1);
        }
    }

    /** Whether the first line that is no remark begins an ARFF header. */
    public static boolean recognises(byte[] head) {
        int at = 0;
        while (at < head.length && (head[at] == '%' || (head[at] >= 0 && head[at] <= ' '))) {
            at = head[at] == '%' ? lineEnd(head, at, head.length) : at + 1;
        }
        return new String(head, at, Math.min(11, head.length - at), StandardCharsets.ISO_8859_1)
                .matches("(?is)@(relation|attribute)\\s.*");
    }

    /** Whether those first lines hold the whole header. */
    public static boolean isWhole(byte[] head) {
        return new String(head, StandardCharsets.ISO_8859_1).lines().anyMatch(line -> line.stripLeading()
                .regionMatches(true, 0, "@data", 0, 5));
    }

    static int lineEnd(byte[] bytes, int from, int length) {
        int at = from;
        while (at < length && bytes[at] != '\n' && bytes[at] != '\r') {
            at++;
        }
        return at;
    }

    static int nextLine(byte[] bytes, int end, int length) {
        return Math.min(length, end + (end + 1 < length && bytes[end] == '\r' && bytes[end + 1] == '\n' ? 2 : 1));
    }

    /** Reads one line of the header, and says whether it was the last. */
    private boolean readLine(byte[] head) {
        int end = lineEnd(head, headerBytes, head.length);
        ArffTokens tokens = new ArffTokens(Texts.decode(head, headerBytes, end), headerLines++);
        headerBytes = nextLine(head, end, head.length);
        String keyword = tokens.hasNext() ? tokens.next().toLowerCase(Locale.ROOT) : "@relation";
        if (keyword.equals("@attribute")) {
            attributes.add(attribute(tokens));
        } else if (keyword.equals("@data") ? attributes.isEmpty() : !keyword.equals("@relation")) {
            throw tokens.fault("the header needs @attribute lines and then @data; correct it");
        }
        if (attributes.size() > Limits.COLUMNS) {
            throw tokens.fault("there are more than the limit of " + Limits.COLUMNS
                    + " columns; save data this wide as LIBSVM text");
        }
        if (keyword.equals("@data")
                && attributes.stream()
                                .map(attribute -> Texts.fold(attribute.name()))
                                .distinct()
                                .count()
                        < attributes.size()) {
            throw tokens.fault("two attributes have one name, but for case or spacing; rename one");
        }
        return keyword.equals("@data");
    }

    private static Attribute attribute(ArffTokens tokens) {
        String name = tokens.next();
        if (tokens.skip('{')) {
            Set<String> levels = new LinkedHashSet<>();
            do {
                levels.add(tokens.next());
                tokens.skip(',');
            } while (!tokens.skip('}'));
            return new Attribute(name, Kind.NOMINAL, levels);
        }
        String type = tokens.next().toLowerCase(Locale.ROOT);
        Kind kind =
                switch (type) {
                    case "numeric", "real", "integer" -> Kind.NUMBER;
                    case "string" -> Kind.STRING;
                    case "date" -> Kind.DATE;
                    default ->
                        throw tokens.fault("the type " + Words.quoted(type)
                                + " cannot be read; use numeric, string, date or a list of levels");
                };
        return new Attribute(name, kind, Set.of());
    }

    /** The columns. */
    public Header header() {
        return new Header(
                source,
                names(kind -> true),
                Set.of(),
                attributes.size(),
                Set.copyOf(names(Kind.NOMINAL::equals)),
                Set.copyOf(names(Kind.DATE::equals)));
    }

    /** What the header makes the reader leave out. */
    public List<String> notices() {
        return names(Kind.DATE::equals).stream()
                .map(name -> "the column " + Words.quoted(name) + " holds dates or times, and is left out ("
                        + Setting.TEXT + " keeps it as levels)")
                .toList();
    }

    private List<String> names(Predicate<Kind> wanted) {
        return attributes.stream()
                .filter(attribute -> wanted.test(attribute.kind()))
                .map(Attribute::name)
                .toList();
    }

    /** Moves a reader past the header. */
    public void skipHeader(ChunkReader reader) {
        reader.skip(headerBytes, headerLines);
    }

    @Override
    public int wholeRecords(byte[] bytes, int length) {
        return Syntax.wholeLines(bytes, length);
    }

    @Override
    public ChunkParser newParser() {
        return new ArffParser(source, attributes, marks);
    }
}
