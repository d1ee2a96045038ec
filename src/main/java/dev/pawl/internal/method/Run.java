package dev.pawl.internal.method;

import dev.pawl.api.Epoch;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.problem.certificate.Snapshot;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.LossTable;
import dev.pawl.internal.shard.Task;
import dev.pawl.internal.shard.pass.Evaluate;
import dev.pawl.internal.wording.InputFault;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The books of one run: its best snapshot, its passes, its trace, and whether it is done. The coordinator owns it. */
public final class Run implements Method<Solution> {
    /** Epochs in a row that improve neither the objective nor the certificate, after which a run has stalled. */
    private static final int PATIENCE = 40;

    /** From this tolerance up, a gradient may lose a few of its last digits. */
    private static final double DIGITS_TO_SPARE = 1e-8;

    private final Settings settings;
    private final Tuning tuning;
    private final int width;
    private final int workers;
    private final HeadStart headStart;
    private final Consumer<Epoch> trace;
    private final Function<Run, Move> opening;
    private final long began = System.nanoTime();
    private final Set<String> notices = new LinkedHashSet<>();
    private @Nullable SufficientStatistics statistics;
    private @Nullable Problem problem;
    private @Nullable Snapshot best;

    private @Nullable LinearModel concluded;
    private @Nullable Precision precision;
    private int[] unbounded = new int[0];
    private Solver solver;
    private Algorithm algorithm = Algorithm.PRINTED;
    private OptionalDouble step = OptionalDouble.empty();
    private double passes;
    private int budget;
    private int epochs;
    private int snapshots;
    private int idleEpochs;
    private double recordedObjective = Double.POSITIVE_INFINITY;
    private double leastGapRatio = Double.POSITIVE_INFINITY;

    /**
     * A run on that many workers, over rows of that width, which begins with the opening and tells each epoch to the
     * trace.
     */
    public Run(
            Settings settings,
            Tuning tuning,
            int width,
            int workers,
            HeadStart headStart,
            Consumer<Epoch> trace,
            Function<Run, Move> opening) {
        this.opening = opening;
        this.settings = settings;
        this.tuning = tuning;
        this.budget = settings.maxPasses();
        this.width = width;
        this.workers = workers;
        this.headStart = headStart;
        this.statistics = headStart.statistics();
        this.trace = trace;
        this.solver = settings.solver();
    }

    @Override
    public Move start() {
        return opening.apply(this);
    }

    public int width() {
        return width;
    }

    @Override
    public boolean hasModel() {
        return best != null;
    }

    @Override
    public Solution solution(StopReason reason) {
        return new Solution(
                concluded != null ? concluded : problem().toModel(best().point()),
                best().objective(),
                gap(),
                reason,
                solver,
                algorithm,
                step,
                passes,
                Math.max(epochs - 1, 0),
                problem().rows(),
                workers,
                FeatureFacts.of(problem().columns(), settings.intercept(), unbounded)
                        .with(precision),
                List.copyOf(notices));
    }

    @Override
    public void notice(String text) {
        notices.add(text);
    }

    /** Takes a model that has more digits than the solver's coordinates would leave it. */
    public void conclude(LinearModel model, double objective) {
        concluded = model;
        best = best().with(objective, best().gap());
        if (objective < recordedObjective) {
            record(1);
        }
    }

    public void adopt(Precision found) {
        precision = found;
    }

    public boolean isUnbounded() {
        return unbounded.length > 0;
    }

    public void markUnbounded(int[] features) {
        unbounded = features;
    }

    public void noticeDependent(int count) {
        if (count > 0) {
            notice((count == 1 ? "1 feature is" : count + " features are")
                    + " collinear with the others, so many answers fit as well as this one; add " + Setting.L2
                    + " for a unique one");
        }
    }

    public void noticeUnexamined() {
        notice(
                "without a penalty this method tests only that the gradient is small, which nearly collinear columns can deceive; add "
                        + Setting.L2 + " for a proof");
    }

