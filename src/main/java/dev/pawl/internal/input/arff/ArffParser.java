package dev.pawl.internal.input.arff;

import dev.pawl.internal.input.cells.CellNumbers;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.CellsBuilder;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.text.ChunkParser;
import dev.pawl.internal.input.text.LineException;
import dev.pawl.internal.input.text.NumberScanner;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.Words;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses the rows of an {@link Arff} file into {@link Cells}. */
record ArffParser(String source, List<Arff.Attribute> attributes, MissingMarks marks) implements ChunkParser {
    /** Sparse rows are spread out to all columns, so a short chunk could otherwise take any memory. */
    private static final long MOST_CELLS = 1 << 25;

    @Override
    public Parsed parse(byte[] bytes, int length) {
        CellsBuilder cells = new CellsBuilder(source, marks);
        CellNumbers numbers = new CellNumbers();
        int line = 0;
        for (int at = 0; at < length; line++) {
            int end = Arff.lineEnd(bytes, at, length);
            ArffTokens tokens = new ArffTokens(Texts.decode(bytes, at, end), line);
            at = Arff.nextLine(bytes, end, length);
            if (tokens.hasNext()) {
                @Nullable String[] values = tokens.skip('{') ? sparse(tokens) : dense(tokens);
                for (int column = 0; column < values.length; column++) {
                    set(cells, numbers, attributes.get(column), values[column], line);
                }
                cells.endRow(line);
            }
            if (cells.size() > MOST_CELLS) {
                throw tokens.fault("the rows are too sparse to be held as a table; save them as LIBSVM text");
            }
        }
        Cells built = cells.build();
        return new Parsed(line, built::from);
    }

    private @Nullable String[] dense(ArffTokens tokens) {
        @Nullable String[] values = new String[attributes.size()];
        for (int column = 0; column < values.length; column++) {
            if (!tokens.hasNext()) {
                throw tokens.fault("the row has " + Words.count(column, "value") + " and the header " + values.length
                        + "; complete it, or remove it");
            }
            values[column] = value(tokens);
            tokens.skip(',');
        }
        refuseRest(tokens);
        return values;
    }

    /** What a sparse row leaves out is 0, which for a nominal column is its first level. */
    private @Nullable String[] sparse(ArffTokens tokens) {
        @Nullable
        String[] values = attributes.stream()
                .map(attribute -> attribute.kind() == Arff.Kind.NOMINAL
                        ? attribute.levels().iterator().next()
                        : "0")
                .toArray(String[]::new);
        BitSet given = new BitSet();
        while (!tokens.skip('}')) {
            String index = tokens.next();
            int column = index.matches("\\d{1,9}") ? Integer.parseInt(index) : values.length;
            if (column >= values.length || given.get(column)) {
                throw tokens.fault("the index " + Words.quoted(index) + " is given twice, or is not from 0 to "
                        + (values.length - 1) + "; correct it");
            }
            given.set(column);
            values[column] = value(tokens);
            tokens.skip(',');
        }
        tokens.skip(',');
        refuseRest(tokens);
        return values;
    }

    private static @Nullable String value(ArffTokens tokens) {
        String value = tokens.next();
        return value.equals("?") && !tokens.wasQuoted() ? null : value;
    }

    private void refuseRest(ArffTokens tokens) {
        if (tokens.hasNext()) {
            throw tokens.fault(
                    tokens.skip('{')
                            ? "the row ends with a weight in braces; make the weights a column, and name it with "
                                    + Setting.WEIGHT
                            : "the row has more than the header's " + attributes.size()
                                    + " values; put quotes around a value with a blank or a comma");
        }
    }

    private void set(
            CellsBuilder cells, CellNumbers numbers, Arff.Attribute attribute, @Nullable String value, int line) {
        String name = attribute.name();
        if (value == null
                || value.isEmpty()
                || marks.missing().contains(value)
                || (attribute.kind() == Arff.Kind.NUMBER && marks.isMissing(value))) {
            cells.number(name, Double.NaN, line);
        } else if (attribute.kind() == Arff.Kind.NUMBER) {
            double number = numbers.read(value, '.');
            if (!NumberScanner.isUsable(number)) {
                throw new LineException(
                        line,
                        name,
                        Words.quoted(value) + " is not a finite number of moderate size; correct it, or write ?");
            }
            cells.number(name, number, line);
        } else if (attribute.kind() == Arff.Kind.NOMINAL && !attribute.levels().contains(value)) {
            throw new LineException(
                    line,
                    name,
                    Words.quoted(value) + " is not among the declared levels, " + Words.listed(attribute.levels())
                            + "; correct it");
        } else {
            cells.level(name, value, line);
        }
    }
}
