package dev.pawl.internal.model;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.input.cells.TargetLandmarks;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * What the targets of some rows hold, as far as the loss cares: labels with their weights, or a number out of range.
 */
public final class TargetTally {
    private final Settings settings;
    private final LossFunction loss;
    private final boolean weighsClasses;
    private final NavigableSet<Double> distinct = new TreeSet<>();

    /** Where weights cannot matter, any number above 0. */
    private final Map<Double, Double> weights = new HashMap<>();

    private long rows;
    private long firstRefused;
    private double refused;
    private double largest;

    /** A tally as plain values, which can cross a network. */
    public record Digest(long rows, Map<Double, Double> weights, long firstRefused, double refused, double largest) {}

    /** A tally of no rows. */
    public TargetTally(Settings settings) {
        this(settings, Losses.of(settings), settings.classWeight().isPresent());
    }

    private TargetTally(Settings settings, LossFunction loss, boolean weighsClasses) {
        this.settings = settings;
        this.loss = loss;
        this.weighsClasses = weighsClasses;
    }

    /** That of some rows, for a tally with that loss, and with class weights or without. */
    public static Digest digest(List<Block> blocks, LossFunction loss, boolean weighsClasses) {
        TargetTally tally = new TargetTally(Settings.builder().build(), loss, weighsClasses);
        blocks.forEach(tally::add);
        Map<Double, Double> weights = tally.distinct.stream()
                .collect(Collectors.toMap(target -> target, target -> tally.weights.getOrDefault(target, 0.0)));
        return new Digest(tally.rows, weights, tally.firstRefused, tally.refused, tally.largest);
    }

    /** Adds the digest of the next rows. */
    public void add(Digest next) {
        next.weights().forEach((target, weight) -> {
            if (distinct.size() <= 2 * Labels.MOST) {
                distinct.add(target);
                weights.merge(target, weight, Double::sum);
            }
        });
        if (firstRefused == 0 && next.firstRefused() > 0) {
            firstRefused = rows + next.firstRefused();
            refused = next.refused();
        }
        largest = Math.max(largest, next.largest());
        rows += next.rows();
    }

    /** Adds rows as they were read. */
    public void add(Block block) {
        if (loss.hasLabels()) {
            addLabels(block);
        }
        boolean demands = !loss.demand().isEmpty();
        for (int row = 0; demands && row < block.rows(); row++) {
            double target = block.targets()[row];
            largest = Math.max(largest, block.weight(row) > 0 ? target : 0);
            if (firstRefused == 0 && !loss.accepts(target)) {
                firstRefused = rows + row + 1;
                refused = target;
            }
        }
        rows += block.rows();
    }

    private void addLabels(Block block) {
        NavigableSet<Double> merged = new TreeSet<>();
        Labels.collect(block, merged);
        merged.stream()
                .limit(Math.max(0, 2L * Labels.MOST + 2 - distinct.size()))
                .forEach(distinct::add);
        if (block.weights() == null && !weighsClasses) {
            merged.stream().filter(distinct::contains).forEach(target -> weights.put(target, 1.0));
            return;
        }
        for (int row = 0; row < block.rows() && distinct.size() <= Labels.MOST; row++) {
            weights.merge(block.targets()[row] + 0.0, block.weight(row), Double::sum);
        }
    }

    /** The rows so far. */
    public long rows() {
        return rows;
    }

    /** Refuses a number that the loss cannot take. */
    public void check(String source) {
        if (firstRefused > 0) {
            throw new InputFault(
                    source + ", line " + firstRefused + " of its rows: " + TargetLandmarks.refusal(refused, loss));
        }
        if (loss.hasLogLink() && largest == 0) {
            throw new InputFault(
                    "every target of " + source + " is 0, so there is no rate to learn; check " + Setting.TARGET);
        }
    }

    /** The labels, of which each has rows with weight. */
    public Labels labels(List<String> words, String source) {
        if (loss.hasClasses()) {
            SortedSet<Double> weighing = new TreeSet<>(distinct);
            weighing.removeIf(target -> distinct.size() <= Labels.MOST && weights.getOrDefault(target, 0.0) == 0);
            return Labels.ofClasses(weighing, words, source);
        }
        Labels labels = Labels.of(distinct, words, settings.positive(), source);
        if (weights.containsValue(0.0)) {
            throw new InputFault("one label of " + source
                    + " has no row with a weight above 0, and the logistic loss needs two; correct the weights");
        }
        return labels;
    }

    /** Those labels with the class weights of the settings, telling of any that names no label. */
    public Labels weighted(Labels labels, List<String> words, Consumer<String> unknown) {
        double[] totals = new double[labels.names().size()];
        Arrays.setAll(totals, k -> weights.getOrDefault(labels.targetOf(k, words), 0.0));
        return settings.classWeight()
                .map(given -> labels.weighted(given, totals, unknown))
                .orElse(labels);
    }
}
