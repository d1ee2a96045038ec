package dev.pawl.internal.online.window;

import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.problem.LinearModel;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Puts the coefficients of one window at their places in the next. A new feature starts from 0. */
public final class Carrier {
    private final int classes;
    private final boolean sameClasses;

    /** The old place of each new column; −1 for a new feature. */
    private final int[] places;

    public Carrier(Schema from, @Nullable Labels fromLabels, ModelOrigin to) {
        Labels labels = to.labels();
        classes = to.classes();
        sameClasses = labels == null
                || labels.signs()
                || (fromLabels != null && labels.names().equals(fromLabels.names()));
        places = new int[to.schema().width()];
        if (from instanceof Schema.Indexed before && to.schema() instanceof Schema.Indexed after) {
            int shift = after.base() - before.base();
            Arrays.setAll(places, j -> j + shift < before.width() ? j + shift : -1);
        } else {
            Map<String, Integer> byName = new HashMap<>();
            List<String> oldNames = from.features();
            IntStream.range(0, oldNames.size()).forEach(j -> byName.put(oldNames.get(j), j));
            List<String> names = to.schema().features();
            Arrays.setAll(places, j -> byName.getOrDefault(names.get(j), -1));
        }
    }

    /** The model in the new columns; null where the classes have changed, so that it must begin afresh. */
    public @Nullable LinearModel carry(LinearModel old) {
        if (!sameClasses) {
            return null;
        }
        return LinearModel.joined(classes, places.length, label -> {
            LinearModel before = old.only(label);
            double[] after = new double[places.length];
            Arrays.setAll(after, j -> places[j] >= 0 ? before.coefficients()[places[j]] : 0);
            return new LinearModel(after, before.intercept());
        });
    }
}
