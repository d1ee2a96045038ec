package dev.pawl.internal.input.text;

import dev.pawl.api.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Cuts an input into chunks of whole records, parses them on all cores, and hands them on in order. Buffers and
 * parsers are used again, so nothing is allocated for a cell or a line.
 */
public final class ChunkReader {
    /** A chunk and what is parsed from it stay in the second-level cache. */
    private static final int CHUNK_BYTES = 1 << 19;

    private final Input input;
    private final ConcurrentLinkedQueue<byte[]> spareBuffers = new ConcurrentLinkedQueue<>();
    private byte[] buffer = new byte[CHUNK_BYTES + 1];
    private int filled;
    private boolean ended;
    private boolean goesOn;
    private long line = 1;

    /** Reads the start of the input. */
    public ChunkReader(Input input) {
        this.input = input;
        fill();
    }

    /** The first bytes, whatever their lines. */
    public String start() {
        return new String(buffer, 0, Math.min(filled, 4096), StandardCharsets.ISO_8859_1);
    }

    /** All that is left, for a format that has no lines. Nothing else may be read after it. */
    public InputStream rest() {
        return new SequenceInputStream(new ByteArrayInputStream(buffer, 0, filled), new BulkStream() {

            @Override
            public int read(byte[] bytes, int at, int length) {
                int read = ended ? 0 : input.read(bytes, at, length);
                return read == 0 && length > 0 ? -1 : read;
            }
        });
    }

    /** See {@link Input#plainStart}. */
    public int plainStart() {
        return input.plainStart();
    }

    /** Reads a range of a file whose first line has that number, and gives the lines that it held. */
    public long readRange(Syntax syntax, long firstLine, boolean endsFile, Consumer<Chunk> consumer) {
        line = firstLine;
        goesOn = !endsFile;
        read(syntax, consumer);
        return line - firstLine;
    }

    /** A range ended inside a record, so the next one did not begin at one. */
    public static final class CutRecord extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    /** What messages call the input. */
    public String name() {
        return input.name();
    }

    /** The first whole lines, from which a format is recognised: at least a few, where the input has them. */
    public byte[] head() {
        while (!ended && buffer.length <= Limits.LINE_BYTES && lineEnds() < 4) {
            grow();
        }
        int length = ended ? filled : Syntax.wholeLines(buffer, filled);
        if (length == 0 && !ended) {
            throw tooLong();
        }
        return Arrays.copyOf(buffer, length);
    }

    /** The first whole lines, and as many more as it takes for them to be enough, up to the limit of a line. */
    public byte[] head(Predicate<byte[]> enough) {
        while (!ended && buffer.length <= Limits.LINE_BYTES && !enough.test(head())) {
            grow();
        }
        return head();
    }

    private int lineEnds() {
        int count = 0;
        for (int at = 0; at < filled && count < 8; at++) {
            count += buffer[at] == '\n' || (buffer[at] == '\r' && buffer[at + 1] != '\n') ? 1 : 0;
        }
        return count;
    }

    /** Passes over a part of the head, such as a title and a header. */
    public void skip(int bytes, int lines) {
        System.arraycopy(buffer, bytes, buffer, 0, filled - bytes);
        filled -= bytes;
        line += lines;
    }

    /** Parses the rest. The consumer runs on this thread. A chunk without rows is left out. */
    public void read(Syntax syntax, Consumer<Chunk> consumer) {
        int threads = ended ? 0 : Runtime.getRuntime().availableProcessors();
        ExecutorService pool = threads == 0 ? null : Executors.newFixedThreadPool(threads, ChunkReader::daemon);
        ConcurrentLinkedQueue<ChunkParser> parsers = new ConcurrentLinkedQueue<>();
        Deque<CompletableFuture<ChunkParser.Parsed>> pending = new ArrayDeque<>();
        try {
            while (filled > 0 || !ended) {
                fill();
                int whole = ended && !goesOn ? filled : syntax.wholeRecords(buffer, filled);
                if (ended && whole < filled) {
                    throw new CutRecord();
                }
                if (whole > 0) {
                    byte[] bytes = cut(whole);
                    pending.add(CompletableFuture.supplyAsync(
                            () -> parse(syntax, parsers, bytes, whole), pool == null ? Runnable::run : pool));
                } else if (!ended) {
                    deliver(pending, 0, consumer);
                    grow();
                }
                deliver(pending, 2 * threads, consumer);
            }
            deliver(pending, 0, consumer);
        } finally {
            if (pool != null) {
                pool.shutdownNow();
            }
        }
    }

    private ChunkParser.Parsed parse(
            Syntax syntax, ConcurrentLinkedQueue<ChunkParser> parsers, byte[] bytes, int length) {
        ChunkParser parser = Objects.requireNonNullElseGet(parsers.poll(), syntax::newParser);
        ChunkParser.Parsed parsed = parser.parse(bytes, length);
        parsers.add(parser);
        spareBuffers.add(bytes);
        return parsed;
    }

    private void deliver(Deque<CompletableFuture<ChunkParser.Parsed>> pending, int leave, Consumer<Chunk> consumer) {
        while (pending.size() > leave) {
            ChunkParser.Parsed parsed = await(pending.remove());
            Chunk chunk = parsed.placed().apply(line);
            line += parsed.lines();
            if (chunk.rows() > 0) {
                consumer.accept(chunk);
            }
        }
    }

    private ChunkParser.Parsed await(CompletableFuture<ChunkParser.Parsed> future) {
        try {
            return future.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof LineException fault) {
                throw fault.in(input.name(), line);
            }
            if (e.getCause() instanceof OutOfMemoryError error) {
                throw error;
            }
            throw e;
        }
    }

    /** Gives away the buffer with its first bytes, and moves the rest to another. */
    private byte[] cut(int length) {
        byte[] full = buffer;
        byte[] spare = spareBuffers.poll();
        filled -= length;
        buffer = spare != null && spare.length > 2 * filled
                ? spare
                : new byte[Math.max(ended ? 0 : CHUNK_BYTES, 2 * filled) + 1];
        System.arraycopy(full, length, buffer, 0, filled);
        full[length] = '\n';
        return full;
    }

    private void fill() {
        int room = buffer.length - 1 - filled;
        if (!ended && room > 0) {
            int read = input.read(buffer, filled, room);
            filled += read;
            ended = read < room;
        }
    }

    private void grow() {
        if (buffer.length > Limits.LINE_BYTES) {
            throw tooLong();
        }
        buffer = Arrays.copyOf(buffer, Math.min(2 * (buffer.length - 1), Limits.LINE_BYTES) + 1);
        fill();
    }

    private BadInputException tooLong() {
        return new Place(input.name(), line, "")
                .fault("the line is longer than the limit of " + (Limits.LINE_BYTES >> 20)
                        + " MiB; check the line ends, and that every quote is closed");
    }

    static Thread daemon(Runnable job) {
        Thread thread = new Thread(job, "pawl-reader");
        thread.setDaemon(true);
        return thread;
    }
}
