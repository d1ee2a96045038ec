package dev.pawl.internal.online.intake;

import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.cells.Spelt;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.TermRoles;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the rows of a stream so far have settled, and later rows must keep to. Checking a batch against it before the
 * batch is stored is what keeps one bad row from spoiling every window that would hold it.
 *
 * @param named whether rows are those of a table; null before the first
 * @param target the name of a table's target; "" before the first
 * @param names each column's first spelling, by its name without case or spacing
 * @param numeric the columns whose first values were numbers, and {@code textual} those whose first were words
 * @param labels where the loss has labels, those seen so far, in order
 * @param labelRows the last row of each, by which one that has left the window can make room
 */
public record Conventions(
        @Nullable Boolean named,
        String target,
        Map<String, String> names,
        Set<String> numeric,
        Set<String> textual,
        List<String> labels,
        Map<String, Long> labelRows,
        Clock clock) {
    /** Those of a stream without rows. */
    public static final Conventions NONE =
            new Conventions(null, "", Map.of(), Set.of(), Set.of(), List.of(), Map.of(), Clock.NONE);

    /** The roles of the columns, under the spellings of this stream. */
    public Roles roles(StreamDefinition goal) {
        ReadOptions options = goal.columns();
        Function<List<String>, Set<String>> spelt =
                given -> given.stream().map(this::spelling).collect(Collectors.toSet());
        Map<String, Column.Role> offsets = new HashMap<>(Map.of(Roles.ROW_OFFSET, Column.Role.OFFSET));
        options.offset().ifPresent(name -> offsets.put(spelling(name), Column.Role.OFFSET));
        options.exposure().ifPresent(name -> offsets.put(spelling(name), Column.Role.EXPOSURE));
        // A blank first name stands over row names, unless no column has a name.
        Set<String> unnamed = target.matches("column\\d+") ? Set.of() : Set.of("column1");
        return new Roles(
                target,
                options.weight().map(this::spelling).orElse(null),
                spelt.apply(Stream.of(options.ignore().stream(), options.time().stream(), Stream.ofNullable(goal.id()))
                        .flatMap(given -> given)
                        .toList()),
                spelt.apply(Stream.of(options.text(), options.verbatim(), options.date(), options.words())
                        .flatMap(List::stream)
                        .toList()),
                unnamed,
                ReadOptions.Missing.MEAN,
                MissingMarks.of(options).with(rulesOfLike(options)).in(List.copyOf(names.values())),
                offsets);
    }

    /** A file's columns may have had units, which a stream does not find by itself. */
    private static MissingMarks rulesOfLike(ReadOptions options) {
        Schema.Named like = TermRoles.like(options);
        return like == null
                ? MissingMarks.USUAL
                : new MissingMarks(List.of(), List.of(), like.table().marks().columns());
    }

    /** Those of a stream without rows. If it learns like a model, it has that model's columns already. */
    public static Conventions first(StreamDefinition goal) {
        Schema.Named like = TermRoles.like(goal.columns());
        List<Column> columns = like == null ? List.of() : like.table().columns();
        return new Conventions(
                goal.columns().like().map(model -> like != null).orElse(null),
                "",
                columns.stream()
                        .collect(Collectors.toMap(
                                column -> Texts.fold(column.name()), Column::name, (first, second) -> first)),
                columns.stream()
                        .filter(column -> !column.isText() && column.width() > 0)
                        .map(Column::name)
                        .collect(Collectors.toSet()),
                Set.of(),
                List.of(),
                Map.of(),
                Clock.NONE);
    }

    /** The columns so far, as the header of a table. */
    public Header header() {
        return new Header(
                "the stream", List.copyOf(new TreeSet<>(names.values())), Set.of(), names.size(), Set.of(), Set.of());
    }

    /** Refuses changed options that the rows so far cannot honour. */
    public void check(StreamDefinition goal) {
        Roles roles = roles(goal);
        if (Boolean.FALSE.equals(named)
                && (goal.hasTerms()
                        || !(roles.ignored().isEmpty() && roles.text().isEmpty()))) {
            throw new InputFault("the model's features have no names; leave out " + Setting.IGNORE + ", " + Setting.TEXT
                    + " and any other field that names a column");
        } else if (!target.isEmpty() && roles.ignored().contains(target)) {
            throw new InputFault(Words.quoted(target) + " is the target; take it out of " + Setting.IGNORE
                    + ", and give it no other role");
        }
    }

    /** A column's name as the stream spells it. */
    public String spelling(String name) {
        return names.getOrDefault(Texts.fold(name), name);
    }

    /** The labels where they are words, as a schema lists them; empty where they are numbers. */
    public List<String> words() {
        return labels.stream().allMatch(Conventions::isNumber) ? List.of() : labels;
    }

    /** The same, where those are the labels that rows still have, with the last row of each. */
    public Conventions withLabels(Map<String, Long> lastRows) {
        return new Conventions(
                named,
                target,
                names,
                numeric,
                textual,
                labels.stream().filter(lastRows::containsKey).toList(),
                Map.copyOf(lastRows),
                clock);
    }

    public Conventions with(Clock later) {
        return new Conventions(named, target, names, numeric, textual, labels, labelRows, later);
    }

    /** The label of a row that the stream has taken. */
    public String label(Chunk chunk, int row) {
        if (chunk instanceof IndexedChunk indexed) {
            return Words.number(indexed.block().targets()[row]);
        }
        Cells cells = (Cells) chunk;
        return spelt(given(cells, row, cells.names().indexOf(target)), labels);
    }

    /** A cell as a label. */
    static String given(Cells cells, int row, int column) {
        double cell = cells.at(row, column);
        return Spelt.isCrowded(cell) ? cells.key(row, column) : cells.spell(cell);
    }

    /** A label as those spell it: each program has its own case for true and false. */
    static String spelt(String label, Collection<String> known) {
        return label.equalsIgnoreCase("true") || label.equalsIgnoreCase("false")
                ? known.stream().filter(label::equalsIgnoreCase).findFirst().orElse(label)
                : label;
    }

    /** Both labels of a loss that takes two, once both have come. */
    public Optional<Labels> bothLabels(Settings settings) {
        if (labels.size() < 2 || Losses.of(settings).hasClasses()) {
            return Optional.empty();
        }
        return Optional.of(Labels.of(new TreeSet<>(List.of(0.0, 1.0)), labels, settings.positive(), "the stream"));
    }

    /** Whether a label is a number, as {@link Words#number} spells it. A longer row of digits is a key. */
    public static boolean isNumber(String label) {
        return label.matches("-?\\d{1,15}(\\.\\d+(E-?\\d+)?)?");
    }

    /** A label goes back as the number that it was, where it was one. */
    public static Object asJson(String label) {
        if (!isNumber(label)) {
            return label;
        }
        return label.contains(".") ? (Object) Double.valueOf(label) : (Object) Long.valueOf(label);
    }

    /** As JSON, for the store. */
    public Json json() {
        return new Json()
                .put("named", named)
                .put("target", target)
                .put("names", names.values())
                .put("numeric", numeric)
                .put("textual", textual)
                .put("labels", labels)
                .put("labelRows", labels.stream().map(labelRows::get).toList())
                .put("clock", clock.equals(Clock.NONE) ? null : clock.json());
    }

    /** From that JSON, for a stream with that last row, which stands for any label's that was not stored. */
    public static Conventions of(Fields fields, long lastRow) {
        List<String> labels = fields.texts("labels");
        double[] rows = fields.has("labelRows") ? fields.numbers("labelRows") : new double[0];
        return new Conventions(
                fields.has("named") ? fields.truth("named") : null,
                fields.text("target"),
                fields.texts("names").stream()
                        .collect(Collectors.toMap(Texts::fold, name -> name, (first, second) -> first)),
                Set.copyOf(fields.texts("numeric")),
                Set.copyOf(fields.texts("textual")),
                labels,
                IntStream.range(0, labels.size())
                        .boxed()
                        .collect(Collectors.toMap(labels::get, k -> k < rows.length ? (long) rows[k] : lastRow)),
                fields.has("clock") ? Clock.of(fields.object("clock")) : Clock.NONE);
    }
}
