package dev.pawl.internal.input.parquet;

import dev.pawl.internal.input.text.BulkStream;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.Objects;
import java.util.zip.CRC32;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;

/** The pages of one column in one row group, checked and unpacked one at a time. */
final class Pages {
    /** Lets a decoder read a whole long at the last byte. */
    private static final int SLACK = Long.BYTES;

    private final ColumnMetaData column;
    private final InputStream stored;
    private byte[] packed = new byte[0];
    private byte[] unpacked = new byte[0];
    private long room;

    /** A page. Its bytes, from 0 to the limit, are overwritten by the next. */
    record Page(PageHeader header, ByteBuffer bytes) {}

    Pages(FileChannel file, ColumnMetaData column) throws IOException {
        long dictionary = column.getDictionary_page_offset();
        long from =
                dictionary > 0 && dictionary < column.getData_page_offset() ? dictionary : column.getData_page_offset();
        long size = column.getTotal_compressed_size();
        if (from < 0 || size <= 0 || size > file.size() - from) {
            throw new IOException("a column lies outside the file");
        }
        this.column = column;
        this.room = Math.max(size, column.getTotal_uncompressed_size());
        this.stored = new BufferedInputStream(new Range(file, from), (int) Math.min(size, 1 << 12));
    }

    Page next() throws IOException {
        PageHeader header = Util.readPageHeader(stored);
        int length = header.getCompressed_page_size();
        int size = header.getUncompressed_page_size();
        room -= size;
        if (length < 0 || length > column.getTotal_compressed_size() || size < 0 || room < 0) {
            throw new IOException("a page is larger than its column");
        }
        packed = length + SLACK <= packed.length ? packed : new byte[length + SLACK];
        if (stored.readNBytes(packed, 0, length) < length
                || (header.isSetCrc() && header.getCrc() != checksum(length))) {
            throw new IOException("a page fails its checksum, or ends too soon");
        }
        DataPageHeaderV2 second = header.getData_page_header_v2();
        // In the second version of pages, the levels are never packed.
        int levels = second == null
                ? 0
                : second.getDefinition_levels_byte_length() + second.getRepetition_levels_byte_length();
        if (column.getCodec() == CompressionCodec.UNCOMPRESSED
                || size == levels
                || (second != null && !second.isIs_compressed())) {
            return new Page(header, ByteBuffer.wrap(packed, 0, length).order(ByteOrder.LITTLE_ENDIAN));
        }
        unpacked = size + SLACK <= unpacked.length ? unpacked : new byte[size + SLACK];
        // The native codecs trust their ranges.
        Objects.checkIndex(levels, Math.min(size, length));
        System.arraycopy(packed, 0, unpacked, 0, levels);
        Codecs.unpack(column.getCodec(), packed, levels, length - levels, unpacked, size - levels);
        return new Page(header, ByteBuffer.wrap(unpacked, 0, size).order(ByteOrder.LITTLE_ENDIAN));
    }

    private int checksum(int length) {
        CRC32 sum = new CRC32();
        sum.update(packed, 0, length);
        return (int) sum.getValue();
    }

    /** Reads on from a place of its own, so that all columns share the file. */
    private static final class Range extends BulkStream {
        private final FileChannel file;
        private long position;

        Range(FileChannel file, long position) {
            this.file = file;
            this.position = position;
        }

        @Override
        public int read(byte[] bytes, int at, int length) throws IOException {
            int read = file.read(ByteBuffer.wrap(bytes, at, length), position);
            position += Math.max(0, read);
            return read;
        }
    }
}
