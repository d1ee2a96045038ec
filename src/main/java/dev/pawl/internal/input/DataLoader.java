package dev.pawl.internal.input;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Heap;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.schema.Census;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.SchemaBuilder;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.input.schema.TargetLandmarks;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a whole source into memory, for learning. */
public final class DataLoader {
    private DataLoader() {}

    /** Reads and closes the input. */
    public static LoadedData load(Input input, ReadOptions options) {
        try (DataSource source = new DataSource(input, options, List.of())) {
            source.refuseTableOptions(options);
            List<String> notices = new ArrayList<>();
            Header header = source.header();
            Roles roles = header == null ? null : Roles.of(header, options, notices);
            Collector collector = new Collector(input.name(), input::progress, roles);
            collector.groups = header == null ? null : RowGroups.Builder.of(header, options);
            source.read(true, collector::add);
            notices.addAll(0, source.notices());
            return collector.finish(input.hash(), notices);
        }
    }

    /** Holds chunks while they fit in the heap, and then makes a data set of them. */
    public static final class Collector {
        private final String name;
        private final java.util.function.DoubleSupplier progress;
        private final @Nullable Roles roles;
        private final Deque<Chunk> chunks = new ArrayDeque<>();
        private final Census census = new Census();
        private RowGroups.@Nullable Builder groups;
        private long bytes;
        private long rows;

        /** A collector of a table with those roles, or of indexed rows where there are none. */
        public Collector(String name, java.util.function.DoubleSupplier progress, @Nullable Roles roles) {
            this.name = name;
            this.progress = progress;
            this.roles = roles;
        }

        /** Adds a chunk. */
        public void add(Chunk chunk) {
            bytes += chunk.bytes();
            rows += chunk.rows();
            double needed = Heap.toSolve(bytes, rows, 0);
            if (!Heap.holds(needed)) {
                throw Heap.tooSmall(name, needed / (progress.getAsDouble() > 0 ? progress.getAsDouble() : 0.5));
            }
            chunks.add(chunk);
            if (chunk instanceof Cells cells && roles != null) {
                census.add(Census.of(cells, roles));
            }
        }

        /** The data set. */
        public LoadedData finish(String hash, List<String> notices) {
            LoadedData data = roles == null ? indexed(hash, notices) : table(roles, hash, notices);
            if (data.rows() == 0) {
                throw new InputFault(name
                        + (rows == 0
                                ? " has no rows; give a file with data"
                                : " has no row left to learn from; check " + Setting.TARGET + ", " + Setting.MISSING
                                        + " and " + Setting.NA));
            }
            return data;
        }

        private LoadedData indexed(String hash, List<String> notices) {
            Schema.Indexed schema = IndexedChunk.schemaOf(
                    chunks.stream().map(IndexedChunk.class::cast).toList());
            List<Block> blocks = new ArrayList<>();
            while (!chunks.isEmpty()) {
                blocks.add(((IndexedChunk) chunks.remove()).inBase(schema.base(), schema.width()));
            }
            return new LoadedData(
                    name,
                    new Rows(blocks, schema.width()),
                    schema,
                    hash,
                    List.copyOf(notices),
                    List.of(),
                    null,
                    new TargetLandmarks());
        }

        private LoadedData table(Roles tableRoles, String hash, List<String> notices) {
            SchemaBuilder builder = new SchemaBuilder(census, tableRoles, notices);
            if (builder.needsLook()) {
                chunks.forEach(chunk -> builder.look((Cells) chunk));
            }
            TableSchema schema = builder.build();
            if (schema.columns().isEmpty() && census.rows() > 0) {
                throw new InputFault(name + " has no column to predict from, only " + Words.listed(schema.header())
                        + "; check " + Setting.SEPARATOR + " and " + Setting.IGNORE + ", or keep a text column with "
                        + Setting.TEXT);
            }
            Encoder encoder = new Encoder(schema, Encoder.Purpose.FIT);
            List<Block> blocks = new ArrayList<>();
            List<int[]> filled = new ArrayList<>();
            while (!chunks.isEmpty()) {
                Follower follower = new Follower((Cells) chunks.remove(), groups);
                blocks.add(encoder.encode(follower.cells, follower));
                filled.add(follower.filled.build().toArray());
            }
            notices.addAll(encoder.notices());
            return new LoadedData(
                    name,
                    new Rows(blocks, schema.width()),
                    new Schema.Named(schema),
                    hash,
                    List.copyOf(notices),
                    census.fills(schema) ? filled : List.of(),
                    groups == null ? null : groups.build(),
                    encoder.landmarks());
        }
    }

    /** Notes the filled cells and the groups of a chunk's rows, as they are encoded. */
    private static final class Follower implements Encoder.Listener {
        private final Cells cells;
        private final RowGroups.@Nullable Builder groups;
        private final int groupPlace;
        private final IntStream.Builder filled = IntStream.builder();
        private int last = -1;

        Follower(Cells cells, RowGroups.@Nullable Builder groups) {
            this.cells = cells;
            this.groups = groups;
            this.groupPlace = groups == null ? -1 : cells.names().indexOf(groups.column());
        }

        @Override
        public void kept(int row) {
            last++;
            if (groups != null) {
                groups.add(cells, row, groupPlace);
            }
        }

        @Override
        public void filled(int feature) {
            filled.add(last).add(feature);
        }
    }
}
