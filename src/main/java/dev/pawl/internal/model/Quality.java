package dev.pawl.internal.model;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Measure;
import dev.pawl.internal.problem.loss.Softmax;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Measures predictions against their targets, with the rows' weights. Rows without a target are counted apart. */
public final class Quality {
    private final LossFunction loss;
    private final List<Ranked> ranked = new ArrayList<>();
    private final boolean ranks;
    private long rows;
    private long unlabelled;
    private double weight;
    private double squares;
    private double absolutes;
    private double targetMean;
    private double targetSpread;
    private double totalLoss;
    private double right;

    /** Under a log link, the summed loss of one margin for all rows, from which that of the best constant follows. */
    private double referenceLoss;

    private double reference = Double.NaN;

    /** For each true label, the rows by their predicted one. */
    private long[][] confusion = new long[0][];

    private final Calibration calibration = new Calibration();

    private record Ranked(double[] margins, double[] targets, double @Nullable [] weights) {}

    /** A measure that, where it ranks, keeps every margin for the AUC. */
    public Quality(LossFunction loss, boolean ranks) {
        this.loss = loss;
        this.ranks = ranks && loss.measures().contains(Measure.AUC);
    }

    /** The quality of a model on the rows that it was fitted to. */
    public static Quality onTraining(FittedModel model, LoadedData data) {
        Quality quality = new Quality(model.function(), true);
        Scorer scorer = new Scorer(model, Encoder.Purpose.PREDICT);
        data.numeric().blocks().forEach(block -> quality.add(scorer.score(block)));
        return quality;
    }

    /** Adds scored rows. */
    public void add(Scorer.Scored scored) {
        Block block = scored.rows();
        for (int row = 0; row < block.rows(); row++) {
            double target = block.targets()[row];
            int classes = scored.classes();
            if (Double.isNaN(target)) {
                unlabelled++;
            } else if (classes > 1) {
                int guess = Softmax.likeliest(scored.margins(), row * classes, classes);
                double sureness = loss.mean(Softmax.logOdds(scored.margins(), row * classes, classes, guess));
                addLabel(classes, (int) target, guess, block.weight(row));
                calibration.add(sureness, guess == target ? 1 : 0, block.weight(row));
                add(Softmax.logOdds(scored.margins(), row * classes, classes, (int) target), target, block.weight(row));
            } else {
                double margin = scored.margins()[row];
                if (loss.hasLabels()) {
                    addLabel(2, target > 0 ? 1 : 0, margin > 0 ? 1 : 0, block.weight(row));
                }
                calibration.add(loss.mean(margin), loss.hasLabels() ? Math.max(target, 0) : target, block.weight(row));
                add(margin, target, block.weight(row));
            }
        }
        if (ranks) {
            ranked.add(new Ranked(scored.margins(), block.targets(), block.weights()));
        }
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

    private void add(double margin, double target, double rowWeight) {
        rows++;
        if (rowWeight == 0) {
            return;
        }
        weight += rowWeight;
        totalLoss += rowWeight * loss.value(margin, target);
        if (loss.hasLogLink()) {
            reference = Double.isNaN(reference) ? margin : reference;
            referenceLoss += rowWeight * loss.value(reference, target);
        }
        if (!loss.hasLabels()) {
            double miss = loss.mean(margin) - target;
            squares += rowWeight * miss * miss;
            absolutes += rowWeight * Math.abs(miss);
            double surprise = target - targetMean;
            targetMean += surprise * rowWeight / weight;
            targetSpread += rowWeight * surprise * (target - targetMean);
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
            case R2 -> targetSpread > 0 ? 1 - squares / targetSpread : Double.NaN;
            case LOG_LOSS, HUBER -> totalLoss / weight;
            case DEVIANCE -> 2 * totalLoss / weight;
            // A deviance is linear in the target but for a term that no margin changes.
            case D2 ->
                targetSpread > 0
                        ? 1 - totalLoss / (referenceLoss - weight * loss.value(reference, targetMean))
                        : Double.NaN;
            case ACCURACY -> right / weight;
            case AUC -> auc();
        };
    }

    /** The chance that a positive row outranks a negative one, with ties as half. */
    private double auc() {
        double[] sorted = ranked.stream()
                .flatMapToDouble(part -> Arrays.stream(part.margins()))
                .map(margin -> margin + 0.0)
                .toArray();
        Arrays.sort(sorted);
        double[] positives = new double[sorted.length];
        double[] negatives = new double[sorted.length];
        for (Ranked part : ranked) {
            for (int row = 0; row < part.margins().length; row++) {
                // Equal margins are found at one and the same place.
                int place = Arrays.binarySearch(sorted, part.margins()[row] + 0.0);
                double rowWeight = part.weights() == null ? 1 : part.weights()[row];
                positives[place] += part.targets()[row] > 0 ? rowWeight : 0;
                negatives[place] += part.targets()[row] < 0 ? rowWeight : 0;
            }
        }
        double below = 0;
        double above = 0;
        double pairs = 0;
        for (int place = 0; place < sorted.length; place++) {
            pairs += positives[place] * (below + negatives[place] / 2);
            below += negatives[place];
            above += positives[place];
        }
        return pairs / (below * above);
    }
}
