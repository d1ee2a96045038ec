package dev.pawl.internal.search;

import dev.pawl.internal.input.cells.Variable;
import dev.pawl.internal.terms.Axis;
import dev.pawl.internal.terms.Curve;
import dev.pawl.internal.terms.Observations;
import dev.pawl.internal.terms.Pair;
import dev.pawl.internal.terms.Term;
import dev.pawl.internal.terms.TermSource;
import dev.pawl.internal.terms.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Ranks pairs of variables by what a coarse grid over them explains of the residuals, beyond what it would of noise.
 */
final class PairScreen {
    /** The grids of pairs: a new one, one that has earned a finer grid, and one along a date. */
    private static final Pair.Sides USUAL = new Pair.Sides(32, 32);

    private static final Pair.Sides FINER = new Pair.Sides(Pair.SQUARE_SIDE, Pair.SQUARE_SIDE);
    private static final Pair.Sides LONG = new Pair.Sides(1024, 24);

    /** The grids that are screened for the first and the last of those, and the most levels along a side of one. */
    private static final Pair.Sides COARSE = new Pair.Sides(9, 9);

    private static final Pair.Sides BY_DAYS = new Pair.Sides(LONG.first(), Pair.STRIPS);
    private static final int LEVELS = 63;

    /** The blocks along a side of the coarse grid. */
    private static final int BLOCKS = 3;

    /** A cell's mean is shrunk as if it had this many more rows. */
    private static final double SHRINKING = 5;

    /**
     * The standard deviations by which a pair must beat noise, where rows that the screen has not seen will judge it.
     */
    private static final double SIGNIFICANT = 1;

    /** The most variables that are paired, of which the strongest are taken. */
    private static final int MOST_VARIABLES = 64;

    /** The additions to cells that one screening may cost. Beyond that, only the strongest variables are paired. */
    private static final double WORK = 3e8;

    private final Evidence evidence;
    private final Observations rows;
    private final List<Term> variables;
    private final double[] curvatures;
    private final Map<Set<Variable>, Pair> present = new HashMap<>();

    /** For each split, the cells on an axis of the rows that it has learnt from. */
    private final Map<List<Object>, int[][]> cells = new ConcurrentHashMap<>();

    /**
     * A pair that is worth trying, perhaps in place of one with a coarser grid.
     *
     * @param variance that of the effect that the screen has found, in the margin's unit
     */
    record Candidate(Variable first, Variable second, Pair.Sides sides, double variance) {
        Set<Variable> variables() {
            return Set.of(first, second);
        }
    }

    /** A grid to look at, and that of the pair that it would lead to. */
    private record Look(Term first, Term second, Pair.Sides screened, Pair.Sides proposed) {}

    PairScreen(Observations rows, Evidence evidence) {
        this.evidence = evidence;
        this.rows = rows;
        Map<List<Variable>, Double> gains = new HashMap<>();
        for (Terms.Group group : evidence.trial().terms().groups()) {
            gains.merge(group.term().variables(), evidence.gain(group), Double::sum);
            if (group.term() instanceof Pair pair) {
                present.put(Set.copyOf(pair.variables()), pair);
            }
        }
        double perPair = evidence.residuals().stream()
                .mapToDouble(split -> (double) split.slopes().length * split.slopes()[0].length)
                .sum();
        variables = evidence.trial().terms().list().stream()
                .filter(TermSource::canPair)
                .sorted(Comparator.comparingDouble(term -> -gains.getOrDefault(term.variables(), 0.0)))
                .limit((long) Math.max(8, Math.min(MOST_VARIABLES, Math.sqrt(2 * WORK / perPair))))
                .toList();
        curvatures =
                evidence.residuals().stream().mapToDouble(Residuals::curvature).toArray();
    }

    /** The pairs that beat noise, the best first. */
    List<Candidate> ranked() {
        List<Look> looks = new ArrayList<>();
        for (int a = 0; a < variables.size(); a++) {
            for (int b = a + 1; b < variables.size(); b++) {
                addLooks(variables.get(a), variables.get(b), looks);
            }
        }
        // Of several splits, each learns from the rows that judge another. So a pair must beat the luckiest of as many.
        double significant = evidence.residuals().size() > 1 ? Math.sqrt(1 + 2 * Math.log(looks.size())) : SIGNIFICANT;
        Set<Set<Variable>> taken = new HashSet<>();
        return looks.parallelStream()
                .map(look -> new Candidate(
                        variable(look.first()), variable(look.second()), look.proposed(), variance(look, significant)))
                .filter(candidate -> candidate.variance() > 0)
                .sorted(Comparator.comparingDouble(candidate -> -candidate.variance()))
                .toList()
                .stream()
                .filter(candidate -> taken.add(candidate.variables()))
                .toList();
    }

