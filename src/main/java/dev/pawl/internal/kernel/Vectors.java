package dev.pawl.internal.kernel;

import java.util.Arrays;
import java.util.SplittableRandom;

/** Arithmetic on whole vectors, for code outside the inner loops. */
public final class Vectors {
    private Vectors() {}

    /**
     * The soft threshold, sign(v)·max(|v| − t, 0). It has no branch to mispredict and avoids {@code Math.max}, whose
     * care for NaN and −0 costs several instructions.
     */
    public static double soft(double value, double threshold) {
        double above = value - threshold;
        double below = value + threshold;
        return 0.5 * ((above + Math.abs(above)) + (below - Math.abs(below)));
    }

    /** aᵀb over the length of a. */
    public static double dot(double[] a, double[] b) {
        return Kernels.BEST.dot(a, 0, b, 0, a.length);
    }

    /** The sum of all places. */
    public static double sum(double[] a) {
        double even = 0;
        double odd = 0;
        for (int j = 1; j < a.length; j += 2) {
            even += a[j - 1];
            odd += a[j];
        }
        return even + odd + (a.length % 2 == 1 ? a[a.length - 1] : 0);
    }

    /** y += factor·a, as far as both reach. */
    public static void add(double factor, double[] a, double[] y) {
        Kernels.BEST.axpy(factor, a, 0, y, 0, Math.min(a.length, y.length));
    }

    /** A new vector, base + factor·a. */
    public static double[] plus(double[] base, double factor, double[] a) {
        double[] sum = base.clone();
        add(factor, a, sum);
        return sum;
    }

    /** A new vector, factor·a. */
    public static double[] times(double factor, double[] a) {
        double[] product = new double[a.length];
        add(factor, a, product);
        return product;
    }

    /** A new vector, a∘b over the length of a. */
    public static double[] times(double[] a, double[] b) {
        double[] product = new double[a.length];
        for (int j = 0; j < a.length; j++) {
            product[j] = a[j] * b[j];
        }
        return product;
    }

    /** A new vector of those places. */
    public static double[] pick(double[] a, int[] places) {
        double[] picked = new double[places.length];
        for (int k = 0; k < places.length; k++) {
            picked[k] = a[places[k]];
        }
        return picked;
    }

    /** A new vector of that length with the values at those places: the reverse of {@link #pick}. */
    public static double[] spread(double[] values, int[] places, int length) {
        double[] wide = new double[length];
        for (int k = 0; k < places.length; k++) {
            wide[places[k]] = values[k];
        }
        return wide;
    }

    /** The number of places that are not 0. */
    public static int nonzeros(double[] a) {
        int count = 0;
        for (double value : a) {
            count += value == 0 ? 0 : 1;
        }
        return count;
    }

    /** The places of at most that many non-zeros, the largest in size first. */
    public static int[] largest(double[] a, int most) {
        // The largest so far, in order. Few places are large enough to enter, so insertion beats a heap.
        int[] kept = new int[Math.min(most, a.length) + 1];
        int count = 0;
        double least = 0;
        for (int j = 0; j < a.length; j++) {
            if (Math.abs(a[j]) > least) {
                int at = count;
                for (; at > 0 && Math.abs(a[kept[at - 1]]) < Math.abs(a[j]); at--) {
                    kept[at] = kept[at - 1];
                }
                kept[at] = j;
                count = Math.min(count + 1, most);
                least = count == most && most > 0 ? Math.abs(a[kept[count - 1]]) : 0;
            }
        }
        return Arrays.copyOf(kept, count);
    }

    /** Whether every place is 0. */
    public static boolean isZero(double[] a) {
        for (double value : a) {
            if (value != 0) {
                return false;
            }
        }
        return true;
    }

    /** A new vector whose every place is the value. */
    public static double[] filled(int length, double value) {
        double[] vector = new double[length];
        Arrays.fill(vector, value);
        return vector;
    }

    /** The numbers below that count in a random order, by Fisher and Yates's shuffle. */
    public static int[] permutation(int count, SplittableRandom random) {
        int[] order = new int[count];
        for (int k = 0; k < count; k++) {
            int other = random.nextInt(k + 1);
            order[k] = order[other];
            order[other] = k;
        }
        return order;
    }

    /** One step of that shuffle: swaps a random card of those from {@code next} on into that place, and returns it. */
    public static int draw(int[] cards, int next, int end, SplittableRandom random) {
        int other = random.nextInt(next, end);
        int card = cards[other];
        cards[other] = cards[next];
        cards[next] = card;
        return card;
    }
}
