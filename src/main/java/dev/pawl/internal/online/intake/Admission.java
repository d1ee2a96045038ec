package dev.pawl.internal.online.intake;

import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.NameIndex;
import dev.pawl.internal.input.cells.TargetLandmarks;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.schema.Census;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.schema.Offsets;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.schema.SchemaBuilder;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.terms.DateStyle;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks one batch against a stream's {@link Conventions}, and works out the conventions with the batch in it. */
public final class Admission {
    private final StreamDefinition goal;
    private final LossFunction loss;
    private final Map<String, String> names;
    private final Set<String> numeric;
    private final Set<String> textual;
    private final SortedSet<String> labels = new TreeSet<>(Comparator.<String>comparingDouble(
                    label -> Conventions.isNumber(label) ? Double.parseDouble(label) : Double.POSITIVE_INFINITY)
            .thenComparing(Comparator.naturalOrder()));
    private @Nullable Boolean named;
    private String target;
    private final List<String> notices = new ArrayList<>();
    private final boolean guardsKinds;
    private final Map<String, Long> labelRows;
    private final long rowsBefore;
    private final Clock clock;
    private long rows;

    /**
     * Starts after that many rows from their conventions, which stay as they are.
     *
     * @param guardsKinds whether a word in a column of numbers is refused. That suits only batches which the sender
     *     chose, since it goes by the rows that came together.
     */
    public Admission(StreamDefinition goal, Conventions before, long rowsBefore, boolean guardsKinds) {
        this.rowsBefore = rowsBefore;
        this.clock = before.clock();
        this.labelRows = new HashMap<>(before.labelRows());
        this.guardsKinds = guardsKinds;
        this.goal = goal;
        this.loss = Losses.of(goal.settings());
        this.named = before.named();
        this.target = before.target();
        this.names = new HashMap<>(before.names());
        this.numeric = new HashSet<>(before.numeric());
        this.textual = new HashSet<>(before.textual());
        this.labels.addAll(before.labels());
    }

    /** The conventions so far. Admit nothing more once they are in use. */
    public Conventions conventions() {
        return new Conventions(
                named, target, names, numeric, textual, List.copyOf(labels), Map.copyOf(labelRows), clock);
    }

    /**
     * The chunk with its columns spelt as the stream spells them.
     *
     * @param placeOfRow where a positional row stands, by its number in the batch from 0
     */
    public Chunk admit(Chunk chunk, LongFunction<Place> placeOfRow) {
        boolean table = chunk instanceof Cells;
        if (named != null && named != table) {
            throw new InputFault(
                    table
                            ? "the model learns from features by index, and these rows have names; send LIBSVM text, or make another model"
                            : "the model learns from named columns, and these rows have none; send CSV or NDJSON, or make another model");
        }
        named = table;
        Chunk admitted = chunk instanceof Cells cells ? admitCells(spelt(cells)) : chunk;
        double[] targets =
                chunk instanceof IndexedChunk indexed ? indexed.block().targets() : new double[0];
        for (int row = 0; row < targets.length; row++) {
            long number = rows + row;
            if (!loss.accepts(targets[row])) {
                throw placeOfRow.apply(number).fault(TargetLandmarks.refusal(targets[row], loss));
            } else if (loss.hasLabels()) {
                addLabel(Words.number(targets[row]), row, () -> placeOfRow.apply(number));
            }
        }
        if (!table
                && (goal.columns().offset().isPresent()
                        || goal.columns().exposure().isPresent())) {
            throw new InputFault(
                    "the model needs a column to add to its margin, and these rows have no names; send CSV or NDJSON");
        }
        if (!table && goal.hasTerms()) {
            throw new InputFault("terms need columns by name, and these rows have none; send a table");
        }
        rows += chunk.rows();
        conventions().bothLabels(goal.settings());
        return admitted;
    }

    /** Refuses rows that no target would make fit to be admitted. It settles nothing. */
    public void checkWithoutTargets(Cells given) {
        Cells cells = spelt(given);
        Roles roles = conventions().roles(goal);
        for (int row = 0; roles.weight() != null && row < cells.rows(); row++) {
            Census.weightOf(cells, row, placeOf(cells, roles.weight()));
        }
        roles.offsets().forEach((name, role) -> checkOffsets(cells, name, role, false));
        if (goal.byTime()) {
            RowTimes.of(cells, goal, conventions());
        }
    }