    public Settings settings() {
        return settings;
    }

    public Tuning tuning() {
        return tuning;
    }

    public int workers() {
        return workers;
    }

    public HeadStart headStart() {
        return headStart;
    }

    /** The statistics of the rows, where it was given or the first pass made it. */
    @Nullable
    public SufficientStatistics statistics() {
        return statistics;
    }

    public void adopt(SufficientStatistics made) {
        statistics = made;
    }

    public Problem problem() {
        return Objects.requireNonNull(problem);
    }

    public Snapshot best() {
        return Objects.requireNonNull(best);
    }

    public double passes() {
        return passes;
    }

    /** The passes that the budget still allows. */
    public double passesLeft() {
        return budget - passes;
    }

    public void setBudget(int most) {
        budget = most;
    }

    public void countPasses(double more) {
        passes += more;
    }

    /** Notes the algorithm that runs from now on. */
    public void adopt(Algorithm next) {
        algorithm = next;
    }

    public void adoptStep(double usual) {
        step = OptionalDouble.of(usual);
    }

    /** Hands the run to a method, and gives the point at which it starts, in that method's coordinates. */
    public double[] begin(Solver next, Problem nextProblem) {
        LinearModel from = best == null ? headStart.model() : problem().toModel(best.point());
        solver = next;
        problem = nextProblem;
        idleEpochs = 0;
        double[] start = best == null || from == null ? nextProblem.warmStart(from) : nextProblem.toPoint(from);
        if (best != null) {
            best = best.at(start);
        }
        return start;
    }

    public <R> Move gather(Task<R> task, Function<R, Move> then) {
        return new Move.Gather<>(task, result -> {
            passes += task.passes();
            return then.apply(result);
        });
    }

    /** An epoch of steps, whose rows count as passes. */
    public Move steps(Iterate iterate, Supplier<Move> then) {
        return new Move.Steps(iterate, () -> {
            passes += (double) iterate.rowsRead() / problem().rows();
            return then.get();
        });
    }

    /** The first pass of a method, whose snapshot becomes the best. A stochastic method has the workers adopt it. */
    public Move evaluateStart(double[] point, Needs needs, Supplier<Move> then) {
        return evaluate(point, needs, needs.table() == LossTable.Kind.DERIVATIVES ? problem() : null, snapshot -> {
            startAt(snapshot);
            return then.get();
        });
    }

    /** The same for a snapshot that is known. */
    public void startAt(Snapshot snapshot) {
        if (!Double.isFinite(snapshot.objective())) {
            throw new InputFault("the objective overflows; divide the target or the weights by a power of ten");
        }
        restart(snapshot);
    }

    /** Makes a snapshot the best one without a contest. */
    public void restart(Snapshot snapshot) {
        best = snapshot.with(Math.min(snapshot.objective(), recordedObjective), snapshot.gap());
        if (epochs == 0) {
            record(1);
        }
    }

    public Move evaluate(double[] point, Needs needs, Function<Snapshot, Move> then) {
        return evaluate(point, needs, null, then);
    }

    private Move evaluate(double[] wanted, Needs needs, @Nullable Problem adopted, Function<Snapshot, Move> then) {
        Problem solved = problem();
        double[] point = solved.penalty().box().clamp(wanted);
        Evaluate pass = pass(point, needs, adopted);
        return gather(pass, sums -> then.apply(Snapshot.of(pass.anchor().id(), solved, point, sums)));
    }

