package dev.pawl.internal.input;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.cells.CellReader;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.files.DataFiles;
import dev.pawl.internal.input.files.Part;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.source.InputFormat;
import dev.pawl.internal.input.source.Stretch;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.InOrder;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An open table of one file or several, whose rows can be read once, as chunks. */
public final class DataSource implements AutoCloseable {
    /** The settings that only rows with named columns can honour. */
    private static final List<Setting> FOR_TABLES = List.of(
            Setting.TARGET,
            Setting.WEIGHT,
            Setting.OFFSET,
            Setting.EXPOSURE,
            Setting.GROUP,
            Setting.FOLD,
            Setting.TIME,
            Setting.IGNORE,
            Setting.TEXT,
            Setting.VERBATIM,
            Setting.NUMBER,
            Setting.MISSING,
            Setting.CURVE,
            Setting.INCREASING,
            Setting.DECREASING,
            Setting.DATE,
            Setting.WORDS,
            Setting.PAIR,
            Setting.TERMS,
            Setting.NA,
            Setting.NOT_NA,
            Setting.DECIMAL);

    private final DataFiles files;
    private final InputFormat.Request request;
    private final OpenFile first;
    private final @Nullable Header header;
    private final FileNotices notices = new FileNotices();
    private TableShape shape;
    private List<String> copied = List.of();
    private Consumer<String> copies = cell -> {};
    private long bytesDone;
    private double bytesRead;

    /**
     * Recognises the first file, and takes over the closing of all.
     *
     * @param expected names that a table's header is likely to hold
     */
    public DataSource(DataFiles files, ReadOptions options, Collection<String> expected) {
        this(files, new InputFormat.Request(options, expected, -1));
    }

    /** Opens rows for a model of LIBSVM text with that many features. */
    public static DataSource ofIndexed(DataFiles files, ReadOptions options, int features) {
        return new DataSource(files, new InputFormat.Request(options, List.of(), features));
    }

    private DataSource(DataFiles files, InputFormat.Request request) {
        this.files = files;
        this.request = request;
        Part part = files.parts().get(0);
        try {
            if (request.options().sheet().isPresent()
                    && files.parts().stream().noneMatch(any -> any.kind() == Part.Kind.WORKBOOK)) {
                throw new InputFault(name() + " is no workbook, so it has no sheets; leave out " + Setting.SHEET);
            }
            this.first = OpenFile.of(part, files::open, request);
        } catch (RuntimeException e) {
            files.close();
            throw e;
        }
        Header header = first.rows().header();
        this.shape = new TableShape(
                part,
                header,
                first.rows().isOpenEnded(),
                header == null ? Set.of() : header.useless(),
                CellReader.Rules.of(request.options()));
        this.header = shape.header(header != null && files.parts().size() == 1 ? header.source() : name());
    }

    /** What messages call the source. */
    public String name() {
        return files.name();
    }

    /** The columns of a table; null for LIBSVM text. */
    public @Nullable Header header() {
        return header;
    }

    /**
     * The roles that the options give the columns, of which only those with one need then be read; null for LIBSVM
     * text.
     */
    public @Nullable Roles roles(List<String> assumed) {
        refuseTableOptions(request.options());
        Roles roles = header == null ? null : Roles.of(header, request.options(), assumed);
        if (header != null && roles != null) {
            RowGroups groups = RowGroups.named(header, request.options());
            leaveOut(name -> roles.ignored().contains(name)
                    && (groups == null || !groups.column().equals(name)));
        }
        return roles;
    }

    /** Lets the formats that can pass over those columns of a table do so. Chunks may then lack them. */
    public void leaveOut(Predicate<String> unused) {
        shape = shape.without(
                Objects.requireNonNull(header).names().stream().filter(unused).collect(Collectors.toSet()));
    }

    /** Has the coming read pass on those columns' cells as they are written, row after row and ahead of their chunk. */
    public void copy(List<String> columns, Consumer<String> cells) {
        copied = columns;
        copies = cells;
    }

