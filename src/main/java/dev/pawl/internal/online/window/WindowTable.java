package dev.pawl.internal.online.window;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.schema.Census;
import dev.pawl.internal.input.schema.CodedCells;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.Levels;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.SchemaBuilder;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.input.schema.TermRoles;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.wording.Words;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * A window of named rows as a table. Its schema comes from its own rows, by the same rules as a file's. It outlives a
 * refit, which so reads only the cells of the segments that have come.
 */
final class WindowTable {
    private final WindowRows window;
    private final Map<String, WindowLevels> levels = new ConcurrentHashMap<>();

    /** The levels that have rows, of each column whose levels the present survey has needed. */
    private final Map<String, Levels> seen = new ConcurrentHashMap<>();

    private Layout layout = new Layout(List.of());

    /**
     * What the columns hold now.
     *
     * @param places as {@link SchemaBuilder#places}
     */
    record Survey(TableSchema schema, Roles roles, Function<String, int[]> places) {}

    WindowTable(WindowRows window) {
        this.window = window;
    }

    /** The schema of the rows, with those words as its labels. The means that fill missing cells follow the decay. */
    Survey survey(Roles roles, TermRoles terms, List<String> words, Decay decay, List<String> notices) {
        Census census = new Census();
        window.segments().forEach(segment -> census.add(segment.census(roles)));
        seen.clear();
        Survey survey = survey(census, roles, terms, notices);
        levels.keySet().retainAll(seen.keySet());
        seen.clear();
        TableSchema found = survey.schema();
        if (decay.fades() && census.fills(found)) {
            Census decayed = new Census();
            double end = window.end(decay);
            window.segments().forEach(segment -> decayed.add(segment.decayedCensus(roles, decay, end)));
            found = found.filledFrom(decayed);
        }
        return new Survey(
                new TableSchema(
                        found.header(),
                        found.columns(),
                        found.target(),
                        words,
                        found.weight(),
                        found.missing(),
                        found.marks()),
                roles,
                survey.places());
    }

    /**
     * Where a file would be refused for a column, the rows are taken already. Stray words among numbers count as
     * missing; otherwise the column becomes levels, or is left out.
     */
    private Survey survey(Census census, Roles roles, TermRoles terms, List<String> notices) {
        notices.clear();
        SchemaBuilder builder = new SchemaBuilder(census, roles, notices).with(terms);
        Set<Segment> segments = new LinkedHashSet<>(window.segments());
        window.onCores(builder.lookedAt())
                .filter(name -> !seen.containsKey(name))
                .forEach(name -> seen.put(
                        name, levels.computeIfAbsent(name, WindowLevels::new).follow(segments, roles.target())));
        builder.look(name -> Objects.requireNonNull(seen.get(name)));
        try {
            return new Survey(builder.build(), roles, builder::places);
        } catch (Place.Fault fault) {
            String column = fault.place().column();
            long stray = census.dropWords(column);
            if (stray > 0) {
                Survey numeric = survey(census, roles, terms, notices);
                notices.add("counted " + Words.count(stray, "word") + " among the numbers of " + Words.quoted(column)
                        + " as missing");
                return numeric;
            }
            Set<String> text = new HashSet<>(roles.text());
            Set<String> ignored = new HashSet<>(roles.ignored());
            if (!text.add(column) && !ignored.add(column)) {
                throw fault;
            }
            Survey found = survey(
                    census,
                    new Roles(
                            roles.target(),
                            roles.weight(),
                            ignored,
                            text,
                            roles.unnamed(),
                            roles.missing(),
                            roles.marks(),
                            roles.offsets()),
                    terms,
                    notices);
            if (ignored.size() > roles.ignored().size()) {
                notices.add("left out the column " + Words.quoted(column) + ": it has more levels than the limit of "
                        + Limits.FEATURES + " features");
            }
            return found;
        }
    }

    /**
     * Encodes the segments that are new, or all where the layout no longer holds.
     *
     * @param maySpare whether the solver may have columns that no row uses
     * @param targets turns the rows' targets into the solver's, and is equal to another that does the same
     */
    Features encode(Survey survey, boolean maySpare, UnaryOperator<Block> targets) {
        TableSchema table = survey.schema();
        List<Layout.Entry> entries = table.columns().stream()
                .map(column -> column.isText()
                        ? Layout.Entry.of(
                                column, levelsOf(column.name()), survey.places().apply(column.name()), maySpare)
                        : new Layout.Entry(column, null, new int[0], false))
                .toList();
        layout = layout.holds(entries) ? layout : new Layout(entries);
        Map<String, int[]> places = new LinkedHashMap<>();
        entries.stream()
                .filter(entry -> entry.column().isText())
                .forEach(entry -> places.put(entry.column().name(), entry.placesOfCodes()));
        List<String> coded = List.copyOf(places.keySet());
        // The means change with every window, and matter only to a segment that has a missing number.
        List<Double> means = table.columns().stream().map(Column::fill).toList();
        window.onCores(window.segments())
                .forEach(segment -> segment.encode(
                        List.of(layout, targets, segment.census(survey.roles()).fills(table) ? means : List.of()),
                        (chunk, listener) -> targets.apply(
                                new Encoder(table, layout.firsts(), name -> Objects.requireNonNull(places.get(name)))
                                        .encode(
                                                CodedCells.of((Cells) chunk, coded, name -> levelsOf(name)
                                                        .codes(segment)),
                                                listener))));
        return new Features(new Schema.Named(table), null, layout.slots(entries), layout.width(), layout);
    }

    private WindowLevels levelsOf(String column) {
        return Objects.requireNonNull(levels.get(column));
    }
}
