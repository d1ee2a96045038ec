package dev.pawl.internal.path.kernel;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.data.SparseBlock;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.FeaturePenalties;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.Softmax;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The dual variables of a multinomial ridge, and the model that they give. Row i has a vector αᵢ, its label less some
 * probabilities. The coefficients are x = D·Σ sᵢ·(aᵢ − μ)·αᵢᵀ, where sᵢ = wᵢ/(l2·Σw), with the classes in the SIMD
 * lanes. They are kept without μ, so that a step costs only its row's non-zeros.
 *
 * <p>The intercept asks that Σ sᵢ·αᵢ = 0. It is the multiplier of that, in an augmented Lagrangian.
 */
final class RowDuals {
    private final SparseBlock rows;
    private final int classes;
    private final double l2;
    private final boolean hasIntercept;
    private final RowProx prox;

    /** For each column Dⱼ and μⱼ, and each stored number times its Dⱼ. */
    private final double[] weights;

    private final double[] means;
    private final double[] scaled;

    /** For each row sᵢ, aᵢᵀDμ and (aᵢ − μ)ᵀD(aᵢ − μ); and μᵀDμ. */
    private final double[] shares;

    private final double[] overlaps;
    private final double[] lengths;
    private final double meanLength;
    private final double[] alpha;
    private final ManyKernels.Models x;

    /** For each class μᵀx, Σ sᵢ·αᵢ, and the multiplier. */
    private final double[] meanMargin;

    private final double[] sum;
    private final double[] intercept;

    /** The weight of the augmenting square. */
    private double pull;

    private final double[] margins;
    private final double[] change;
    private final double[] probabilities;

    /** What the last row that was visited added to the objective. */
    double lastValue;

    /** Those of rows whose columns have been measured, with every α at 0. */
    RowDuals(Rows given, Settings settings, Columns columns) {
        BlockBuilder builder = new BlockBuilder();
        for (Block block : given.blocks()) {
            RowCopier copier = RowCopier.of(block);
            IntStream.range(0, block.rows()).forEach(row -> copier.copy(block, row, builder));
        }
        rows = SparseBlock.of(builder.build());
        classes = columns.classes();
        l2 = settings.l2();
        hasIntercept = settings.intercept();
        prox = new RowProx(classes);
        FeaturePenalties terms = FeaturePenalties.of(settings, given.width());
        weights = IntStream.range(0, given.width())
                .mapToDouble(j -> Kernel.weight(terms, j, columns.spread(j, hasIntercept)))
                .toArray();
        means = IntStream.range(0, given.width())
                .mapToDouble(j -> hasIntercept ? columns.moments().mean(j) : 0)
                .toArray();
        meanLength = Vectors.dot(means, Vectors.times(weights, means));
        scaled = new double[rows.values().length];
        shares = IntStream.range(0, count())
                .mapToDouble(i -> rows.weight(i) / (l2 * columns.moments().weight()))
                .toArray();
        overlaps = new double[count()];
        lengths = new double[count()];
        IntStream.range(0, count()).forEach(this::measure);
        alpha = new double[Math.multiplyExact(count(), classes)];
        x = ManyKernels.Models.zeros(given.width(), classes);
        meanMargin = new double[classes];
        sum = new double[classes];
        intercept = new double[classes];
        margins = new double[x.lanes()];
        change = new double[x.lanes()];
        probabilities = new double[classes];
    }

    private void measure(int i) {
        double squares = 0;
        for (int k = rows.starts()[i]; k < rows.starts()[i + 1]; k++) {
            scaled[k] = weights[rows.columns()[k]] * rows.values()[k];
            squares += scaled[k] * rows.values()[k];
            overlaps[i] += scaled[k] * means[rows.columns()[k]];
        }
        lengths[i] = Math.max(0, squares - 2 * overlaps[i] + meanLength);
    }

    int count() {
        return rows.rows();
    }

