package dev.pawl.internal.cluster;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.input.DataSource;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.model.Labels;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A file, and all that is needed to read one part of it just as every other node would.
 *
 * @param size in bytes, and {@code hash} its SHA-256, by which a node knows that it sees the same file
 */
record ShardSource(
        String path, long size, String hash, long rows, Format format, Schema schema, @Nullable Labels labels) {
    /** The options that decide how cells are read, with "" for one that is found from the file. */
    record Format(String target, String separator, String decimal, String encoding, String header, MissingMarks marks) {
        static Format of(ReadOptions options) {
            Function<Optional<?>, String> text =
                    option -> option.map(String::valueOf).orElse("");
            return new Format(
                    text.apply(options.target()),
                    text.apply(options.separator()),
                    text.apply(options.decimal()),
                    text.apply(options.encoding()),
                    text.apply(options.header()),
                    MissingMarks.of(options));
        }

        ReadOptions options() {
            ReadOptions.Builder options =
                    ReadOptions.builder().na(marks.missing()).notNa(marks.present());
            given(target).ifPresent(options::target);
            given(separator).ifPresent(mark -> options.separator(mark.charAt(0)));
            given(decimal).ifPresent(mark -> options.decimal(mark.charAt(0)));
            given(encoding).map(Charset::forName).ifPresent(options::encoding);
            given(header).map(Boolean::valueOf).ifPresent(options::header);
            return options.build();
        }

        private static Optional<String> given(String text) {
            return Optional.of(text).filter(value -> !value.isEmpty());
        }
    }

    /** Whether this machine has a file of that name and size. */
    boolean isVisible() {
        java.io.File file = new java.io.File(path);
        return file.isFile() && file.canRead() && file.length() == size;
    }

    /**
     * Reads the rows of one part, a block at a time, and says whether the file was the right one. Parts take short runs
     * of rows in turn, from a random first part each round, so they look alike even when the file is sorted.
     */
    boolean read(int part, int parts, Consumer<Block> consumer) {
        long run = Math.max(1, Math.min(Slice.MAX_ROWS, rows / parts / 32));
        Encoder encoder = schema instanceof Schema.Named named ? new Encoder(named.table(), Encoder.Purpose.FIT) : null;
        AtomicLong seen = new AtomicLong();
        ReadOptions options = format.options();
        try (DataSource source = new DataSource(Input.open(Path.of(path), options.encoding()), options, List.of())) {
            source.read(true, chunk -> {
                Block all = encoder != null
                        ? encoder.encode((Cells) chunk)
                        : ((IndexedChunk) chunk).inBase(((Schema.Indexed) schema).base(), schema.width());
                long first = seen.getAndAdd(all.rows());
                Block own = RowCopier.of(all)
                        .select(all, 0, all.rows(), row -> owner((first + row) / run, parts) == part, column -> column);
                if (own.rows() > 0) {
                    consumer.accept(labels == null ? own : labels.learnt(own, schema.words()));
                }
            });
            return source.input().hash().equals(hash);
        }
    }

    private static int owner(long run, int parts) {
        return (int) ((run + ((run / parts * 0x9e3779b97f4a7c15L) >>> 40)) % parts);
    }
}