    private Cells spelt(Cells given) {
        List<String> spelt = given.names().stream()
                .map(name -> names.computeIfAbsent(Texts.fold(name), folded -> name))
                .toList();
        if (new HashSet<>(spelt).size() < spelt.size() || names.size() > Limits.COLUMNS) {
            throw new InputFault(
                    names.size() > Limits.COLUMNS
                            ? "the stream has more names than the limit of " + Limits.COLUMNS
                                    + " columns; send wide rows as LIBSVM text"
                            : "two columns differ only in case or spacing, among " + Words.listed(given.names())
                                    + "; rename one");
        }
        return given.named(spelt);
    }

    private Cells admitCells(Cells cells) {
        Roles first = conventions().roles(goal);
        if (target.isEmpty()) {
            target = goal.columns().target().map(conventions()::spelling).orElseGet(() -> lastColumn(cells, first));
        }
        Roles roles = conventions().roles(goal);
        Stream.of(target, roles.weight()).filter(Objects::nonNull).forEach(needed -> placeOf(cells, needed));
        roles.marks().apply(cells, name -> true);
        checkTargets(cells, placeOf(cells, target));
        roles.offsets().forEach((name, role) -> checkOffsets(cells, name, role, true));
        if (guardsKinds) {
            goal.columns().date().forEach(name -> checkDates(cells, name));
            checkKinds(cells, roles);
        }
        return cells;
    }

    /** The place of a column that a batch must have. */
    public static int placeOf(Cells cells, String needed) {
        int place = new NameIndex(cells.names()).find(needed);
        if (place < 0) {
            throw cells.place(0, needed)
                    .fault("the batch lacks this column, and has " + Words.listed(cells.names()) + "; add it");
        }
        return place;
    }

    /** The last column without another role, but for the empty ones that trailing separators make. */
    private String lastColumn(Cells cells, Roles roles) {
        for (int column = cells.names().size() - 1; column >= 0; column--) {
            String name = cells.names().get(column);
            boolean spare = name.equals("column" + (column + 1)) && Cells.isMissing(cells.at(0, column));
            if (spare
                    || roles.ignored().contains(name)
                    || name.equals(roles.weight())
                    || roles.offsets().containsKey(name)) {
                continue;
            }
            if (name.matches("[-+]?[\\d.,]+([eE][-+]?\\d+)?")) {
                throw cells.place(0, name)
                        .fault(
                                "the first line must name the columns, and this looks like data; add a header, or name the column with "
                                        + Setting.TARGET);
            }
            notices.add("the target is the last column, " + Words.quoted(name));
            return name;
        }
        throw cells.place(0, "").fault("the row has no column left to be the target; add one");
    }

    /** What the batch has settled, and the columns of the definition that no row has had so far. */
    public List<String> notices() {
        List<String> unseen = Stream.of(
                        goal.columns().ignore(),
                        goal.columns().text(),
                        goal.columns().verbatim(),
                        goal.columns().number())
                .flatMap(List::stream)
                .filter(name -> !names.containsKey(Texts.fold(name)))
                .toList();
        return unseen.isEmpty()
                ? notices
                : Stream.concat(
                                notices.stream(),
                                Stream.of("the definition names " + Words.listed(unseen)
                                        + ", which no row has had so far"))
                        .toList();
    }

    private void checkTargets(Cells cells, int column) {
        for (int row = 0; row < cells.rows(); row++) {
            double cell = cells.at(row, column);
            int at = row;
            if (Cells.isMissing(cell)) {
                throw cells.place(row, target).fault("the target is missing; give every row one");
            } else if (loss.hasLabels()) {
                addLabel(Conventions.given(cells, row, column), row, () -> cells.place(at, target));
            } else if (Cells.isText(cell)) {
                throw cells.place(row, target)
                        .fault(
                                "the target " + Words.quoted(cells.spell(cell))
                                        + " is not a number; correct it, or use the logistic or the multinomial loss for labels");
            } else if (!loss.accepts(cell)) {
                throw cells.place(row, target).fault(TargetLandmarks.refusal(cell, loss));
            }
        }
    }

