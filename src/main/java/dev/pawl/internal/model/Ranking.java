package dev.pawl.internal.model;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;

/** The margins of the rows with each of two labels, for the area under the ROC curve. */
final class Ranking {
    private static final int DIGIT_BITS = 11;

    private final Side positives = new Side();
    private final Side negatives = new Side();

    /** Adds rows by the signs of their targets. */
    void add(double[] margins, Block rows) {
        for (int row = 0; row < rows.rows(); row++) {
            double target = rows.targets()[row];
            if (target > 0 || target < 0) {
                (target > 0 ? positives : negatives).add(margins[row], rows.weight(row));
            }
        }
    }

    /** The chance that a positive row outranks a negative one, with ties as half. */
    double auc() {
        positives.sort();
        negatives.sort();
        double pairs = 0;
        double below = 0;
        double through = 0;
        for (int k = 0, lower = 0, notHigher = 0; k < positives.size; k++) {
            for (; lower < negatives.size && negatives.keys[lower] < positives.keys[k]; lower++) {
                below += negatives.weight(lower);
            }
            for (; notHigher < negatives.size && negatives.keys[notHigher] <= positives.keys[k]; notHigher++) {
                through += negatives.weight(notHigher);
            }
            pairs += positives.weight(k) * (below + through) / 2;
        }
        return pairs / (positives.total * negatives.total);
    }

    /** Margins as whole numbers of the same order. A radix sort of millions takes a fifth of the library's time. */
    private static final class Side {
        long[] keys = new long[16];
        int size;
        double total;
        /** Empty while all are 1. */
        private double[] weights = new double[0];

        private boolean sorted;

        void add(double margin, double weight) {
            keys = size < keys.length ? keys : Arrays.copyOf(keys, size + size / 2);
            if (weight != 1 || weights.length > 0) {
                weights = weights.length == 0 ? Vectors.filled(keys.length, 1) : weights;
                weights = size < weights.length ? weights : Arrays.copyOf(weights, keys.length);
                weights[size] = weight;
            }
            long bits = Double.doubleToLongBits(margin + 0.0);
            keys[size++] = bits ^ (bits >> 63 >>> 1);
            total += weight;
            sorted = false;
        }

        double weight(int k) {
            return weights.length == 0 ? 1 : weights[k];
        }

        void sort() {
            long[] spareKeys = new long[sorted ? 0 : keys.length];
            double[] spareWeights = new double[sorted ? 0 : weights.length];
            for (int shift = 0; !sorted && shift < Long.SIZE; shift += DIGIT_BITS) {
                distribute(shift, spareKeys, spareWeights);
                long[] oldKeys = keys;
                double[] oldWeights = weights;
                keys = spareKeys;
                weights = spareWeights;
                spareKeys = oldKeys;
                spareWeights = oldWeights;
            }
            sorted = true;
        }

        private void distribute(int shift, long[] keysOut, double[] weightsOut) {
            int[] next = new int[(1 << DIGIT_BITS) + 1];
            for (int k = 0; k < size; k++) {
                next[digit(keys[k], shift) + 1]++;
            }
            for (int digit = 1; digit < next.length; digit++) {
                next[digit] += next[digit - 1];
            }
            for (int k = 0; k < size; k++) {
                int at = next[digit(keys[k], shift)]++;
                keysOut[at] = keys[k];
                if (weights.length > 0) {
                    weightsOut[at] = weights[k];
                }
            }
        }

        private static int digit(long key, int shift) {
            return (int) ((key ^ Long.MIN_VALUE) >>> shift) & ((1 << DIGIT_BITS) - 1);
        }
    }
}
