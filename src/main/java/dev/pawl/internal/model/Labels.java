package dev.pawl.internal.model;

import dev.pawl.api.ClassWeights;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * The user's labels. A number is spelt as {@link Words#number} does.
 *
 * @param signs whether they are two, the negative and the positive, and the solver sees −1 and +1 and not their places
 * @param factors what multiplies the weight of each one's rows in a fit; empty for none
 */
public record Labels(List<String> names, boolean signs, List<Double> factors) {
    /** The most classes. */
    public static final int MOST = 1000;

    private static final int MOST_NAMED = 9;

    /** The two labels of a loss with one margin. */
    public Labels(String negative, String positive) {
        this(List.of(negative, positive), true, List.of());
    }

    /** The later of two. */
    public String positive() {
        return names.get(1);
    }

    /** The place among the names of a target as the solver sees it. */
    public int placeOf(double target) {
        return signs ? (target > 0 ? 1 : 0) : (int) target;
    }

    /** The classes behind those targets, which are numbers, or places among the words where there are any. */
    static Labels ofClasses(SortedSet<Double> seen, List<String> words, String source) {
        List<String> names = seen.stream().map(target -> spell(target, words)).toList();
        if (names.size() < 2 || names.size() > MOST) {
            throw new InputFault(source
                    + (names.size() < 2
                            ? " has only one label with a weight above 0, " + Words.listed(names)
                                    + "; add rows of another"
                            : " has more than the limit of " + MOST + " labels; merge some, or use "
                                    + Setting.LOSS.as("squared") + " for a number"));
        }
        return new Labels(names, false, List.of());
    }

    /** The same labels with those class weights, where each has rows of that total weight. */
    Labels weighted(ClassWeights weights, double[] totals, Consumer<String> unknown) {
        double[] factors = Vectors.filled(names.size(), 1);
        if (weights.given().isEmpty()) {
            double each = Vectors.sum(totals) / factors.length;
            Arrays.setAll(factors, k -> totals[k] > 0 ? Math.min(each / totals[k], 1e100) : 1);
        }
        weights.given().forEach((given, factor) -> {
            int place = names.contains(given)
                    ? names.indexOf(given)
                    : IntStream.range(0, factors.length)
                            .filter(k -> matches(given, names.get(k)))
                            .findFirst()
                            .orElse(-1);
            if (place < 0) {
                unknown.accept(Setting.CLASS_WEIGHT + " names " + Words.quoted(given) + ", but the labels are "
                        + Words.listed(names));
            } else {
                factors[place] = factor;
            }
        });
        return new Labels(names, signs, Arrays.stream(factors).boxed().toList());
    }

    /** Adds the block's distinct targets to the set, until it has more than any loss takes. */
    static void collect(Block block, SortedSet<Double> seen) {
        double first = Double.NaN;
        double second = Double.NaN;
        for (double target : block.targets()) {
            // A product, since which of two labels comes next is a branch that cannot be predicted.
            if ((target - first) * (target - second) != 0 && seen.size() <= MOST) {
                seen.add(target + 0.0);
                second = first;
                first = target;
            }
        }
    }

    /** The labels behind those targets, which are numbers, or places among the words where there are any. */
    public static Labels of(SortedSet<Double> seen, List<String> words, Optional<String> positive, String source) {
        List<String> names = seen.stream().map(target -> spell(target, words)).toList();
        if (names.size() != 2) {
            String count = names.size() < MOST_NAMED ? Words.count(names.size(), "label") : "many labels";
            throw new InputFault(source + " has " + count + ", "
                    + Words.listed(names.subList(0, Math.min(names.size(), MOST_NAMED - 1)))
                    + ", and the logistic loss needs two; "
                    + (names.size() < 2
                            ? "add rows of the other label"
                            : "use " + Setting.LOSS.as("multinomial") + " for more"
                                    + (words.isEmpty() && seen.first() >= 0 && seen.last() <= 1
                                            ? ", or " + Setting.PROPORTIONS + " for shares"
                                            : "")));
        }
        boolean isFirst =
                positive.map(Texts::clean).filter(names.get(0)::equals).isPresent();
        if (!isFirst && (positive.isEmpty() || matches(positive.get(), names.get(1)))) {
            return new Labels(names.get(0), names.get(1));
        }
        if (!matches(positive.get(), names.get(0))) {
            throw new InputFault(Setting.POSITIVE + " names " + Words.quoted(positive.get()) + ", but the labels of "
                    + source + " are " + Words.listed(names));
        }
        return new Labels(names.get(1), names.get(0));
    }

    /** A target as the user spells it. */
    public static String spell(double target, List<String> words) {
        return words.isEmpty() ? Words.number(target) : words.get((int) target);
    }

    private static boolean matches(String given, String label) {
        return Texts.clean(given).equalsIgnoreCase(label) || number(given) == number(label);
    }

    private static double number(String text) {
        try {
            return Double.parseDouble(text);
        } catch (NumberFormatException e) {
            return Double.NaN;
        }
    }

    /** The target that stands for a label in rows as they were read. */
    double targetOf(int place, List<String> words) {
        return words.isEmpty() ? number(names.get(place)) : words.indexOf(names.get(place));
    }

    /** The block as a fit takes it: {@link #signed}, and with the class weights. */
    public Block learnt(Block block, List<String> words) {
        Block signed = signed(block, words);
        // A label without any weight is no class, and its rows may count as any.
        return weighed(
                signs
                        ? signed
                        : signed.with(
                                Arrays.stream(signed.targets())
                                        .map(target -> Double.isNaN(target) ? 0 : target)
                                        .toArray(),
                                signed.weights()));
    }

    private Block weighed(Block signed) {
        if (factors.isEmpty()) {
            return signed;
        }
        double[] weights = new double[signed.rows()];
        Arrays.setAll(weights, row -> signed.weight(row) * factors.get(placeOf(signed.targets()[row])));
        return signed.with(signed.targets(), weights);
    }

    /** The block with targets as the solver sees them, and NaN for any that is no label. */
    public Block signed(Block block, List<String> words) {
        if (!signs) {
            Map<Double, Integer> places = new HashMap<>();
            IntStream.range(0, names.size()).forEach(k -> places.put(targetOf(k, words), k));
            return block.with(
                    Arrays.stream(block.targets())
                            .map(target -> places.containsKey(target + 0.0) ? places.get(target + 0.0) : Double.NaN)
                            .toArray(),
                    block.weights());
        }
        double plus = targetOf(1, words);
        double minus = targetOf(0, words);
        double[] targets = block.targets();
        if (plus == 1 && minus == -1 && areSigns(targets)) {
            return block;
        }
        double[] signed = new double[targets.length];
        for (int row = 0; row < signed.length; row++) {
            signed[row] = targets[row] == plus ? 1 : targets[row] == minus ? -1 : Double.NaN;
        }
        return block.with(signed, block.weights());
    }

    private static boolean areSigns(double[] targets) {
        for (double target : targets) {
            if (Math.abs(target) != 1) {
                return false;
            }
        }
        return true;
    }
}
