package dev.pawl.internal.model;

import dev.pawl.api.Prediction;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Row;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.DenseBlock;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.data.SparseBlock;
import dev.pawl.internal.input.DataSource;
import dev.pawl.internal.input.RowChunks;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.ColumnRule;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.cells.NameIndex;
import dev.pawl.internal.input.cells.TargetLandmarks;
import dev.pawl.internal.input.files.DataFiles;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.schema.LevelNames;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Softmax;
import dev.pawl.internal.terms.Observations;
import dev.pawl.internal.terms.Observer;
import dev.pawl.internal.terms.Terms;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Applies a model to raw rows of either format, and counts what it had to ignore. One serves one thread. */
public final class Scorer {
    private static final Pattern MADE_UP_NAME = Pattern.compile("column\\d+");

    private final FittedModel model;
    private final LossFunction loss;
    private final Encoder.Purpose purpose;
    private final int width;
    private final int base;
    private final @Nullable Terms terms;
    private final Set<String> undated = new LinkedHashSet<>();
    private @Nullable Encoder encoder;
    /** For each class, its model with the {@linkplain LevelWeights#withAverages averages}. */
    private final List<LinearModel> models;

    private long ignoredValues;
    private long scoredRows;
    private long overflows;
    private boolean byPosition;
    private String source = "the data";

    /** The marks that came with the rows, beyond the model's. */
    private MissingMarks given = MissingMarks.USUAL;

    /**
     * The model's margins, row after row.
     *
     * @param rows with targets as the loss has them, and NaN where a row has none that the model knows
     * @param observed what a model's terms have made the rows of
     */
    public record Scored(Block rows, double[] margins, @Nullable Observations observed) {
        /** Those of rows that came as features. */
        public Scored(Block rows, double[] margins) {
            this(rows, margins, null);
        }

        /** A row's loss, without its weight. */
        public double loss(int row, LossFunction loss) {
            double target = rows.targets()[row];
            return loss.value(
                    classes() > 1 ? Softmax.logOdds(margins, row * classes(), classes(), (int) target) : margins[row],
                    target);
        }

        /** The margins of a row. */
        public int classes() {
            return Math.max(1, margins.length / Math.max(1, rows.rows()));
        }
    }

    /** A scorer for that purpose. */
    public Scorer(FittedModel model, Encoder.Purpose purpose) {
        this.model = model;
        this.loss = model.function();
        this.purpose = purpose;
        this.terms = Terms.of(model.schema());
        this.width = model.schema().width();
        this.base = model.schema() instanceof Schema.Indexed indexed ? indexed.base() : 1;
        this.models = model.levelWeights().withAverages(model.linear(), model.schema());
    }

    /** Works out what scorers of a model share, so that its first prediction takes no longer than the next. */
    public static void prepare(FittedModel model) {
        model.levelWeights().withAverages(model.linear(), model.schema());
        if (model.schema() instanceof Schema.Named named) {
            named.table().columns().forEach(column -> LevelNames.of(column.levels())
                    .prepare());
        }
    }

    /** Opens a file for this model, with the model's own marks for missing cells. */
    public DataSource open(DataFiles files, ReadOptions options) {
        source = files.name();
        if (!(model.schema() instanceof Schema.Named named)) {
            return DataSource.ofIndexed(files, options, width);
        }
        given = MissingMarks.of(options).in(named.table().header());
        MissingMarks marks = named.table().marks().with(given);
        DataSource rows = new DataSource(
                files,
                options.toBuilder()
                        .na(marks.missing())
                        .notNa(marks.present())
                        .verbatim(verbatim(named.table()))
                        .build(),
                named.table().header());
        Header header = rows.header();
        if (header != null && !isMadeUp(named.table().header())) {
            leaveOutUnused(rows, header, named.table());
        }
        return rows;
    }

    /** The columns of a table that the model uses. */
    public List<String> columns() {
        return model.schema() instanceof Schema.Named named
                ? named.table().columns().stream().map(Column::name).toList()
                : List.of();
    }

    private static List<String> verbatim(TableSchema table) {
        return table.header().stream()
                .filter(name -> table.marks().rule(name).kind() == ColumnRule.Kind.VERBATIM)
                .toList();
    }