    /** Starts on the SHA-256 of the stored bytes, which is there to be had once the rows are read. */
    public Supplier<String> hash() {
        Input input = first.input();
        if (input != null && files.parts().size() == 1 && shape.first().member().isEmpty()) {
            return input::hash;
        }
        return CompletableFuture.supplyAsync(() -> files.hash(files.hashes()))::join;
    }

    /** Reads all rows, several files side by side. For learning they need their targets. */
    public void read(boolean learning, Consumer<Chunk> consumer) {
        shape.adopt(shape.first(), first.rows());
        if (files.parts().size() == 1) {
            read(shape.first(), first, learning, Runnable::run, consumer);
            return;
        }
        InOrder.run(files.parts().size(), (number, deliver) -> {
            Part part = files.parts().get(number);
            try (OpenFile file = number == 0 ? first : shape.open(part, files::open, request)) {
                read(part, file, learning, deliver, consumer);
            }
        });
    }

    private void read(
            Part part, OpenFile file, boolean learning, Consumer<Runnable> deliver, Consumer<Chunk> consumer) {
        Set<String> fileNotices = new LinkedHashSet<>();
        KeptCells kept = new KeptCells(copied, part, file.rows());

        file.rows()
                .read(
                        learning,
                        shape.aligned(part, chunk -> {
                            List<String> cells = kept.of(chunk);
                            double share = file.progress();
                            deliver.accept(() -> {
                                bytesRead = bytesDone + share * (double) part.size();
                                cells.forEach(copies);
                                consumer.accept(chunk);
                            });
                        }),
                        fileNotices);
        deliver.accept(() -> {
            bytesDone += part.size();
            notices.add(part, fileNotices);
        });
    }

    /** The share that has been read; 0 where that is not known. */
    public double progress() {
        return bytesRead
                / (double)
                        Math.max(1, files.parts().stream().mapToLong(Part::size).sum());
    }

    /** What was assumed or skipped so far. */
    public List<String> notices() {
        List<String> all = new ArrayList<>(files.notices());
        if (header == null && !shape.first().keys().isEmpty()) {
            all.add("LIBSVM text has no named columns, so the keys of its folders are not used");
        }
        all.addAll(notices.of(files.parts().size()));
        return all;
    }

    /** Refuses the options that only a table can honour, where the source is LIBSVM text. */
    public void refuseTableOptions(ReadOptions options) {
        for (Setting setting : header == null ? FOR_TABLES : List.<Setting>of()) {
            if (!Objects.equals(setting.in(options), setting.in(ReadOptions.defaults()))) {
                throw new InputFault(
                        name() + " is LIBSVM text, which has no named columns or missing cells; leave out " + setting);
            }
        }
    }

    /** In place of a read: the table in pieces of about that size, as far as its files can be cut. */
    public List<Piece> split(long bytes) throws IOException {
        List<Piece> pieces = new ArrayList<>();
        for (Part part : files.parts()) {
            List<Stretch> stretches = List.of();
            if (part.isFile() && part.size() >= 2 * bytes) {
                try (OpenFile file = shape.open(part, files::open, request)) {
                    Set<String> fileNotices = new LinkedHashSet<>();
                    stretches = file.rows().split(Path.of(part.path()), bytes, fileNotices);
                    notices.add(part, fileNotices);
                }
            }
            stretches.forEach(stretch -> pieces.add(new Piece(part, stretch)));
            if (stretches.isEmpty()) {
                pieces.add(new Piece(part, null));
            }
        }
        return pieces;
    }

    /** What its pieces are read by. */
    public TableShape shape() {
        return shape;
    }

    /** Takes the notices of a piece that was read elsewhere. */
    public void note(Part part, Collection<String> more) {
        notices.add(part, more);
    }

    @Override
    public void close() {
        first.close();
        files.close();
    }
}
