package dev.pawl.internal.input;

import dev.pawl.api.ReadOptions;
import dev.pawl.api.Row;
import dev.pawl.api.TermChoice;
import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.input.cells.CellsBuilder;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.input.text.NumberScanner;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.setting.Group;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.store.ChunkCodec;
import dev.pawl.internal.terms.Like;
import dev.pawl.internal.wording.InputFault;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the public API's {@link Row}s into chunks, as if they had been read from a file. */
public final class RowChunks {
    /** What messages call rows that came from a program. Their "line" is their number. */
    public static final String SOURCE = "the rows";
    /** The columns that named rows have for their target and weight. */
    public static final Roles ROLES = new Roles(
            Roles.OF_ROWS.get(0),
            Roles.OF_ROWS.get(1),
            Set.of(),
            Set.of(),
            Set.of(),
            ReadOptions.Missing.MEAN,
            MissingMarks.USUAL);

    private static final int CHUNK_ROWS = 4096;

    private RowChunks() {}

    /** The data set of those rows. */
    public static LoadedData load(Iterable<Row> rows) {
        return load(rows, ReadOptions.defaults());
    }

    /** The same with the terms and the columns of levels that some options name. */
    public static LoadedData load(Iterable<Row> rows, ReadOptions options) {
        refuseRoles(options, Set.of(Setting.TEXT));
        Loader loader = new Loader();
        loader.options = Like.filled(options);
        for (Iterator<Row> iterator = rows.iterator(); iterator.hasNext(); ) {
            List<Row> some = new ArrayList<>();
            while (some.size() < CHUNK_ROWS && iterator.hasNext()) {
                some.add(iterator.next());
            }
            loader.add(some);
        }
        return loader.finish();
    }

    /** The options under which a stream takes rows. */
    public static ReadOptions ofStream(ReadOptions options) {
        refuseRoles(options, Set.of(Setting.TEXT, Setting.TIME));
        if (options.terms() == TermChoice.AUTO || options.maxPairs().isPresent()) {
            throw new InputFault(
                    "a stream chooses no terms; name them, or choose them by cross-validation and give that model to like(…)");
        }
        return Like.filled(options).toBuilder()
                .target(ROLES.target())
                .weight(Objects.requireNonNull(ROLES.weight()))
                .build();
    }

    private static void refuseRoles(ReadOptions options, Set<Setting> honoured) {
        for (Setting setting : Group.settings(Group.ROLES, Group.FOLDS, Group.FORMAT)) {
            if (!honoured.contains(setting)
                    && !Objects.equals(setting.in(options), setting.in(ReadOptions.defaults()))) {
                throw new InputFault("a Row says itself what its cells are; leave out " + setting);
            }
        }
    }

    /** Makes a data set of rows that come a few at a time. */
    public static final class Loader {
        private final MessageDigest digest = Input.sha256();
        private DataLoader.@Nullable Collector collector;
        private RowGroups.@Nullable Builder groups;
        private ReadOptions options = ReadOptions.defaults();
        private boolean folded;
        private boolean named;
        private long seen;

        /** Adds one row or more. */
        public Loader add(List<Row> rows) {
            if (collector == null) {
                named = rows.get(0).cells().isPresent();
                folded = rows.get(0).fold().isPresent();
                groups = folded || rows.get(0).group().isPresent()
                        ? new RowGroups.Builder(SOURCE, folded ? RowGroups.Kind.FOLD : RowGroups.Kind.GROUP)
                        : null;
                collector = new DataLoader.Collector(SOURCE, () -> 0, named ? roles() : null, null);
            }
            Chunk chunk = of(rows, named, seen + 1, true, MissingMarks.USUAL);
            digest.update(ChunkCodec.toHash(chunk));
            collector.add(chunk);
            rows.forEach(this::addGroup);
            return this;
        }

        private Roles roles() {
            Set<String> text = Stream.of(options.text(), options.date(), options.words())
                    .flatMap(List::stream)
                    .collect(Collectors.toSet());
            return new Roles(ROLES.target(), ROLES.weight(), Set.of(), text, Set.of(), ROLES.missing(), ROLES.marks());
        }

        private void addGroup(Row row) {
            seen++;
            if (row.fold().isPresent() != folded || row.group().isPresent() != (groups != null && !folded)) {
                throw new Place(SOURCE, seen, "")
                        .fault("some rows have a group or a fold and others do not; give all of them the same kind");
            }
            if (groups != null) {
                groups.add(row.fold().or(row::group).orElseThrow());
            }
        }

        /** The data set. */
        public LoadedData finish() {
            if (collector == null) {
                throw new InputFault("there are no rows; give at least one");
            }
            collector.adopt(options);
            LoadedData data = collector.finish(HexFormat.of().formatHex(digest.digest()), new ArrayList<>());
            return groups == null ? data : data.grouped(groups.build());
        }
    }

    /** One chunk of rows that are all named or all positional, the first of which has that number. */
    public static Chunk of(List<Row> rows, boolean named, long first, boolean learning, MissingMarks marks) {
        CellsBuilder cells = new CellsBuilder(SOURCE, marks);
        BlockBuilder block = new BlockBuilder();
        for (int i = 0; i < rows.size(); i++) {
            Row row = rows.get(i);
            Place place = new Place(SOURCE, first + i, "");
            if (row.cells().isPresent() != named) {
                throw place.fault("named and positional rows are mixed; make all of them one kind");
            }
            if (learning
                    && (row.target().isEmpty()
                            || (row.target().get() instanceof Double target && !NumberScanner.isUsable(target)))) {
                throw place.fault("the row has no finite target; give it one with withTarget");
            }
            if (named) {
                addNamed(row, (int) Math.min(Integer.MAX_VALUE, place.line()), cells);
            } else {
                addPositional(row, place, block);
            }
        }
        return named ? cells.build() : new IndexedChunk(block.build(), 0);
    }

    private static void addNamed(Row row, int number, CellsBuilder cells) {
        BiConsumer<String, Object> set = (name, value) -> {
            if (value instanceof Double figure) {
                cells.number(name, figure, number);
            } else {
                cells.text(name, value.toString(), number);
            }
        };
        row.cells().orElseThrow().forEach(set);
        row.target().ifPresent(target -> set.accept(ROLES.target(), target));
        cells.number(Objects.requireNonNull(ROLES.weight()), row.weight(), number);
        cells.endRow(number);
    }

    private static void addPositional(Row row, Place place, BlockBuilder block) {
        int[] columns = row.columns();
        double[] values = row.values();
        boolean sorted = true;
        for (int k = 0; k < columns.length; k++) {
            if (columns[k] < 0 || columns[k] >= Limits.FEATURES || !NumberScanner.isUsable(values[k])) {
                throw place.fault("column " + columns[k] + " holds " + values[k] + "; a column is from 0 to below "
                        + Limits.FEATURES + ", and a value and its square are finite");
            }
            sorted &= k == 0 || columns[k] > columns[k - 1];
            // The last zero is kept, because it shows how wide the row is.
            if (values[k] != 0 || k == columns.length - 1) {
                block.add(columns[k], values[k]);
            }
        }
        int twice = sorted ? -1 : block.sortRow();
        if (twice >= 0) {
            throw place.fault("column " + twice + " is given twice; keep one of its values");
        }
        block.endRow(row.target().orElse(null) instanceof Double target ? target : Double.NaN, row.weight());
    }
}