    private void leaveOutUnused(DataSource rows, Header header, TableSchema table) {
        NameIndex names = new NameIndex(header.names());
        Set<String> used = table.columns().stream()
                .map(Column::name)
                .map(names::find)
                .filter(place -> place >= 0)
                .map(header.names()::get)
                .collect(Collectors.toSet());
        // Where none matches, the encoder needs them all to say so.
        if (!used.isEmpty()) {
            Stream.of(table.target(), table.weight())
                    .filter(name -> name != null && purpose != Encoder.Purpose.PREDICT && names.find(name) >= 0)
                    .forEach(name -> used.add(header.names().get(names.find(name))));
            rows.leaveOut(Predicate.not(used::contains));
        }
    }

    /** Scores a chunk. */
    public Scored score(Chunk chunk) {
        if (chunk instanceof Cells cells) {
            return score(cells);
        } else if (terms != null) {
            throw new InputFault(
                    "the model's terms need columns by name, and these rows have no names; give it a table");
        }
        if (!model.schema().offsets().isEmpty()) {
            throw new InputFault("the model needs the column "
                    + Words.quoted(model.schema().offsets().get(0).name())
                    + ", and these rows have no names; give it a table");
        }
        byPosition |= model.schema() instanceof Schema.Named;
        return score(narrow((IndexedChunk) chunk));
    }

    /** Scores rows that have the model's features already. */
    public Scored score(Block features) {
        return score(features, row -> source + ", row " + (scoredRows + row + 1));
    }

    private Scored score(Block features, IntFunction<String> places) {
        Block rows = model.provenance().settings().unitRows()
                ? RowCopier.of(features)
                        .unit(new Slice(features, 0, features.rows()))
                        .block()
                : features;
        double[] margins = new double[Math.multiplyExact(rows.rows(), models.size())];
        double[] ofClass = new double[rows.rows()];
        for (int label = 0; label < models.size(); label++) {
            double[] coefficients = models.get(label).coefficients();
            double[] x = rows instanceof DenseBlock
                    ? Arrays.copyOf(coefficients, Kernels.padded(rows.width()))
                    : coefficients;
            new Slice(rows, 0, rows.rows()).margins(x, models.get(label).intercept(), ofClass);
            rows.addOffsets(0, ofClass.length, ofClass);
            for (int row = 0; row < ofClass.length; row++) {
                margins[row * models.size() + label] = ofClass[row];
            }
        }
        Labels labels = model.labels();
        Block signed =
                labels == null ? rows : labels.signed(rows, model.schema().words());
        for (int row = 0; purpose == Encoder.Purpose.EVALUATE && row < ofClass.length; row++) {
            double target = rows.targets()[row];
            if (labels != null && Double.isNaN(signed.targets()[row]) && !Double.isNaN(target)) {
                throw new InputFault(places.apply(row) + ": the label is "
                        + Labels.spell(target, model.schema().words()) + ", and the model knows "
                        + Words.listed(labels.names()) + "; relabel the rows");
            } else if (!Double.isNaN(target) && rows.weight(row) > 0 && !loss.accepts(target)) {
                throw new InputFault(places.apply(row) + ": " + TargetLandmarks.refusal(target, loss));
            }
        }
        scoredRows += ofClass.length;
        return new Scored(signed, margins);
    }

    /** The margins of one row of the public API, whose column 0 is always the first feature. */
    double[] margins(Row row) {
        return score(row).margins();
    }

    Scored score(Row row) {
        Chunk chunk = RowChunks.of(
                List.of(row),
                row.cells().isPresent(),
                1,
                false,
                model.schema() instanceof Schema.Named named ? named.table().marks() : MissingMarks.USUAL);
        if (chunk instanceof Cells && !(model.schema() instanceof Schema.Named)) {
            throw new InputFault("the model's features have no names; give it rows made by Row.of or Row.sparse");
        }
        return score(chunk instanceof IndexedChunk indexed ? new IndexedChunk(indexed.block(), base) : chunk);
    }

    /** What the margins say of that row. */
    public Prediction prediction(double[] margins, int row) {
        Labels labels = model.labels();
        if (labels == null) {
            double mean = loss.mean(margins[row]);
            overflows += mean == Double.MAX_VALUE ? 1 : 0;
            return new Prediction(mean, Optional.empty());
        }
        if (labels.signs()) {
            return new Prediction(
                    loss.mean(margins[row]), Optional.of(labels.names().get(labels.placeOf(margins[row]))));
        }
        int likeliest = Softmax.likeliest(margins, row * models.size(), models.size());
        return new Prediction(
                probabilities(margins, row)[likeliest],
                Optional.of(labels.names().get(likeliest)));
    }

