package dev.pawl.internal.cluster.rows;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.data.MomentSums;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.Piece;
import dev.pawl.internal.input.RowGroups;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.ColumnRule;
import dev.pawl.internal.input.cells.Extremes;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.cells.Unit;
import dev.pawl.internal.input.schema.Census;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.schema.Levels;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.model.TargetTally;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.store.ChunkCodec;
import dev.pawl.internal.terms.Observer;
import dev.pawl.internal.terms.TermSource;
import dev.pawl.internal.terms.Terms;
import dev.pawl.internal.terms.TermsJson;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the coordinator has a node do with its rows, one after another. An errand is a record of plain values.
 *
 * <p>Rows come in <em>lots</em>: a piece that the node read, or a chunk that it was sent. The lots' keys are in the
 * order of the whole table, so answers by key merge into what one process would have seen.
 *
 * @param <R> the answer
 */
public interface Errand<R> {
    /** Does it on the node. */
    R run(NodeRows rows);

    /** The records that errands and their answers are made of. */
    static List<Class<?>> types() {
        List<Class<?>> errands = List.of(
                Inspect.class,
                Keep.class,
                Read.class,
                Take.class,
                Count.class,
                Recount.class,
                Look.class,
                Span.class,
                Encode.class,
                Sample.class,
                Expand.class,
                Label.class,
                ListRows.class,
                Fold.class,
                Measure.class,
                Give.class,
                Adopt.class);
        List<Class<?>> values = List.of(
                FileStamp.class,
                PieceReader.class,
                PieceReader.Outcome.class,
                Lot.Parcel.class,
                Lot.Facts.class,
                Lot.Listing.class,
                Origin.class,
                Place.class,
                Roles.class,
                Census.Digest.class,
                Extremes.class,
                Extremes.End.class,
                Levels.Digest.class,
                TargetTally.Digest.class,
                Encoder.Dropped.class,
                RowGroups.class,
                RowGroups.Kind.class,
                ReadOptions.Missing.class,
                Schema.Indexed.class,
                Schema.Named.class,
                TableSchema.class,
                Column.class,
                Column.Role.class,
                MissingMarks.class,
                ColumnRule.class,
                ColumnRule.Kind.class,
                Unit.class,
                Labels.class);
        return Stream.of(errands, values, Piece.types()).flatMap(List::stream).toList();
    }

    /** The key of a piece's lot. */
    static long key(int piece, int chunk) {
        return (long) piece << Integer.SIZE | chunk;
    }

    /** The piece of a lot. */
    static int piece(long key) {
        return (int) (key >> Integer.SIZE);
    }

    /** Answers for each file what {@link FileStamp#compare} does; nothing where the node is not to open files. */
    record Inspect(List<FileStamp> files) implements Errand<List<String>> {
        @Override
        public List<String> run(NodeRows rows) {
            return rows.readsFiles() ? files.stream().map(FileStamp::compare).toList() : List.of();
        }
    }

    /** Drops the rows of all other pieces. */
    record Keep(Set<Integer> pieces) implements Errand<Boolean> {
        @Override
        public Boolean run(NodeRows rows) {
            rows.keep(pieces);
            return true;
        }
    }

    /** Parses pieces by their numbers, as far as the first with a fault. */
    record Read(PieceReader reader, Map<Integer, Piece> pieces) implements Errand<Map<Integer, PieceReader.Outcome>> {
        @Override
        public Map<Integer, PieceReader.Outcome> run(NodeRows rows) {
            return rows.read(reader, pieces);
        }
    }

    /** Where a table's rows stood in their file, and what was assumed in reading them. Their bytes hold neither. */
    record Origin(String source, long firstLine, int[] lines, List<String> remarks) {}

    /** Takes the bytes of a chunk that the coordinator has parsed. */
    record Take(PieceReader reader, long key, byte[] chunk, @Nullable Origin origin) implements Errand<Boolean> {
        static Take of(PieceReader reader, long key, Chunk chunk) {
            return new Take(
                    reader,
                    key,
                    ChunkCodec.write(chunk),
                    chunk instanceof Cells cells
                            ? new Origin(cells.source(), cells.firstLine(), cells.lines(), cells.remarks())
                            : null);
        }

        @Override
        public Boolean run(NodeRows rows) {
            Chunk read = ChunkCodec.read(chunk, "the coordinator", 1);
            rows.add(
                    reader,
                    key,
                    origin != null && read instanceof Cells cells
                            ? cells.placed(origin.source(), origin.firstLine(), origin.lines(), origin.remarks())
                            : read,
                    0);
            return true;
        }
    }

