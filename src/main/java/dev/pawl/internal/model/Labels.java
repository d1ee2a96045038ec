package dev.pawl.internal.model;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.List;
import java.util.Optional;
import java.util.SortedSet;

/** The user's two labels under the logistic loss. A number is spelt as {@link Words#number} does. */
public record Labels(String negative, String positive) {
    private static final int MOST_NAMED = 9;

    /** Adds the block's distinct targets to the set, until it has enough for any message. */
    public static void collect(Block block, SortedSet<Double> seen) {
        double first = Double.NaN;
        double second = Double.NaN;
        for (double target : block.targets()) {
            // A product, since which of two labels comes next is a branch that cannot be predicted.
            if ((target - first) * (target - second) != 0 && seen.size() < MOST_NAMED) {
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
                            : "merge or drop some, or use " + Setting.LOSS.as("squared")));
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

    /** The block with targets of +1 for the positive label, −1 for the negative, and NaN for any other. */
    public Block signed(Block block, List<String> words) {
        double plus = words.isEmpty() ? number(positive) : words.indexOf(positive);
        double minus = words.isEmpty() ? number(negative) : words.indexOf(negative);
        double[] targets = block.targets();
        if (plus == 1 && minus == -1 && areSigns(targets)) {
            return block;
        }
        double[] signs = new double[targets.length];
        for (int row = 0; row < signs.length; row++) {
            signs[row] = targets[row] == plus ? 1 : targets[row] == minus ? -1 : Double.NaN;
        }
        return block.with(signs, block.weights());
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
