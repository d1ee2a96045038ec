package dev.pawl.internal.input;

import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Heap;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.ColumnRule;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.files.DataFiles;
import dev.pawl.internal.input.schema.Census;
import dev.pawl.internal.input.schema.CodedCells;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.schema.LeftOut;
import dev.pawl.internal.input.schema.Levels;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.SchemaBuilder;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.input.schema.TargetLandmarks;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads a whole source into memory, for learning. */
public final class DataLoader {
    private DataLoader() {}

    /** Reads and closes the files. */
    public static LoadedData load(DataFiles files, ReadOptions options) {
        try (DataSource source = new DataSource(files, options, List.of())) {
            List<String> notices = new ArrayList<>();
            Header header = source.header();
            Collector collector = new Collector(source.name(), source::progress, source.roles(notices));
            if (header != null) {
                collector.census.expect(header.names());
                collector.unread = LeftOut.unread(header);
                collector.groups = RowGroups.named(header, options);
            }
            Supplier<String> hash = source.hash();
            source.read(true, collector::add);
            notices.addAll(0, source.notices());
            return collector.finish(hash.get(), notices);
        }
    }

    /** Holds chunks while they fit in the heap, and then makes a data set of them. */
    public static final class Collector {
        private final String name;
        private final java.util.function.DoubleSupplier progress;
        private final @Nullable Roles roles;
        private final Deque<Chunk> chunks = new ArrayDeque<>();
        private final Census census = new Census();
        private final Map<String, Levels> levels = new HashMap<>();
        private @Nullable RowGroups groups;
        private long bytes;
        private long rows;
        private LeftOut unread = LeftOut.NONE;

        /** A collector of a table with those roles, or of indexed rows where there are none. */
        public Collector(String name, java.util.function.DoubleSupplier progress, @Nullable Roles roles) {
            this.name = name;
            this.progress = progress;
            this.roles = roles;
        }

        /** Adds a chunk. A table's texts become codes at once. */
        public void add(Chunk read) {
            Chunk chunk = read;
            if (read instanceof Cells cells && roles != null) {
                roles.apply(cells);
                Census own = Census.of(cells, roles);
                census.add(own);
                chunk = CodedCells.of(cells, own, roles, groups == null ? "" : groups.column(), levels);
            }
            bytes += chunk.bytes();
            rows += chunk.rows();
            double needed = Heap.toSolve(
                    bytes + levels.values().stream().mapToLong(Levels::bytes).sum(), rows, 0);
            if (!Heap.holds(needed)) {
                throw Heap.tooSmall(name, needed / (progress.getAsDouble() > 0 ? progress.getAsDouble() : 0.5));
            }
            chunks.add(chunk);
        }

        /** The data set. */
        public LoadedData finish(String hash, List<String> notices) {
            LoadedData data = roles == null ? indexed(hash, notices) : table(roles, hash, notices);
            if (data.rows() == 0) {
                throw empty(name, rows, data.schema());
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
                    new TargetLandmarks(),
                    LeftOut.NONE);
        }

        private LoadedData table(Roles tableRoles, String hash, List<String> notices) {
            SchemaBuilder builder = new SchemaBuilder(census, tableRoles, notices, levels);
            if (builder.needsLook()) {
                chunks.forEach(chunk -> builder.look(((CodedCells) chunk).rest()));
            }
            Map<String, ColumnRule> units = builder.units();
            if (!units.isEmpty()) {
                Census measured = new Census();
                for (int left = chunks.size(); left > 0; left--) {
                    CodedCells chunk = ((CodedCells) chunks.remove()).decoded(units.keySet(), levels);
                    measured.add(Census.measured(chunk.rest(), tableRoles.with(units)));
                    chunks.add(chunk);
                }
                builder.adopt(units, measured);
            }
            TableSchema schema = builder.build(
                    chunks.isEmpty()
                            ? name
                            : ((CodedCells) chunks.element()).rest().source());
            EncodedRows encoded = EncodedRows.of(chunks, schema, groups, builder::places);
            notices.addAll(encoded.dropped().notices());
            return new LoadedData(
                    name,
                    new Rows(encoded.blocks(), schema.width()),
                    new Schema.Named(schema),
                    hash,
                    List.copyOf(notices),
                    census.fills(schema) ? encoded.filled() : List.of(),
                    encoded.groups(),
                    encoded.landmarks(),
                    builder.leftOut().plus(unread));
        }
    }

    /** The refusal of a source of which no row is left, out of that many. */
    public static BadInputException empty(String name, long rows, Schema schema) {
        String target = schema instanceof Schema.Named named
                ? " with the target " + Words.quoted(named.table().target())
                : "";
        return new InputFault(name
                + (rows == 0
                        ? " has no rows; give a file with data"
                        : " has no row left to learn from" + target + "; check " + Setting.TARGET + ", "
                                + Setting.MISSING + " and " + Setting.NA));
    }
}