    private static void checkDates(Cells cells, String name) {
        int column = new NameIndex(cells.names()).find(name);
        Set<String> read = new HashSet<>(Set.of(""));
        for (int row = 0; column >= 0 && row < cells.rows(); row++) {
            String text = cells.key(row, column);
            if (read.add(text) && !DateStyle.isDate(text)) {
                throw cells.place(row, name)
                        .fault(Words.quoted(text) + " is no date; correct it, or leave the cell empty");
            }
        }
    }

    private void checkOffsets(Cells cells, String name, Column.Role role, boolean withTargets) {
        if (name.equals(Roles.ROW_OFFSET) && !names.containsKey(name)) {
            return;
        }
        ModelOrigin.checkOffsets(goal.settings(), true, false);
        int place = cells.names().indexOf(name);
        for (int row = 0; row < cells.rows(); row++) {
            Offsets.of(cells, row, place, name, role);
            if (withTargets && role == Column.Role.EXPOSURE) {
                Offsets.isUnexposed(cells, row, place, cells.names().indexOf(target));
            }
        }
    }

    private void addLabel(String given, int row, Supplier<Place> place) {
        long number = rowsBefore + rows + row + 1;
        String label = labelRows.containsKey(given) ? given : addNewLabel(given, number, place);
        labelRows.put(label, number);
    }

    /**
     * Gives the label as the stream spells it. Where there is no room for one more, those go that have left the window.
     */
    private String addNewLabel(String label, long number, Supplier<Place> place) {
        if (labels.contains(Conventions.spelt(label, labels))) {
            return Conventions.spelt(label, labels);
        }
        if (labels.size() == (loss.hasClasses() ? Labels.MOST : 2)) {
            labelRows.values().removeIf(last -> last < goal.firstRow(number));
            labels.removeIf(known -> !labelRows.containsKey(known));
        }
        if (labels.size() == Labels.MOST) {
            throw place.get()
                    .fault(Words.quoted(label) + " is one label more than the limit of " + Labels.MOST
                            + "; merge some");
        }
        if (labels.size() == 2 && !loss.hasClasses()) {
            throw place.get()
                    .fault(Words.quoted(label) + " is a third label after " + Words.listed(labels)
                            + ", and the logistic loss takes two in a window; correct it, delete the rows of a stray one or narrow the window past them, or make a model with "
                            + Setting.LOSS.as("multinomial"));
        }
        labels.add(label);
        return label;
    }

    /** A column is what its first values make it, by the rules for files. A column of numbers then takes no word. */
    private void checkKinds(Cells cells, Roles roles) {
        Census census = Census.of(cells, roles);
        Set<String> settled = new HashSet<>(roles.ignored());
        settled.addAll(roles.offsets().keySet());
        for (int column = 0; column < cells.names().size(); column++) {
            String name = cells.names().get(column);
            if (name.equals(target)
                    || settled.contains(name)
                    || roles.text().contains(name)
                    || textual.contains(name)) {
                settled.add(name);
            } else {
                checkKind(cells, column, settled);
            }
        }
        SchemaBuilder rules = new SchemaBuilder(
                census,
                new Roles(target, roles.weight(), settled, Set.of(), Set.of(), roles.missing(), roles.marks()),
                new ArrayList<>());
        rules.look(cells);
        rules.build();
    }

    private void checkKind(Cells cells, int column, Set<String> settled) {
        String name = cells.names().get(column);
        boolean hasNumber = false;
        for (int row = 0; row < cells.rows(); row++) {
            double cell = cells.at(row, column);
            if (Cells.isText(cell) && numeric.contains(name)) {
                throw cells.place(row, name)
                        .fault(Words.quoted(cells.spell(cell))
                                + " is not a number, as the column has been so far; correct it, leave the cell empty, or patch "
                                + Setting.TEXT + " or " + Setting.IGNORE + " to name the column");
            } else if (Cells.isText(cell)) {
                textual.add(name);
                return;
            }
            hasNumber |= !Double.isNaN(cell);
        }
        settled.add(name);
        if (hasNumber) {
            numeric.add(name);
        }
    }
}
