package dev.pawl.internal.terms;

import dev.pawl.internal.input.cells.Variable;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.InputFault;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Values of a variable that stand for all others: every distinct one where they are few, and otherwise quantiles. They
 * are learnt without the target.
 *
 * @param values rising
 * @param counts the rows that are nearest to each, and last those whose cell is missing
 */
public record Knots(double[] values, double[] counts) {
    /**
     * A value is wild if it is this many times the range of all others from them, where those lack this share at each
     * end.
     */
    static final double WILD = 3;

    private static final double TAIL = 0.005;

    /** At most that many for those rows, and the two ends of a period. */
    static Knots of(Observations rows, Variable variable, int most) {
        Knots all = rows.keep(variable, Knots.class, () -> distinct(rows.values(variable)));
        int[] tame = all.tameRange();
        double[] values = all.quantiles(tame[0], tame[1], most);
        Knots knots = new Knots(values, new double[values.length + 1]);
        for (int k = 0; k < all.size(); k++) {
            knots.counts[knots.nearest(all.values[k])] += all.counts[k];
        }
        knots.counts[values.length] = all.counts[all.size()];
        return knots;
    }

    private static Knots distinct(double[] cells) {
        double[] sorted = cells.clone();
        Arrays.sort(sorted);
        double[] counts = new double[sorted.length + 1];
        int size = 0;
        int at = 0;
        for (; at < sorted.length && !Double.isNaN(sorted[at]); at++) {
            size += size == 0 || sorted[at] != sorted[size - 1] ? 1 : 0;
            sorted[size - 1] = sorted[at] + 0.0;
            counts[size - 1]++;
        }
        counts[size] = sorted.length - at;
        return new Knots(Arrays.copyOf(sorted, size), Arrays.copyOf(counts, size + 1));
    }

    /**
     * The places from the first value that is not wild to after the last. Where nearly all rows agree, values count.
     */
    private int[] tameRange() {
        if (size() < 3) {
            return new int[] {0, size()};
        }
        double tail = Math.ceil(TAIL * present());
        int low = rank(tail);
        int high = rank(present() - 1 - tail);
        int from = low < high ? low : 1;
        int to = low < high ? high : size() - 2;
        double reach = from < to ? WILD * (values[to] - values[from]) : Double.POSITIVE_INFINITY;
        return new int[] {
            (int) Arrays.stream(values).filter(x -> x < values[from] - reach).count(),
            (int) Arrays.stream(values).filter(x -> x <= values[to] + reach).count()
        };
    }

    /** The place of the row that has that many before it. */
    private int rank(double before) {
        int place = 0;
        for (double below = counts[0]; below <= before && place < size() - 1; below += counts[place]) {
            place++;
        }
        return place;
    }

    /** No value counts for more than one knot's share, so a common one leaves the other knots to the rest. */
    private double[] quantiles(int from, int to, int most) {
        if (to - from <= most) {
            return Arrays.copyOfRange(values, from, to);
        }
        double share = Double.POSITIVE_INFINITY;
        for (int round = 0; round < 12; round++) {
            double total = 0;
            for (int k = from + 1; k < to; k++) {
                total += Math.min(counts[k], share);
            }
            share = total / (most - 1);
        }
        DoubleStream.Builder chosen = DoubleStream.builder().add(values[from]);
        double below = 0;
        for (int k = from + 1, taken = 1; k < to - 1 && taken < most - 1; k++) {
            below += Math.min(counts[k], share);
            if (below >= taken * share) {
                chosen.add(values[k]);
                taken++;
            }
        }
        return chosen.add(values[to - 1]).build().toArray();
    }

    /** These with one more at each end of a period that has none. */
    Knots spanning(double from, double to) {
        int first = values[0] > from ? 1 : 0;
        double[] wider = new double[first + size() + 1];
        double[] widerCounts = new double[wider.length + 1];
        wider[0] = from;
        System.arraycopy(values, 0, wider, first, size());
        System.arraycopy(counts, 0, widerCounts, first, size());
        wider[wider.length - 1] = to;
        widerCounts[wider.length] = counts[size()];
        return new Knots(wider, widerCounts);
    }

    public int size() {
        return values.length;
    }

    /** The rows that have a value. */
    double present() {
        return Arrays.stream(counts, 0, size()).sum();
    }

    public boolean hasMissing() {
        return counts[size()] > 0;
    }

    /** The place of the middle row's. */
    int median() {
        return rank(present() / 2);
    }

    /** The last place whose value is no more than that; −1 where there is none. */
    static int below(double[] rising, double value) {
        int found = Arrays.binarySearch(rising, value + 0.0);
        return found >= 0 ? found : -found - 2;
    }

    /** Where the values nearest to one knot end, and those nearest to the next begin. */
    double edge(int knot) {
        return values[knot] / 2 + values[knot + 1] / 2;
    }

    /** The place of the knot that is nearest to a number. */
    int nearest(double value) {
        int below = below(values, value);
        return below < 0 ? 0 : below < size() - 1 && value >= edge(below) ? below + 1 : below;
    }

    Json json() {
        return new Json().put("knots", values).put("counts", counts);
    }

    static Knots read(Fields fields) {
        Knots knots = new Knots(fields.numbers("knots"), fields.numbers("counts"));
        if (knots.size() < 1
                || knots.size() > Curve.MOST_KNOTS
                || knots.counts.length != knots.size() + 1
                || Arrays.stream(knots.counts).anyMatch(count -> count < 0)
                || !(knots.present() > 0)
                || IntStream.range(1, knots.size()).anyMatch(k -> knots.values[k] <= knots.values[k - 1])) {
            throw new InputFault("a term's knots must rise, and each have a count");
        }
        return knots;
    }
}