    /** The pass at a point within the bounds, which has the workers adopt a problem if one is given. */
    public Evaluate pass(double[] point, Needs needs, @Nullable Problem adopted) {
        Problem solved = problem();
        int[] free = solved.penalty().free();
        boolean curved = !solved.function().isQuadratic();
        Evaluate.Wants wants = new Evaluate.Wants(
                needs.table() == LossTable.Kind.NONE && curved ? LossTable.Kind.DERIVATIVES : needs.table(),
                !curved || !settings.intercept() || solved.penalty().isNone()
                        ? Evaluate.Positive.NO
                        : settings.tol() >= DIGITS_TO_SPARE && solved.columns().isSparse()
                                ? Evaluate.Positive.APART
                                : Evaluate.Positive.BESIDE,
                needs.ray(),
                free.length == 0 ? null : Subframe.of(solved, free));
        return new Evaluate(Anchor.of(newSnapshotId(), solved, point), best == null ? 0 : best.id(), wants, adopted);
    }

    int newSnapshotId() {
        return ++snapshots;
    }

    /** Where the rows' curvatures are to be taken, for a Hessian at a snapshot; null where they are all 1. */
    @Nullable
    public Anchor curvatureAt(Snapshot snapshot) {
        return problem().function().isQuadratic() ? null : anchor(snapshot);
    }

    /** A snapshot as the workers know it. */
    public Anchor anchor(Snapshot snapshot) {
        return Anchor.of(snapshot.id(), problem(), snapshot.point());
    }

    /**
     * The pawl: takes the snapshot as the best unless it raises the objective. Either way the two share their lower
     * bounds on F*, so the gap never rises either.
     */
    public boolean offer(Snapshot candidate) {
        Snapshot held = best();
        double rise = candidate.riseFrom(held, problem());
        double noise = held.noise(problem());
        boolean taken = rise <= 0 || (rise <= noise && gapRatio(candidate) < gapRatio(held));
        if (taken) {
            best = candidate.with(
                    Math.min(candidate.objective(), held.objective()),
                    tighter(candidate.gap(), held.gap() + rise + noise));
        } else {
            best = held.with(
                    held.objective(), tighter(held.gap(), candidate.gap() - rise + candidate.noise(problem())));
        }
        return taken;
    }

    private static double tighter(double gap, double borrowed) {
        return borrowed >= 0 && borrowed < gap ? borrowed : gap;
    }

    /** Ends an epoch: writes the best snapshot to the trace. */
    public void record(double theta) {
        boolean fell = best().objective() < recordedObjective - best().noise(problem());
        idleEpochs = fell || gapRatio() < 0.9 * leastGapRatio ? 0 : idleEpochs + 1;
        if (idleEpochs == 0) {
            leastGapRatio = Math.min(leastGapRatio, gapRatio());
        }
        recordedObjective = best().objective();
        trace.accept(new Epoch(epochs++, passes, (System.nanoTime() - began) * 1e-9, best().objective(), gap(), theta));
    }

    /** How far the best snapshot is from converged: 1 or less when it is. */
    public double gapRatio() {
        return gapRatio(best());
    }

    private double gapRatio(Snapshot snapshot) {
        return snapshot.gapRatio(problem(), settings.tol());
    }

    /** Why the run should end now, given the passes that its next epoch needs at least; null if it should go on. */
    @Nullable
    public StopReason verdict(double neededPasses) {
        if (problem().penalty().isNone() && best().separates()) {
            return StopReason.SEPARABLE;
        }
        if (gapRatio() <= 1) {
            return StopReason.CONVERGED;
        }
        if (passesLeft() < neededPasses) {
            return StopReason.MAX_PASSES;
        }
        return idleEpochs >= PATIENCE ? StopReason.STALLED : null;
    }

    private OptionalDouble gap() {
        return problem().penalty().isNone() ? OptionalDouble.empty() : OptionalDouble.of(best().gap());
    }

    /**
     * What a method needs from its passes.
     *
     * @param table what its steps need the workers to keep of each row
     * @param ray the Hessian times the point
     */
    public record Needs(LossTable.Kind table, boolean ray) {
        public static final Needs GRADIENT = new Needs(LossTable.Kind.NONE, false);
        public static final Needs MARGINS = new Needs(LossTable.Kind.MARGINS, false);
    }
}