    /** A pair that is there may get a finer grid, or along a date one that tells single days apart. */
    private void addLooks(Term a, Term b, List<Look> looks) {
        Pair pair = present.get(Set.of(variable(a), variable(b)));
        if (pair == null) {
            looks.add(new Look(a, b, COARSE, USUAL));
        } else if (pair.sides().equals(USUAL) && isLong(a) != isLong(b)) {
            looks.add(isLong(a) ? new Look(a, b, BY_DAYS, LONG) : new Look(b, a, BY_DAYS, LONG));
        } else if (pair.sides().equals(USUAL) && knots(a) > FINER.first() && knots(b) > FINER.second()) {
            looks.add(new Look(a, b, FINER, FINER));
        }
    }

    private static boolean isLong(Term term) {
        return variable(term).part() != Variable.Part.WHOLE
                && variable(term).part() != Variable.Part.HOUR
                && knots(term) > 2 * Pair.SQUARE_SIDE;
    }

    private static int knots(Term term) {
        return term instanceof Curve curve ? curve.knots().size() : 0;
    }

    private static Variable variable(Term term) {
        return term.variables().get(0);
    }

    private Axis axis(Term term, int side) {
        return Axis.of(variable(term), rows, term instanceof Curve ? side : LEVELS);
    }

    private int[][] cells(Term term, int side) {
        return cells.computeIfAbsent(List.of(variable(term), side), unseen -> evidence.trial().fits().stream()
                .map(fit -> picked(axis(term, side).cells(rows), fit.split().learnt()))
                .toArray(int[][]::new));
    }

    private static int[] picked(int[] all, int[] rows) {
        int[] some = new int[rows.length];
        for (int k = 0; k < rows.length; k++) {
            some[k] = all[rows[k]];
        }
        return some;
    }

    /**
     * The larger of what the grid finds and what its cells do in blocks, which see a smooth surface through less noise.
     */
    private double variance(Look look, double significant) {
        Score fine = new Score(significant);
        Score coarse = new Score(significant);
        int[] down = axis(look.first(), look.screened().first()).steps(BLOCKS);
        int[] across = axis(look.second(), look.screened().second()).steps(BLOCKS);
        int[][] firsts = cells(look.first(), look.screened().first());
        int[][] seconds = cells(look.second(), look.screened().second());
        double[] sums = new double[3 * down.length * across.length];
        double[] blocks = new double[sums.length];
        for (int split = 0; split < firsts.length; split++) {
            Residuals residuals = evidence.residuals().get(split);
            double shrinking = SHRINKING * curvatures[split] / residuals.slopes().length / firsts[split].length;
            for (int label = 0; label < residuals.slopes().length; label++) {
                Arrays.fill(sums, 0);
                add(firsts[split], seconds[split], across.length, residuals, label, sums);
                gather(sums, down, across, blocks);
                fine.add(sums, shrinking);
                coarse.add(blocks, shrinking);
            }
        }
        return Math.max(fine.gain(firsts.length), look.screened().equals(COARSE) ? coarse.gain(firsts.length) : 0)
                / Arrays.stream(curvatures).sum();
    }

    /** Sums the cells by their steps. Those of levels that have none are in no pair, and are cleared. */
    private static void gather(double[] sums, int[] down, int[] across, double[] blocks) {
        Arrays.fill(blocks, 0);
        for (int row = 0, at = 0; row < down.length; row++) {
            for (int column : across) {
                for (int field = 0; field < 3; field++, at++) {
                    sums[at] = down[row] < 0 || column < 0 ? 0 : sums[at];
                    blocks[3 * (Math.max(down[row], 0) * across.length + Math.max(column, 0)) + field] += sums[at];
                }
            }
        }
    }

    /** A cell with the sums G of slopes and H of curvatures gains G²/H, of which noise would give Σ slope²/H. */
    private static final class Score {
        private final double significant;
        private double gain;
        private double noise;

        Score(double significant) {
            this.significant = significant;
        }

        void add(double[] sums, double shrinking) {
            for (int at = 0; at < sums.length; at += 3) {
                double curvature = sums[at + 2] + shrinking;
                gain += (sums[at] * sums[at] - sums[at + 1]) / curvature;
                noise += 2 * (sums[at + 1] / curvature) * (sums[at + 1] / curvature);
            }
        }

        /**
         * 0 where noise could explain it. Splits share most of their rows, so their noise adds up as their gains do.
         */
        double gain(int splits) {
            double deviation = Math.sqrt(noise * splits);
            return gain > significant * deviation ? gain : 0;
        }
    }

    private static void add(int[] down, int[] across, int size, Residuals residuals, int label, double[] sums) {
        double[] slopes = residuals.slopes()[label];
        double[] curvatures = residuals.curvatures()[label];
        for (int row = 0; row < down.length; row++) {
            int at = 3 * (down[row] * size + across[row]);
            sums[at] += slopes[row];
            sums[at + 1] += slopes[row] * slopes[row];
            sums[at + 2] += curvatures[row];
        }
    }
}