    /** Counts a table's cells, once it has learnt how many lines of its file come before each piece. */
    record Count(Map<Integer, Long> linesBefore) implements Errand<Census.Digest> {
        @Override
        public Census.Digest run(NodeRows rows) {
            Census census = new Census();
            rows.tables().forEach((key, table) -> {
                table.startAfter(linesBefore.getOrDefault(piece(key), 0L));
                census.add(table.census());
            });
            return census.digest();
        }
    }

    /** Reads the columns that have those rules as numbers, and counts the cells again. */
    record Recount(Map<String, ColumnRule> units) implements Errand<Census.Digest> {
        @Override
        public Census.Digest run(NodeRows rows) {
            Census census = new Census();
            if (!units.isEmpty()) {
                rows.tables().values().forEach(table -> census.add(table.measure(units)));
            }
            return census.digest();
        }
    }

    /** Collects the levels of those columns in each lot. */
    record Look(Set<String> columns) implements Errand<Map<Long, Map<String, Levels.Digest>>> {
        @Override
        public Map<Long, Map<String, Levels.Digest>> run(NodeRows rows) {
            Map<Long, Map<String, Levels.Digest>> digests = new HashMap<>();
            rows.tables()
                    .forEach((key, table) -> digests.put(
                            key,
                            table.levelsOf(columns).entrySet().stream()
                                    .collect(Collectors.toMap(Map.Entry::getKey, column -> column.getValue()
                                            .digest()))));
            return digests;
        }
    }

    /** Finds the indices that LIBSVM rows use. */
    record Span() implements Errand<Schema.Indexed> {
        @Override
        public Schema.Indexed run(NodeRows rows) {
            return IndexedChunk.schemaOf(rows.lots().values().stream()
                    .flatMap(lot -> lot.indexed.stream())
                    .toList());
        }
    }

    /**
     * Makes numbers of the lots that are still as they were parsed.
     *
     * @param groups of no rows, naming the column of groups or folds
     */
    record Encode(Schema schema, @Nullable RowGroups groups, LossFunction loss, boolean weighsClasses)
            implements Errand<Map<Long, Lot.Facts>> {
        @Override
        public Map<Long, Lot.Facts> run(NodeRows rows) {
            return rows.encode(this);
        }
    }

    /** Gives the workers that table's rows under some terms, which are the JSON of those over the model's table. */
    record Expand(TableSchema source, TableSchema ofModel, String terms) implements Errand<Boolean> {
        @Override
        public Boolean run(NodeRows rows) {
            Terms read = TermsJson.parse(terms, ofModel);
            rows.expand(new Observer(source, read.dates()), read);
            return true;
        }
    }

    /**
     * Sends one row for each stride, by its number in the table, given each lot's first: evenly, or as terms need them.
     */
    record Sample(Map<Long, Long> firstRows, long stride, boolean forTerms)
            implements Errand<Map<Long, List<Lot.Parcel>>> {
        @Override
        public Map<Long, List<Lot.Parcel>> run(NodeRows rows) {
            return rows.each((key, lot) -> lot.sample(
                    Objects.requireNonNull(firstRows.get(key)),
                    row -> forTerms ? TermSource.isSampled(row, stride) : row % stride == 0));
        }
    }

    /** Gives the new lots' targets the form that the solver takes. */
    record Label(Labels labels, List<String> words) implements Errand<Boolean> {
        @Override
        public Boolean run(NodeRows rows) {
            rows.lots().values().forEach(lot -> lot.label(labels, words));
            return true;
        }
    }

    /** Sends what folds are dealt by. */
    record ListRows(@Nullable Labels labels) implements Errand<Map<Long, Lot.Listing>> {
        @Override
        public Map<Long, Lot.Listing> run(NodeRows rows) {
            return rows.each((key, lot) -> lot.listing(labels));
        }
    }

    /** Takes the part of each row. */
    record Fold(Map<Long, int[]> parts) implements Errand<Boolean> {
        @Override
        public Boolean run(NodeRows rows) {
            rows.lots().forEach((key, lot) -> lot.fold(Objects.requireNonNull(parts.get(key))));
            return true;
        }
    }

    /** Sums the moments of all its rows. */
    record Measure() implements Errand<Moments> {
        @Override
        public Moments run(NodeRows rows) {
            Rows all = rows.rows();
            return MomentSums.of(all.slices(), new double[all.width() + 1]);
        }
    }

    /**
     * Deals its next few blocks to that many nodes, among which it has that place. It gives none once all are dealt.
     */
    record Give(int nodes, int place) implements Errand<List<Map<Integer, Lot.Parcel>>> {
        @Override
        public List<Map<Integer, Lot.Parcel>> run(NodeRows rows) {
            return rows.give(nodes, place);
        }
    }

    /** Takes rows that another node gave. */
    record Adopt(Lot.Parcel parcel) implements Errand<Boolean> {
        @Override
        public Boolean run(NodeRows rows) {
            rows.adopt(parcel.open());
            return true;
        }
    }
}
