package dev.pawl.internal.search;

import dev.pawl.internal.input.cells.Variable;
import dev.pawl.internal.terms.Curve;
import dev.pawl.internal.terms.Pair;
import dev.pawl.internal.terms.Term;
import dev.pawl.internal.terms.TermSource;
import dev.pawl.internal.terms.Terms;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Chooses terms and penalties on some splits: one strength, then a penalty for each part of each term, then pairs in
 * rounds, and last what can go. The rows that are learnt from propose each step, and those that are held out judge it.
 */
final class Selection {
    /** The factors between the strengths that are tried at first, and at last. */
    private static final double FIRST_STRIDE = 4;

    private static final double LAST_STRIDE = 2;
    private static final int MOST_STRIDES = 12;

    /** A step is worth another of its kind if it takes this share off the loss. */
    private static final double WORTHWHILE = 2e-3;

    private static final int MOST_REWEIGHINGS = 2;
    private static final int MOST_ROUNDS = 5;
    private static final int FIRST_PAIRS = 8;

    private static final double GROWTH = 1.5;

    /**
     * A coarse grid sees only some of a pair, which so begins with this share of the penalty that the grid suggests.
     */
    private static final double ROOM = 0.5;

    /**
     * The standard deviations by which a part must beat noise to stay. The second is tried if the first costs too much.
     */
    private static final double[] SIGNIFICANT = {3, 1};

    /** The standard errors by which the terms must beat a constant on the held-out rows. */
    private static final double BEATS_CONSTANT = 1.5;

    private final Trials trials;
    private final List<Split> splits;
    private final int mostPairs;
    private final List<Trial> path = new ArrayList<>();
    private @Nullable Trial best;
    private @Nullable Evidence evidence;

    Selection(Trials trials, List<Split> splits, int mostPairs) {
        this.trials = trials;
        this.splits = splits;
        this.mostPairs = mostPairs;
    }

    /** Searches from those terms and that strength, until it ends or a trial is cancelled. */
    void run(Terms given, double strength) {
        best = trials.on(splits, given, strength, null);
        walk(FIRST_STRIDE);
        reweigh();
        addPairs();
        reweigh();
        prune();
        walk(LAST_STRIDE);
        Trial bare = trials.on(splits, only(group -> false), best().strength(), null);
        HeldOut gain = bare.heldOut().less(best().heldOut());
        if (!(gain.mean() > BEATS_CONSTANT * gain.standardError())) {
            best = bare;
            path.clear();
        }
    }

    /** Whether any trial has ended. */
    boolean hasBest() {
        return best != null;
    }

    /** The best trial so far. */
    Trial best() {
        return Objects.requireNonNull(best);
    }

    /** The strengths that were tried with the best terms and penalties, the strongest first. */
    List<Trial> path() {
        return path.contains(best())
                ? path.stream()
                        .sorted(Comparator.comparingDouble(trial -> -trial.strength()))
                        .toList()
                : List.of(best());
    }

    /** Goes on to stronger penalties, until one is no longer within a standard error of the best. */
    void strengthen() {
        double limit = best().loss() + best().heldOut().standardError();
        for (Trial last = path().get(0);
                last.loss() <= limit && path.contains(best()) && path.size() < 2 * MOST_STRIDES; ) {
            last = trials.after(last, last.terms(), LAST_STRIDE * last.strength());
            path.add(last);
        }
    }

    private Evidence evidence() {
        evidence = evidence != null && evidence.trial().equals(best) ? evidence : new Evidence(trials, best());
        return evidence;
    }

    /** Takes a trial if it is better, and gives the share of the loss that it has gained. */
    private double offer(Trial trial) {
        double gain = 1 - trial.loss() / best().loss();
        best = gain > 0 ? trial : best;
        return gain;
    }

    /** Changes the strength by that factor while the loss falls: down, or where that fails at once, up. */
    private void walk(double stride) {
        path.clear();
        path.add(best());
        for (double factor : new double[] {1 / stride, stride}) {
            Trial from = best();
            double gain = 1;
            for (int k = 0;
                    k < MOST_STRIDES && gain > WORTHWHILE / 10 && best().terms().width() > 0;
                    k++) {
                path.add(trials.after(best(), best().terms(), factor * best().strength()));
                gain = offer(path.get(path.size() - 1));
            }
            if (!from.equals(best)) {
                return;
            }
        }
    }

