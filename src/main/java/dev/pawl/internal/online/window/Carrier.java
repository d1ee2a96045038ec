package dev.pawl.internal.online.window;

import dev.pawl.internal.input.cells.TextPool;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.LevelNames;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.terms.Levels;
import dev.pawl.internal.terms.Term;
import dev.pawl.internal.terms.Terms;
import dev.pawl.internal.terms.Vocabulary;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Puts the coefficients of one window at their places in the next. A new feature starts from 0. */
public final class Carrier {
    private final int classes;
    private final boolean sameClasses;

    /** The old column of each new one, or −1; null where no column has moved. */
    private final int @Nullable [] places;

    /** Neighbouring features of a schema, with the names of the levels or the words that they stand for. */
    private record Run(int first, int width, List<String> names) {}

    public Carrier(Features from, Features to) {
        Labels labels = to.labels();
        classes = labels == null || labels.signs() ? 1 : labels.names().size();
        sameClasses = classes == 1
                || (from.labels() != null
                        && Objects.requireNonNull(labels)
                                .names()
                                .equals(from.labels().names()));
        places = from.layout().equals(to.layout()) ? null : places(from, to);
    }

    private static int[] places(Features from, Features to) {
        int[] places = new int[to.width()];
        Arrays.fill(places, -1);
        if (from.schema() instanceof Schema.Indexed before && to.schema() instanceof Schema.Indexed after) {
            int shift = after.base() - before.base();
            Arrays.setAll(places, j -> j + shift < before.width() ? j + shift : -1);
        }
        Map<Object, Run> olds = runs(from.schema());
        runs(to.schema()).forEach((key, run) -> {
            Run old = olds.get(key);
            for (int k = 0; old != null && k < run.width(); k++) {
                int place = placeIn(old, run, k);
                places[to.slot(run.first() + k)] = place < 0 ? -1 : from.slot(old.first() + place);
            }
        });
        return places;
    }

    private static int placeIn(Run old, Run run, int place) {
        if (run.names().isEmpty()) {
            return old.names().isEmpty() && old.width() == run.width() ? place : -1;
        }
        TextPool names = LevelNames.of(run.names()).pool();
        return LevelNames.of(old.names()).pool().find(names.array(), names.start(place), names.start(place + 1));
    }

    private static Map<Object, Run> runs(Schema schema) {
        Map<Object, Run> runs = new HashMap<>();
        Terms terms = Terms.of(schema);
        if (terms != null) {
            terms.groups()
                    .forEach(group -> runs.put(
                            group.key(), new Run(group.from(), group.part().width(), names(group.term()))));
            return runs;
        }
        int first = 0;
        for (Column column :
                schema instanceof Schema.Named named ? named.table().columns() : List.<Column>of()) {
            runs.put(column.name(), new Run(first, column.width(), column.levels()));
            first += column.width();
        }
        return runs;
    }

    private static List<String> names(Term term) {
        return term instanceof Levels levels
                ? levels.column().levels()
                : term instanceof Vocabulary words ? words.words() : List.of();
    }

    /** The model in the new columns; null where the classes have changed, so that it must begin afresh. */
    public @Nullable LinearModel carry(LinearModel old) {
        return !sameClasses ? null : places == null ? old : old.on(places);
    }
}
