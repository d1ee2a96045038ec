package dev.pawl.internal.service.storage;

import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.CellsBuilder;
import dev.pawl.internal.online.intake.ServedMargins;
import dev.pawl.internal.store.Bytes;
import java.util.stream.Stream;

/**
 * A row that was predicted, and waits for its target.
 *
 * @param data the labels and the margins of its prediction, and then the name, the kind and the value of each cell
 */
public record WaitingRow(String id, byte[] data) {
    private static final byte NUMBER = 0;
    private static final byte TEXT = 1;

    /** A number that may be a key, as it was written. */
    private static final byte SPELT = 2;

    /** That row of a chunk. */
    public static WaitingRow of(String id, Cells cells, int row, ServedMargins served) {
        Bytes.Writer out = new Bytes.Writer(512).putInt(served.labels().size());
        served.labels().forEach(out::putText);
        out.putDoubles(served.margins()).putInt(cells.names().size());
        for (int column = 0; column < cells.names().size(); column++) {
            double cell = cells.at(row, column);
            int spelling = cells.spelling(row, column);
            out.putText(cells.names().get(column));
            if (Cells.isText(cell) || spelling >= 0) {
                out.putByte(spelling < 0 ? TEXT : SPELT)
                        .putText(cells.spell(spelling < 0 ? cell : Cells.text(spelling)));
            } else {
                out.putByte(NUMBER).putLong(Double.doubleToLongBits(cell));
            }
        }
        return new WaitingRow(id, out.toArray());
    }

    /** Sets its cells in the open row of a builder, and gives its prediction. */
    public ServedMargins fill(CellsBuilder cells, int line) {
        Bytes.Reader in = new Bytes.Reader(data);
        ServedMargins served = new ServedMargins(
                Stream.generate(in::getText).limit(in.getLength(4)).toList(), in.getDoubles());
        for (int left = in.getLength(4); left > 0; left--) {
            String name = in.getText();
            switch (in.getByte()) {
                case NUMBER -> cells.number(name, Double.longBitsToDouble(in.getLong()), line);
                case TEXT -> cells.level(name, in.getText(), line);
                default -> cells.text(name, in.getText(), line);
            }
        }
        return served;
    }
}
