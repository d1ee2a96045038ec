package dev.pawl.internal.input.parquet;

import dev.pawl.internal.input.cells.CellReader;
import dev.pawl.internal.input.cells.Spelt;

/** Values of one column as they are stored: some from a page, or its whole dictionary. */
final class Batch {
    private final Field field;
    private final int column;
    private final long[] bits;
    private final byte[][] bytes;

    /** Room for values of a field, which has that place among those that are read. */
    Batch(Field field, int column, int size) {
        this.column = column;
        this.field = field;
        this.bits = new long[field.isBinary() ? 0 : size];
        this.bytes = new byte[field.isBinary() ? size : 0][];
    }

    void fill(Values values, int count) {
        if (!field.isBinary()) {
            values.read(bits, count);
        }
        for (int k = 0; field.isBinary() && k < count; k++) {
            bytes[k] = values.next();
        }
    }

    double cell(int k, CellReader reader) {
        if (field.kind == Field.Kind.DOUBLE && !reader.isVerbatim(column)) {
            return reader.number(Double.longBitsToDouble(bits[k]));
        }
        if (field.isNumber() && !reader.isVerbatim(column)) {
            double value = field.isBinary() ? field.number(bytes[k]) : field.number(bits[k]);
            if (Spelt.isCrowded(value) && field.isWhole()) {
                return reader.text(column, text(k));
            }
            return field.kind == Field.Kind.SINGLE ? reader.single(value) : reader.number(value);
        }
        if (field.kind == Field.Kind.BOOLEAN) {
            return reader.text(column, bits[k] != 0 ? "true" : "false");
        }
        return field.kind == Field.Kind.TEXT
                ? reader.text(column, bytes[k], 0, bytes[k].length)
                : reader.text(column, text(k));
    }

    String text(int k) {
        return field.isBinary() ? field.text(bytes[k]) : field.text(bits[k]);
    }
}
