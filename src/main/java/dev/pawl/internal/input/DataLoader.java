package dev.pawl.internal.input;

import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Heap;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.ColumnRule;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.TargetLandmarks;
import dev.pawl.internal.input.files.DataFiles;
import dev.pawl.internal.input.schema.CodedTable;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.schema.LeftOut;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.SchemaBuilder;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.input.schema.TermRoles;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.terms.Like;
import dev.pawl.internal.terms.TermSource;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads a whole source into memory, for learning. */
public final class DataLoader {
    private DataLoader() {}

    /** Reads and closes the files. */
    public static LoadedData load(DataFiles files, ReadOptions given) {
        ReadOptions options = Like.filled(given);
        try (DataSource source = new DataSource(files, options, List.of())) {
            List<String> notices = new ArrayList<>();
            Header header = source.header();
            Roles roles = source.roles(notices);
            Collector collector = new Collector(
                    source.name(), source::progress, roles, header == null ? null : RowGroups.named(header, options));
            if (header != null && roles != null && collector.table != null) {
                collector.table.census().expect(header.names());
                collector.unread = LeftOut.unread(header, roles);
                collector.terms = TermRoles.of(header, options);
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
        private final DoubleSupplier progress;
        private final @Nullable CodedTable table;
        private final @Nullable RowGroups groups;
        private final Deque<IndexedChunk> indexed = new ArrayDeque<>();
        private long indexedBytes;
        private long rows;
        private LeftOut unread = LeftOut.NONE;
        private TermRoles terms = TermRoles.NONE;

        /**
         * A collector of a table with those roles and perhaps a column of groups, or of indexed rows where there are
         * none.
         */
        public Collector(String name, DoubleSupplier progress, @Nullable Roles roles, @Nullable RowGroups groups) {
            this.name = name;
            this.progress = progress;
            this.groups = groups;
            this.table = roles == null ? null : new CodedTable(roles, groups == null ? "" : groups.column());
        }

        /** Adds a chunk. A table's texts become codes at once. */
        public void add(Chunk chunk) {
            if (table != null) {
                table.roles().apply((Cells) chunk);
                table.add((Cells) chunk);
            } else {
                indexed.add((IndexedChunk) chunk);
                indexedBytes += chunk.bytes();
            }
            rows += chunk.rows();
            double needed = Heap.toSolve(table == null ? indexedBytes : table.bytes(), rows, 0);
            if (!Heap.holds(needed)) {
                throw Heap.tooSmall(name, needed / (progress.getAsDouble() > 0 ? progress.getAsDouble() : 0.5));
            }
        }

        /** Gives the table that has been collected the terms that some options name. */
        void adopt(ReadOptions options) {
            List<String> names = table == null ? List.of() : table.census().names();
            terms = TermRoles.of(new Header(name, names, Set.of(), names.size(), Set.of(), Set.of()), options);
            if (table == null && !terms.isEmpty()) {
                throw new InputFault("terms need columns by name; give rows made by Row.named");
            }
        }

        /** The data set. */
        public LoadedData finish(String hash, List<String> notices) {
            LoadedData data = table == null ? indexed(hash, notices) : table(table, hash, notices);
            if (data.rows() == 0) {
                throw empty(name, rows, data.schema());
            }
            return data;
        }

        private LoadedData indexed(String hash, List<String> notices) {
            Schema.Indexed schema = IndexedChunk.schemaOf(List.copyOf(indexed));
            List<Block> blocks = new ArrayList<>();
            while (!indexed.isEmpty()) {
                blocks.add(indexed.remove().inBase(schema.base(), schema.width()));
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
                    LeftOut.NONE,
                    null);
        }

        private LoadedData table(CodedTable coded, String hash, List<String> notices) {
            SchemaBuilder builder = new SchemaBuilder(coded.census(), coded.roles(), notices).with(terms);
            builder.look(coded);
            Map<String, ColumnRule> units = builder.units();
            if (!units.isEmpty()) {
                builder.adopt(units, coded.measure(units));
            }
            TableSchema schema = builder.build(
                    coded.chunks().isEmpty()
                            ? name
                            : coded.chunks().element().rest().source());
            EncodedRows encoded = EncodedRows.of(coded.chunks(), schema, groups, builder::places);
            notices.addAll(encoded.dropped().notices());
            Rows plain = new Rows(encoded.blocks(), schema.width());
            List<int[]> filled = coded.census().fills(schema) ? encoded.filled() : List.of();
            TermSource source =
                    terms.isEmpty() || plain.count() == 0 ? null : TermSource.of(schema, terms, plain, filled, notices);
            LoadedData data = new LoadedData(
                    name,
                    plain,
                    new Schema.Named(schema),
                    hash,
                    List.copyOf(notices),
                    filled,
                    encoded.groups(),
                    encoded.landmarks(),
                    builder.leftOut().plus(unread),
                    source);
            return source == null || terms.isAuto() ? data : data.under(source.given());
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