    /** Takes a model's intercepts, and its residuals as α unless it has no coefficients. */
    void startAt(LinearModel model) {
        ManyKernels.Models warm = ManyKernels.Models.zeros(weights.length, classes);
        for (int j = 0; j < weights.length; j++) {
            System.arraycopy(model.coefficients(), j * classes, warm.values(), j * warm.lanes(), classes);
            for (int k = 0; k < classes; k++) {
                intercept[k] += means[j] * model.coefficients()[j * classes + k];
            }
        }
        Arrays.setAll(intercept, k -> intercept[k] + model.intercept(k));
        for (int i = 0, end = Vectors.isZero(warm.values()) ? 0 : count(); i < end; i++) {
            ManyKernels.BEST.gather(
                    rows.columns(), rows.values(), rows.starts()[i], rows.starts()[i + 1], warm, margins, 0);
            Arrays.setAll(probabilities, k -> margins[k] + model.intercept(k));
            Softmax.probabilities(probabilities, 0, classes);
            findChange(i);
            move(i);
        }
    }

    /** How far a row's α moves its own margins, were it as far from its label as can be. */
    double reach(int i) {
        return shares[i] * lengths[i];
    }

    /** 1 less the probability that α gives the row's label. */
    double residual(int i) {
        return Math.abs(alpha[i * classes + (int) rows.targets()[i]]);
    }

    /** Raises the multiplier, and weighs the square so that it counts about as much as each row's own term. */
    void raiseIntercept() {
        Vectors.add(pull, sum, intercept);
        double response = 0;
        double most = 0;
        for (int i = 0; i < count(); i++) {
            response += shares[i] * residual(i) / (1 + residual(i) * reach(i));
            most += shares[i] / (1 + reach(i));
        }
        pull = hasIntercept ? classes / (response > 0 ? response : most) : 0;
    }

    /** What the intercept's error adds to the gap. */
    double interceptGap() {
        return l2 * pull * Vectors.dot(sum, sum);
    }

    /** Takes a row's exact step, and gives what it added to the gap before, were it orthogonal to the others. */
    double step(int i) {
        ManyKernels.BEST.gather(rows.columns(), rows.values(), rows.starts()[i], rows.starts()[i + 1], x, margins, 0);
        double penalty = 0;
        for (int k = 0; k < classes; k++) {
            double centred = margins[k] - meanMargin[k] + (meanLength - overlaps[i]) * sum[k];
            penalty += centred * alpha[i * classes + k] / 2;
            margins[k] = centred + intercept[k] + pull * sum[k];
            probabilities[k] = margins[k];
        }
        Softmax.probabilities(probabilities, 0, classes);
        int label = (int) rows.targets()[i];
        lastValue = l2 * shares[i] * (penalty - Math.log(Math.max(probabilities[label], Double.MIN_NORMAL)));
        double gap = l2 * shares[i] * reach(i) * findChange(i) / 2;
        double reach = reach(i) + shares[i] * pull;
        for (int k = 0; k < classes; k++) {
            change[k] = margins[k] - reach * alpha[i * classes + k];
        }
        prox.solve(change, label, reach, margins, probabilities);
        findChange(i);
        move(i);
        return gap;
    }

    /** Finds the change that gives a row's α the present probabilities, and gives its square. */
    private double findChange(int i) {
        int label = (int) rows.targets()[i];
        double squares = 0;
        for (int k = 0; k < classes; k++) {
            change[k] = (k == label ? 1 : 0) - probabilities[k] - alpha[i * classes + k];
            squares += change[k] * change[k];
        }
        return squares;
    }

    private void move(int i) {
        for (int k = 0; k < classes; k++) {
            alpha[i * classes + k] += change[k];
            change[k] *= shares[i];
            sum[k] += change[k];
            meanMargin[k] += overlaps[i] * change[k];
        }
        ManyKernels.BEST.scatter(rows.columns(), scaled, rows.starts()[i], rows.starts()[i + 1], x, change, 0);
    }

    LinearModel model() {
        double[] found = new double[(weights.length + 1) * classes];
        for (int j = 0; j < weights.length; j++) {
            for (int k = 0; k < classes; k++) {
                found[j * classes + k] = x.values()[j * x.lanes() + k] - weights[j] * means[j] * sum[k];
            }
        }
        for (int k = 0; k < classes; k++) {
            found[weights.length * classes + k] = intercept[k] + (pull + meanLength) * sum[k] - meanMargin[k];
        }
        return new LinearModel(found, 0, classes);
    }
}
