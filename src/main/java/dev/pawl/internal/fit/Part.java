package dev.pawl.internal.fit;

import dev.pawl.api.Loss;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.problem.Line;
import dev.pawl.internal.problem.Summary;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.Evaluate;
import dev.pawl.internal.shard.Shard;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Some rows of a cross-validation.
 *
 * @param summary under the squared loss on few columns, their sums, from which a whole path is solved without a pass
 */
record Part(Rows rows, @Nullable Summary summary) {
    static Part of(Rows rows, boolean summarise) {
        return new Part(rows, summarise ? Summary.of(rows.slices(), rows.width()) : null);
    }

    /** The rows of all those parts, which are shared and not copied. Their Gram matrices add. */
    static Part union(List<Part> parts) {
        List<Block> blocks =
                parts.stream().flatMap(part -> part.rows.blocks().stream()).toList();
        Summary sum = parts.stream()
                .map(Part::summary)
                .filter(Objects::nonNull)
                .reduce(Summary::plus)
                .orElse(null);
        return new Part(new Rows(blocks, parts.get(0).rows.width()), sum);
    }

    /** Σ wᵢ. */
    double weight() {
        double[] scratch = new double[Slice.MAX_ROWS];
        return rows.slices().stream()
                .mapToDouble(slice -> slice.sum(slice.weights(scratch)))
                .sum();
    }

    /** What a pass over these rows finds for a model in the user's units. */
    Sums sumsAt(Line model, Loss loss) {
        Line padded =
                new Line(Arrays.copyOf(model.coefficients(), Kernels.padded(rows.width() + 1)), model.intercept());
        if (summary != null) {
            return summary.sumsAt(padded, 0);
        }
        return new Evaluate(new Anchor(1, loss, padded, 0), 0, new Evaluate.Wants(false, false, false), null)
                .run(new Shard(rows.slices(), rows.width()));
    }
}
