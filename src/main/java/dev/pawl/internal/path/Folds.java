package dev.pawl.internal.path;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Which part each row belongs to, and which parts each fold of a path learns from and is judged on.
 *
 * @param count the number of folds
 * @param timeOrdered whether there is one part more than folds, and each fold learns from the parts before its own
 */
public record Folds(int[] partOfRow, int count, boolean timeOrdered) {
    /** No fold at all: the fit on all rows is the one fold. */
    public static Folds none(int rows) {
        return new Folds(new int[rows], 0, true);
    }

    /** The folds, and the fit on all rows. */
    public int size() {
        return count + 1;
    }

    /** The number of parts. */
    public int parts() {
        return timeOrdered ? count + 1 : count;
    }

    /** The part on which a fold is judged; −1 for the fit on all rows. */
    public int heldOut(int fold) {
        return fold == 0 ? -1 : timeOrdered ? fold : fold - 1;
    }

    /** For each part, 1 where the fold learns from it and 0 otherwise. */
    public double[] learnt(int fold) {
        int heldOut = heldOut(fold);
        double[] shares = new double[parts()];
        for (int part = 0; part < shares.length; part++) {
            shares[part] = heldOut < 0 || part < heldOut || (part > heldOut && !timeOrdered) ? 1 : 0;
        }
        return shares;
    }

    /** For each part, 1 where the fold is judged on it and 0 otherwise. */
    public double[] judged(int fold) {
        return only(heldOut(fold));
    }

    /** For each part, the shares that pick it alone. */
    public double[][] eachPart() {
        return IntStream.range(0, parts()).mapToObj(this::only).toArray(double[][]::new);
    }

    private double[] only(int part) {
        double[] shares = new double[parts()];
        if (part >= 0) {
            shares[part] = 1;
        }
        return shares;
    }

    /** Gives each fold the sum of the parts that it learns from. Nothing is subtracted, so no digit is lost. */
    public <T> List<T> training(List<T> ofParts, BinaryOperator<T> plus) {
        List<T> sums = new ArrayList<>(List.of(ofParts.get(0)));
        for (int part = 1; part < parts(); part++) {
            sums.add(plus.apply(sums.get(part - 1), ofParts.get(part)));
        }
        sums.add(0, sums.remove(parts() - 1));
        if (!timeOrdered) {
            // Place p now holds the parts before part p. From the back, each gets the parts after it.
            sums.add(sums.get(count - 1));
            T after = ofParts.get(count - 1);
            for (int part = count - 2; part > 0; part--) {
                sums.set(part + 1, plus.apply(sums.get(part), after));
                after = plus.apply(after, ofParts.get(part));
            }
            sums.set(1, after);
        }
        return sums;
    }

    /** The parts of each block's rows. */
    public Function<Block, int[]> byBlock(Rows rows) {
        IdentityHashMap<Block, int[]> parts = new IdentityHashMap<>();
        int at = 0;
        for (Block block : rows.blocks()) {
            parts.put(block, Arrays.copyOfRange(partOfRow, at, at + block.rows()));
            at += block.rows();
        }
        return block -> Objects.requireNonNull(parts.get(block));
    }
}
