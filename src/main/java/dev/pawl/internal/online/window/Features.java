package dev.pawl.internal.online.window;

import dev.pawl.api.Settings;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.FeatureFacts;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.problem.Standardising;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the columns of a window's encoded rows stand for.
 *
 * @param slots the column of each of the schema's features; empty where that is its own place
 * @param width the number of columns
 * @param layout is equal for two windows only if each column stands for the same in both
 */
public record Features(Schema schema, @Nullable Labels labels, int[] slots, int width, Object layout) {
    /** Those that are just the schema's. */
    public Features(Schema schema, @Nullable Labels labels) {
        this(schema, labels, new int[0], schema.width(), new Object());
    }

    Features with(@Nullable Labels found) {
        return new Features(schema, found, slots, width, layout);
    }

    int slot(int feature) {
        return slots.length == 0 ? feature : slots[feature];
    }

    /** Settings that are resolved for the schema, for these columns. */
    Settings spread(Settings resolved) {
        double[] units = Standardising.of(resolved).units();
        return slots.length == 0 || units.length == 0
                ? resolved
                : Standardising.withUnits(resolved, Vectors.spread(units, slots, width));
    }

    /** A solution for these columns, as one for the schema. */
    public Solution gather(Solution found) {
        if (slots.length == 0) {
            return found;
        }
        FeatureFacts facts = found.features();
        BitSet unbounded = new BitSet();
        Arrays.stream(facts.unbounded()).forEach(unbounded::set);
        return found.with(
                found.linear().on(slots),
                new FeatureFacts(
                        Vectors.pick(facts.means(), slots),
                        Vectors.pick(facts.spreads(), slots),
                        IntStream.range(0, unbounded.isEmpty() ? 0 : slots.length)
                                .filter(j -> unbounded.get(slots[j]))
                                .toArray(),
                        null));
    }
}