    private void reweigh() {
        double gain = 1;
        for (int k = 0;
                k < MOST_REWEIGHINGS
                        && gain > WORTHWHILE
                        && best().terms().groups().size() > 1;
                k++) {
            gain = offer(trials.after(best(), evidence().reweighed(), best().strength()));
        }
    }

    private void addPairs() {
        int room = mostPairs;
        double batch = FIRST_PAIRS;
        for (int round = 0;
                round < MOST_ROUNDS
                        && room > 0
                        && best().terms().list().stream()
                                        .filter(TermSource::canPair)
                                        .count()
                                > 1;
                round++, batch *= GROWTH) {
            List<PairScreen.Candidate> found = new PairScreen(trials.rows(), evidence()).ranked();
            found = found.subList(0, Math.min(found.size(), Math.min(room, (int) batch)));
            if (found.isEmpty()) {
                return;
            }
            Trial before = best();
            Trial wider = trials.after(before, with(found), before.strength());
            if (Math.abs(offer(wider)) < WORTHWHILE / 20) {
                best = before;
                return;
            }
            offer(trials.after(
                    wider,
                    (wider.equals(best) ? evidence() : new Evidence(trials, wider)).reweighed(),
                    wider.strength()));
            room = mostPairs
                    - (int) best().terms().list().stream()
                            .filter(term ->
                                    term instanceof Pair && !trials.source().isGiven(term))
                            .count();
            if (best().loss() > (1 - WORTHWHILE) * before.loss()) {
                return;
            }
        }
    }

    /**
     * The best terms and those pairs, each under the penalty whose prior has the variance that the screen has found.
     */
    private Terms with(List<PairScreen.Candidate> found) {
        List<Term> terms = new ArrayList<>(best().terms().list());
        terms.removeIf(term -> found.stream().anyMatch(pair -> pair.variables().equals(Set.copyOf(term.variables()))));
        terms.addAll(found.parallelStream()
                .map(pair -> Pair.of(pair.first(), pair.second(), trials.rows(), pair.sides()))
                .toList());
        Map<List<Variable>, Double> penalties = new HashMap<>();
        found.forEach(pair -> penalties.put(
                List.of(pair.first(), pair.second()),
                ROOM * evidence().dispersion() / pair.variance() / best().strength()));
        return best().terms()
                .with(
                        terms,
                        group -> Objects.requireNonNull(
                                penalties.get(group.term().variables())));
    }

    /** Drops what noise could explain, unless the held-out rows miss it. */
    private void prune() {
        for (double significant : best().terms().groups().size() > 1 ? SIGNIFICANT : new double[0]) {
            Terms fewer = only(group -> evidence().significance(group) > significant);
            if (fewer.width() == best().terms().width()) {
                return;
            }
            Trial trial = trials.after(best(), fewer, best().strength());
            HeldOut cost = trial.heldOut().less(best().heldOut());
            if (cost.mean() <= Math.max(cost.standardError(), WORTHWHILE / 10 * best().loss())) {
                best = trial;
                return;
            }
        }
    }

    /**
     * The best terms with only those parts, and the terms that the user gave. A curve keeps its line under its bends,
     * and a variable of a pair keeps its own term, which then tells all that the variable does alone.
     */
    private Terms only(Predicate<Terms.Group> wanted) {
        Terms all = best().terms();
        Map<List<Variable>, Set<String>> parts = new HashMap<>();
        for (Terms.Group group : all.groups()) {
            Term term = group.term();
            if (wanted.test(group) || trials.source().isGiven(term)) {
                Set<String> kept = parts.computeIfAbsent(term.variables(), unseen -> new HashSet<>());
                kept.addAll(List.of(group.part().name(), Curve.LINE));
                kept.add(group.part().name().equals(Curve.FINE) ? Curve.BROAD : Curve.LINE);
                for (Variable variable : term instanceof Pair ? term.variables() : List.<Variable>of()) {
                    parts.computeIfAbsent(List.of(variable), unseen -> new HashSet<>())
                            .addAll(List.of(Curve.LINE, Curve.BROAD));
                }
            }
        }
        return all.with(
                all.list().parallelStream()
                        .filter(term -> parts.containsKey(term.variables()))
                        .map(term -> keeping(term, Objects.requireNonNull(parts.get(term.variables()))))
                        .toList(),
                Terms.Group::penalty);
    }

    private static Term keeping(Term term, Set<String> parts) {
        return term.parts().stream().map(Term.Part::name).allMatch(parts::contains) ? term : term.keeping(parts);
    }
}
