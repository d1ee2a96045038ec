package dev.pawl.internal.model;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Measure;
import dev.pawl.internal.problem.loss.Softmax;
import dev.pawl.internal.terms.Terms;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Measures predictions against their targets, with the rows' weights. Rows without a target are counted apart. */
public final class Quality {
    private final LossFunction loss;
    private final Ranking ranking = new Ranking();
    private final boolean ranks;
    private long rows;
    private long unlabelled;
    private double weight;
    private double squares;
    private double absolutes;
    private final Baseline baseline;
    private double totalLoss;
    private double right;

    /** For each true label, the rows by their predicted one. */
    private long[][] confusion = new long[0][];

    private final Calibration calibration = new Calibration();

    /** A measure that, where it ranks, keeps every margin for the AUC. */
    public Quality(LossFunction loss, boolean ranks) {
        this.loss = loss;
        this.baseline = new Baseline(loss);
        this.ranks = ranks && loss.measures().contains(Measure.AUC);
    }

    /** The quality of a model on the rows that it was fitted to. */
    public static Quality onTraining(FittedModel model, LoadedData data) {
        Quality quality = new Quality(model.function(), true);
        Scorer scorer = new Scorer(model, Encoder.Purpose.PREDICT);
        Terms chosen = data.awaitsTerms() ? Terms.of(model.schema()) : null;
        (chosen == null ? data : data.under(chosen))
                .numeric()
                .blocks()
                .forEach(block -> quality.add(scorer.score(block)));
        return quality;
    }

    /** Adds scored rows. */
    public void add(Scorer.Scored scored) {
        Block block = scored.rows();
        int classes = scored.classes();
        double[] losses = classes > 1 ? new double[0] : losses(scored.margins(), block.targets());
        for (int row = 0; row < block.rows(); row++) {
            if (Double.isNaN(block.targets()[row])) {
                unlabelled++;
            } else if (classes > 1) {
                addClasses(scored.margins(), row * classes, classes, (int) block.targets()[row], block.weight(row));
            } else {
                addMargin(scored.margins()[row], block.targets()[row], losses[row], block.weight(row));
                if (!loss.hasLabels() && block.weight(row) > 0) {
                    baseline.add(
                            scored.margins()[row],
                            loss.hasLogLink() || loss.isOfResidual() ? block.offset(row) : 0,
                            block.targets()[row],
                            block.weight(row));
                }
            }
        }
        if (ranks) {
            ranking.add(scored.margins(), block);
        }
    }

    private double[] losses(double[] margins, double[] targets) {
        int size = Kernels.padded(margins.length);
        double[] values = new double[size];
        loss.evaluate(
                Arrays.copyOf(margins, size), Arrays.copyOf(targets, size), margins.length, values, new double[size]);
        return values;
    }

    private void addClasses(double[] margins, int at, int classes, int label, double rowWeight) {
        int guess = Softmax.likeliest(margins, at, classes);
        addLabel(classes, label, guess, rowWeight);
        if (calibration.takesNext(rowWeight)) {
            calibration.add(loss.mean(Softmax.logOdds(margins, at, classes, guess)), guess == label ? 1 : 0, rowWeight);
        }
        double odds = Softmax.logOdds(margins, at, classes, label);
        add(odds, label, loss.value(odds, label), rowWeight);
    }

    private void addMargin(double margin, double target, double value, double rowWeight) {
        if (loss.hasLabels()) {
            addLabel(2, target > 0 ? 1 : 0, margin > 0 ? 1 : 0, rowWeight);
        }
        if (calibration.takesNext(rowWeight)) {
            calibration.add(loss.mean(margin), loss.hasLabels() ? Math.max(target, 0) : target, rowWeight);
        }
        add(margin, target, value, rowWeight);
    }

    private void addLabel(int classes, int label, int guess, double rowWeight) {
        confusion = confusion.length == classes ? confusion : new long[classes][classes];
        confusion[label][guess]++;
        right += label == guess ? rowWeight : 0;
    }

    /** For each true label, the rows by their predicted one; empty where the target is a number. */
    public List<List<Long>> confusion() {
        return Arrays.stream(confusion)
                .map(counts -> Arrays.stream(counts).boxed().toList())
                .toList();
    }

    /** What was observed against what was predicted. */
    public Calibration calibration() {
        return calibration;
    }

    private void add(double margin, double target, double value, double rowWeight) {
        rows++;
        if (rowWeight == 0) {
            return;
        }
        weight += rowWeight;
        totalLoss += rowWeight * value;
        if (!loss.hasLabels()) {
            double miss = loss.mean(margin) - target;
            squares += rowWeight * miss * miss;
            absolutes += rowWeight * Math.abs(miss);
        }
    }

    /** The rows with a target. */
    public long rows() {
        return rows;
    }

    /** The rows without one. */
    public long unlabelled() {
        return unlabelled;
    }

    /** The measures by name. One that the rows do not define, such as r² of a constant target, is NaN. */
    public Map<String, Double> measures() {
        Map<String, Double> measures = new LinkedHashMap<>();
        for (Measure measure : loss.measures()) {
            if (ranks || measure != Measure.AUC) {
                measures.put(measure.field(), of(measure));
            }
        }
        return measures;
    }

    /** One of the measures. */
    public double of(Measure measure) {
        return switch (measure) {
            case RMSE -> Math.sqrt(squares / weight);
            case MAE -> absolutes / weight;
            case R2 -> 1 - squares / baseline.squares();
            case LOG_LOSS, HUBER -> totalLoss / weight;
            case DEVIANCE -> 2 * totalLoss / weight;
            case D2 -> 1 - totalLoss / baseline.loss();
            case ACCURACY -> right / weight;
            case AUC -> ranking.auc();
        };
    }
}
