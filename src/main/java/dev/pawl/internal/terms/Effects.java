package dev.pawl.internal.terms;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.LinearModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A margin of one class as its intercept plus an effect of each term, which is how a model is shown and explained. An
 * effect is told from its term's mean. What a pair does along one of its variables alone goes to that variable's own
 * term, as in a functional analysis of variance, so a curve tells the whole of its column, and a pair only what the two
 * do together. Neither changes any sum.
 */
public final class Effects {
    /** Rounds of taking the means of a grid's rows and columns in turn. Correlated variables need many. */
    private static final int ROUNDS = 50;

    private final Terms terms;
    private final double[] x;
    private final double[] means;
    private final List<Transfer> transfers = new ArrayList<>();
    private final double intercept;
    private final int[] termOfFeature;

    /** What goes from a pair to the term of one of its variables, by the cells of that axis. */
    private record Transfer(int from, int to, Axis axis, double[] ofCells) {}

    /** Those of a model of one margin. */
    public Effects(Terms terms, LinearModel model) {
        this.terms = terms;
        x = model.coefficients();
        List<Term> list = terms.list();
        means = IntStream.range(0, list.size())
                .mapToDouble(t -> list.get(t).mean(coefficients(t)))
                .toArray();
        intercept = model.intercept() + Vectors.sum(means);
        termOfFeature = new int[terms.width()];
        for (int t = 0; t < list.size(); t++) {
            Arrays.fill(termOfFeature, terms.first(t), terms.first(t + 1), t);
            if (list.get(t) instanceof Pair pair) {
                purify(t, pair);
            }
        }
    }

    private void purify(int term, Pair pair) {
        double[] rest = pair.values(coefficients(term));
        Arrays.setAll(rest, cell -> rest[cell] - means[term]);
        int across = pair.axes().get(1).size();
        double[][] along = {new double[pair.axes().get(0).size()], new double[across]};
        for (int round = 0; round < 2 * ROUNDS; round++) {
            takeMeans(rest, pair.counts(), across, round % 2 == 0, along[round % 2]);
        }
        for (int side = 0; side < 2; side++) {
            Axis axis = pair.axes().get(side);
            int own = terms.list().stream().map(Term::variables).toList().indexOf(List.of(axis.variable()));
            if (own >= 0) {
                transfers.add(new Transfer(term, own, axis, along[side]));
            }
        }
    }

    private static void takeMeans(double[] rest, double[] counts, int across, boolean ofRows, double[] taken) {
        double[] sums = new double[taken.length];
        double[] weights = new double[taken.length];
        for (int cell = 0; cell < rest.length; cell++) {
            int line = ofRows ? cell / across : cell % across;
            sums[line] += counts[cell] * rest[cell];
            weights[line] += counts[cell];
        }
        Arrays.setAll(sums, line -> weights[line] > 0 ? sums[line] / weights[line] : 0);
        Vectors.add(1, sums, taken);
        for (int cell = 0; cell < rest.length; cell++) {
            rest[cell] -= sums[ofRows ? cell / across : cell % across];
        }
    }

    /** The margin of a row whose every effect is 0. */
    public double intercept() {
        return intercept;
    }

    /** A term's own coefficients. */
    public double[] coefficients(int term) {
        return terms.coefficients(term, x);
    }

    /** For each of the chosen rows, of which the terms have made that block, the effect of each term. */
    public double[][] of(Observations rows, int[] chosen, Block block) {
        double[][] effects = byOwner(block, x, termOfFeature, means);
        for (Transfer transfer : transfers) {
            double[] ofRows = rows.values(transfer.axis().variable());
            for (int i = 0; i < chosen.length; i++) {
                double moved = transfer.axis().between(transfer.ofCells(), ofRows[chosen[i]]);
                effects[i][transfer.from()] -= moved;
                effects[i][transfer.to()] += moved;
            }
        }
        return effects;
    }

    /** For each row, what the features of each owner add to its margin, less that owner's mean. */
    public static double[][] byOwner(Block block, double[] x, int[] owners, double[] means) {
        int most = Math.min(block.width(), block.stored(0, block.rows()));
        int[] features = new int[most];
        double[] values = new double[most];
        double[][] effects = new double[block.rows()][];
        for (int row = 0; row < effects.length; row++) {
            effects[row] = Vectors.times(-1, means);
            for (int k = 0, count = block.nonzeros(row, features, values); k < count; k++) {
                effects[row][owners[features[k]]] += x[features[k]] * values[k];
            }
        }
        return effects;
    }

    /**
     * The effect of a curve at each knot and of a missing cell, of levels for each level, or of a pair in each cell.
     */
    public double[] table(int term) {
        Term shown = terms.list().get(term);
        double[] own = coefficients(term);
        double[] table =
                shown instanceof Curve curve ? curve.atKnots(own) : shown instanceof Pair pair ? pair.values(own) : own;
        Arrays.setAll(table, place -> table[place] - means[term]);
        for (Transfer transfer : transfers) {
            for (int place = 0; transfer.to() == term && place < table.length; place++) {
                double value = !(shown instanceof Curve curve)
                        ? place
                        : place < curve.knots().size() ? curve.knots().values()[place] : Double.NaN;
                table[place] += transfer.axis().between(transfer.ofCells(), value);
            }
            if (transfer.from() == term && shown instanceof Pair pair) {
                int across = pair.axes().get(1).size();
                boolean down = transfer.axis().equals(pair.axes().get(0));
                Arrays.setAll(table, cell -> table[cell] - transfer.ofCells()[down ? cell / across : cell % across]);
            }
        }
        return table;
    }
}
