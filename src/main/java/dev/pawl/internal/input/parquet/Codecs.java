package dev.pawl.internal.input.parquet;

import com.github.luben.zstd.Zstd;
import dev.pawl.internal.input.text.Library;
import dev.pawl.internal.wording.InputFault;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.GZIPInputStream;
import net.jpountz.lz4.LZ4Exception;
import net.jpountz.lz4.LZ4Factory;
import org.apache.parquet.format.CompressionCodec;
import org.brotli.dec.BrotliInputStream;
import org.xerial.snappy.Snappy;

/** Unpacks pages. Each library has a class of its own here, so that only the one in use is loaded. */
final class Codecs {
    private Codecs() {}

    static void require(CompressionCodec codec, String source) {
        switch (codec) {
            case SNAPPY -> Library.SNAPPY.require(source);
            case ZSTD -> Library.ZSTD.require(source);
            case BROTLI -> Library.BROTLI.require(source);
            case LZ4, LZ4_RAW -> Library.LZ4.require(source);
            case LZO -> throw new InputFault(source + " is packed with LZO; write it again with snappy or zstd");
            default -> {}
        }
    }

    /** Unpacks a range into exactly that many bytes, at the same place in the other array. */
    static void unpack(CompressionCodec codec, byte[] packed, int from, int length, byte[] out, int size)
            throws IOException {
        long got =
                switch (codec) {
                    case SNAPPY ->
                        Snappy.uncompressedLength(packed, from, length) == size
                                ? Snappy.uncompress(packed, from, length, out, from)
                                : -1;
                    case ZSTD -> Zstd.decompressByteArray(out, from, size, packed, from, length);
                    case GZIP ->
                        fill(
                                new GZIPInputStream(new ByteArrayInputStream(packed, from, length), 1 << 16),
                                out,
                                from,
                                size);
                    case BROTLI -> fill(Brotli.open(new ByteArrayInputStream(packed, from, length)), out, from, size);
                    case LZ4 -> Lz4.framed(packed, from, length, out, size);
                    default -> Lz4.raw(packed, from, length, out, from, size);
                };
        if (got != size) {
            throw new IOException("a page does not unpack to its size");
        }
    }

    private static int fill(InputStream stream, byte[] out, int from, int size) throws IOException {
        try (stream) {
            int read = stream.readNBytes(out, from, size);
            return stream.read() < 0 ? read : -1;
        }
    }

    private static final class Brotli {
        static InputStream open(InputStream packed) throws IOException {
            return new BrotliInputStream(packed);
        }
    }

    private static final class Lz4 {
        static int raw(byte[] packed, int from, int length, byte[] out, int at, int room) {
            return LZ4Factory.safeInstance().safeDecompressor().decompress(packed, from, length, out, at, room);
        }

        /** Hadoop puts both sizes before each block. Other writers gave the same codec's name to a bare block. */
        static int framed(byte[] packed, int from, int length, byte[] out, int size) {
            ByteBuffer sizes = ByteBuffer.wrap(packed);
            int done = 0;
            try {
                for (int at = from; at + 8 < from + length; ) {
                    int block = sizes.getInt(at + 4);
                    if (block <= 0 || block > from + length - at - 8) {
                        break;
                    }
                    done += raw(packed, at + 8, block, out, from + done, size - done);
                    at += 8 + block;
                }
            } catch (LZ4Exception e) {
                done = -1;
            }
            return done == size ? size : raw(packed, from, length, out, from, size);
        }
    }
}
