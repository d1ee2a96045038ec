package dev.pawl.internal.input.text;

import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.jspecify.annotations.Nullable;

/** What lies around a text, as its first bytes show. Each kind may have several members in a row. */
enum Packing {
    NONE,
    GZIP,
    BZIP2,
    XZ,
    ZSTD;

    /** Enough for xz's strongest preset, which takes 65 MiB. */
    private static final int XZ_KIBIBYTES = 256 << 10;

    /** From the first six bytes, in hexadecimal. */
    static Packing of(String magic) {
        if (magic.startsWith("1f8b")) {
            return GZIP;
        } else if (magic.startsWith("425a68") && magic.matches("425a683.(3141|1772)")) {
            return BZIP2;
        }
        // A parallel zstd begins with a frame that is to be skipped.
        return magic.startsWith("fd377a585a")
                ? XZ
                : magic.startsWith("28b52ffd") || magic.startsWith("2a4d18", 2) ? ZSTD : NONE;
    }

    /** The bytes inside a stream that supports marks. */
    InputStream unpack(InputStream packed, String name) throws IOException {
        return switch (this) {
            case NONE -> packed;
            case GZIP -> new GzipMembers(packed);
            case BZIP2 -> new BZip2CompressorInputStream(packed, true);
            case XZ -> {
                Library.XZ.require(name);
                yield Extra.xz(packed);
            }
            case ZSTD -> {
                Library.ZSTD.require(name);
                yield Extra.zstd(packed);
            }
        };
    }

    /** Apart, so that its libraries are loaded only when they are needed. */
    private static final class Extra {
        static InputStream xz(InputStream packed) throws IOException {
            return XZCompressorInputStream.builder()
                    .setInputStream(packed)
                    .setDecompressConcatenated(true)
                    .setMemoryLimitKiB(XZ_KIBIBYTES)
                    .get();
        }

        static InputStream zstd(InputStream packed) throws IOException {
            return new ZstdCompressorInputStream(packed);
        }
    }

    /** The JDK's reader takes a damaged later member for the end of the file. Only padding may follow the last here. */
    private static final class GzipMembers extends BulkStream {
        private final InputStream packed;
        private @Nullable InputStream member;

        GzipMembers(InputStream packed) throws IOException {
            this.packed = packed;
            this.member = next();
        }

        private @Nullable InputStream next() throws IOException {
            byte[] first;
            while ((first = Input.peek(packed, 1)).length > 0 && (first[0] == 0 || first[0] == '\n')) {
                packed.skipNBytes(1);
            }
            return first.length == 0 ? null : new GzipCompressorInputStream(CloseShieldInputStream.wrap(packed));
        }

        @Override
        public int read(byte[] bytes, int at, int length) throws IOException {
            int read = -1;
            while (member != null && (read = member.read(bytes, at, length)) < 0) {
                member.close();
                member = next();
            }
            return read;
        }

        @Override
        public void close() throws IOException {
            packed.close();
        }
    }
}