    /** The probability of each class for that row. */
    public double[] probabilities(double[] margins, int row) {
        double[] ofRow = Arrays.copyOfRange(margins, row * models.size(), (row + 1) * models.size());
        Softmax.probabilities(ofRow, 0, ofRow.length);
        return ofRow;
    }

    private Block narrow(IndexedChunk chunk) {
        Block narrow = chunk.inBase(base, width);
        if (chunk.base() < base || chunk.block().width() + chunk.base() - base > width) {
            ignoredValues += nonzeros(chunk.block()) - nonzeros(narrow);
        }
        return narrow;
    }

    private static int nonzeros(Block block) {
        return Vectors.nonzeros(
                block instanceof DenseBlock dense
                        ? dense.values()
                        : SparseBlock.of(block).values());
    }

    private Scored score(Cells cells) {
        IntFunction<String> places = row -> cells.place(row, "").toString();
        TableSchema table = model.schema() instanceof Schema.Named named ? named.table() : positional(cells.names());
        encoder = encoder != null
                ? encoder
                : new Encoder(table, purpose, !model.levelWeights().isEmpty());
        Cells named = matched(cells, table);
        if (terms == null) {
            return score(encoder.encode(named), places);
        }
        Observations observed = new Observer(table, terms.dates())
                .of(encoder.forTerms(), named, undated, purpose != Encoder.Purpose.SCORE);
        Scored scored = score(terms.encode(observed), places);
        return new Scored(scored.rows(), scored.margins(), observed);
    }

    /** The cells under the model's names, and with the marks that came with them. */
    private Cells matched(Cells cells, TableSchema table) {
        boolean nameless =
                model.schema() instanceof Schema.Named && isMadeUp(cells.names()) != isMadeUp(table.header());
        boolean lacksTarget =
                isMadeUp(cells.names()) && cells.names().size() < table.header().size();
        Cells named = nameless || lacksTarget ? cells.named(namesByPosition(cells, table)) : cells;
        for (String column : verbatim(table)) {
            if ((nameless || lacksTarget)
                    && named.names().indexOf(column) != cells.names().indexOf(column)) {
                throw new InputFault(
                        "the model reads " + Words.quoted(column) + " as it is written, and so needs it by name; give "
                                + cells.source() + " the header of the training file");
            }
        }
        given.apply(named, name -> true);
        return named;
    }

    private static boolean isMadeUp(List<String> names) {
        return !names.isEmpty()
                && names.stream().allMatch(name -> MADE_UP_NAME.matcher(name).matches());
    }

    /** For a model of LIBSVM text: the table's columns in order, and the last as the target where there are more. */
    private TableSchema positional(List<String> names) {
        byPosition = true;
        List<Column> columns = IntStream.range(0, width)
                .mapToObj(j -> new Column(j < names.size() ? names.get(j) : "feature " + (j + base), 0, List.of()))
                .toList();
        String target = names.size() > width ? names.get(names.size() - 1) : "";
        List<String> header = Stream.concat(columns.stream().map(Column::name), Stream.of(target))
                .toList();
        return new TableSchema(header, columns, target, List.of(), null, ReadOptions.Missing.MEAN, MissingMarks.USUAL);
    }

    private List<String> namesByPosition(Cells cells, TableSchema table) {
        byPosition = true;
        List<String> withoutTarget = table.header().stream()
                .filter(name -> !name.equals(table.target()))
                .toList();
        List<String> used = table.columns().stream().map(Column::name).toList();
        return Stream.of(table.header(), withoutTarget, used)
                .filter(names -> names.size() == cells.names().size())
                .findFirst()
                .orElseThrow(() -> new InputFault(
                        cells.source() + " has " + Words.count(cells.names().size(), "column")
                                + " that cannot be matched by name or by position; give it a header with "
                                + Words.listed(used)));
    }

    /** What was ignored or filled in so far. */
    public List<String> notices() {
        List<String> notices = new ArrayList<>(encoder == null ? List.of() : encoder.notices());
        if (byPosition) {
            notices.add(0, "matched the columns to the model's by their position, since one side has no names");
        }
        if (!undated.isEmpty()) {
            notices.add("counted texts that are no dates as missing: " + Words.listed(undated));
        }
        if (overflows > 0) {
            notices.add("the mean overflows in " + Words.count(overflows, "row")
                    + " far outside the training data, and is given as the largest number");
        }
        if (ignoredValues > 0) {
            notices.add("ignored " + Words.count(ignoredValues, "value") + " of features outside the model's indices, "
                    + base + " to " + (width - 1 + base));
        }
        return notices;
    }
}
