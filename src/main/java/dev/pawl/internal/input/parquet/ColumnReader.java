package dev.pawl.internal.input.parquet;

import dev.pawl.internal.input.cells.CellGrid;
import dev.pawl.internal.input.cells.CellReader;
import dev.pawl.internal.input.cells.Cells;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.jspecify.annotations.Nullable;

/** Reads one column of a row group into the cells of one chunk after another. */
final class ColumnReader {
    private final Field field;
    private final int column;
    private final Pages pages;
    private final CellReader reader;
    private final Batch batch;
    private final int[] present;
    private final int[] places;
    private @Nullable Runs levels;
    private @Nullable Runs entries;
    private @Nullable Values values;
    private int left;
    private Batch dictionary;
    /** The cell of each entry. */
    private double[] meanings = new double[0];

    /** The last chunk in which that holds: a text has another code in each, and a number holds for good. */
    private int[] readIn = new int[0];

    private int chunk;

    ColumnReader(Field field, int column, Pages pages, CellReader reader, int chunkRows) {
        this.field = field;
        this.column = column;
        this.pages = pages;
        this.reader = reader;
        this.batch = new Batch(field, column, chunkRows);
        this.dictionary = batch;
        this.present = new int[chunkRows];
        this.places = new int[chunkRows];
    }

    /** Writes the next chunk's cells, and as texts too where there is an array for those. */
    void read(int rows, CellGrid out, String @Nullable [] texts) throws IOException {
        chunk++;
        for (int done = 0, count; done < rows; done += count, left -= count) {
            while (left == 0) {
                turnPage();
            }
            count = Math.min(left, rows - done);
            int stored = countStored(count);
            decode(stored);
            scatter(count, stored == count, out, done);
            for (int row = 0, k = 0; texts != null && row < count; row++) {
                boolean missing = stored < count && present[row] == 0;
                texts[done + row] = missing ? "" : entries == null ? batch.text(k++) : dictionary.text(places[k++]);
            }
        }
    }

    private int countStored(int count) throws IOException {
        if (levels == null || levels.skipOnes(count)) {
            return count;
        }
        levels.read(present, count);
        int stored = 0;
        for (int row = 0; row < count; row++) {
            stored += present[row];
        }
        return stored;
    }

    private void decode(int count) throws IOException {
        if (entries != null) {
            entries.read(places, count);
        } else if (count > 0) {
            batch.fill(Objects.requireNonNull(values), count);
        }
    }

    private void scatter(int count, boolean whole, CellGrid out, int first) {
        for (int row = 0, k = 0; row < count; row++) {
            out.set(first + row, column, whole || present[row] != 0 ? cell(k++) : Double.NaN);
        }
    }

    private double cell(int stored) {
        if (entries == null) {
            return batch.cell(stored, reader);
        }
        int entry = places[stored];
        if (readIn[entry] < chunk) {
            meanings[entry] = dictionary.cell(entry, reader);
            readIn[entry] = Cells.isText(meanings[entry]) || !field.isNumber() ? chunk : Integer.MAX_VALUE;
        }
        return meanings[entry];
    }

    private void turnPage() throws IOException {
        Pages.Page page = pages.next();
        PageHeader header = page.header();
        ByteBuffer bytes = page.bytes();
        if (header.isSetDictionary_page_header()) {
            readDictionary(bytes, header.getDictionary_page_header().getNum_values());
        } else if (header.isSetData_page_header_v2()) {
            DataPageHeaderV2 second = header.getData_page_header_v2();
            bytes.position(second.getRepetition_levels_byte_length());
            begin(bytes, second.getDefinition_levels_byte_length(), second.getEncoding(), second.getNum_values());
        } else if (header.isSetData_page_header()) {
            if (field.optional && header.getData_page_header().getDefinition_level_encoding() != Encoding.RLE) {
                throw new IOException("its levels are in an encoding that Parquet has given up");
            }
            begin(
                    bytes,
                    field.optional ? bytes.getInt() : 0,
                    header.getData_page_header().getEncoding(),
                    header.getData_page_header().getNum_values());
        }
    }

    private void readDictionary(ByteBuffer bytes, int size) throws IOException {
        dictionary = new Batch(field, column, Objects.checkIndex(size, bytes.remaining() + 3));
        dictionary.fill(Values.of(field, Encoding.PLAIN, bytes, size), size);
        meanings = new double[size];
        readIn = new int[size];
    }

    @SuppressWarnings("ByteBufferBackingArray") // A page wraps its array from the first byte.
    private void begin(ByteBuffer bytes, int levelBytes, Encoding encoding, int count) throws IOException {
        left = Objects.checkIndex(count, Integer.MAX_VALUE);
        int from = bytes.position();
        bytes.position(from + levelBytes);
        levels = field.optional ? new Runs(bytes.array(), from, bytes.position(), 1) : null;
        boolean listed =
                bytes.hasRemaining() && (encoding == Encoding.RLE_DICTIONARY || encoding == Encoding.PLAIN_DICTIONARY);
        entries = listed ? new Runs(bytes.array(), bytes.position() + 1, bytes.limit(), bytes.get()) : null;
        values = listed || !bytes.hasRemaining() ? null : Values.of(field, encoding, bytes, count);
    }
}
