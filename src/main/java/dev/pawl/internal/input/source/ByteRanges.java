package dev.pawl.internal.input.source;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Cuts plain text at the starts of lines, looking only near the cuts. */
public final class ByteRanges {
    private static final int FIRST_WINDOW = 1 << 11;
    private static final int LARGEST_WINDOW = 1 << 22;

    private ByteRanges() {}

    /** Judges a line. */
    public interface Start {
        /** Whether a record seems to begin at that place, which follows a line feed. */
        boolean isAt(byte[] window, int at);
    }

    /** Makes the stretch of a range. */
    public interface Maker {
        /** The range ends before {@code to}, and perhaps with the file. */
        Stretch of(long from, long to, boolean endsFile);
    }

    /** Ranges of about that size, from that byte to the end. */
    public static List<Stretch> cut(Path file, long first, long bytes, Start start, Maker maker) throws IOException {
        List<Stretch> stretches = new ArrayList<>();
        try (RandomAccessFile text = new RandomAccessFile(file.toFile(), "r")) {
            long size = text.length();
            long from = first;
            for (long near = first + bytes; near < size - bytes / 2; near += bytes) {
                long edge = near <= from
                        ? -1
                        : edge(text, near, (int) Math.min(Math.min(bytes, LARGEST_WINDOW), size - near), start);
                if (edge > 0) {
                    stretches.add(maker.of(from, edge, false));
                    from = edge;
                }
            }
            stretches.add(maker.of(from, size, true));
        }
        return stretches;
    }

    private static long edge(RandomAccessFile text, long near, int reach, Start start) throws IOException {
        for (int length = Math.min(FIRST_WINDOW, reach); ; length = Math.min(4 * length, reach)) {
            byte[] window = new byte[length];
            text.seek(near);
            text.readFully(window);
            for (int at = 1, tries = 0; at < length && tries < 200; at++) {
                if (window[at - 1] == '\n' && ++tries > 0 && start.isAt(window, at)) {
                    return near + at;
                }
            }
            if (length == reach) {
                return -1;
            }
        }
    }
}
