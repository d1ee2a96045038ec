package dev.pawl.internal.path.kernel;

import dev.pawl.api.Settings;
import dev.pawl.api.StopReason;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Move;
import dev.pawl.internal.newton.ConjugateGradients;
import dev.pawl.internal.newton.Objective;
import dev.pawl.internal.newton.ProxNewton;
import dev.pawl.internal.newton.StepSolver;
import dev.pawl.internal.path.PointResult;
import dev.pawl.internal.path.columns.FoldLosses;
import dev.pawl.internal.problem.FeaturePenalties;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.Losses;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One fold of a {@link KernelPath}. Its penalised coefficients are x = D·Aᵀα, so they add Kα to its margins. Newton
 * steps on α use conjugate gradients, scaled by K's diagonal: standardised rare columns make some rows very long, which
 * is what slows the same iteration on x.
 *
 * <p>Under bounds K is that of a {@link Face}. Without any, and with the coefficients that have no penalty at their
 * optimum, the gap is eᵀKe/(2·l2) for e = l2·α + w∘d/Σw, which is the squared gradient over twice l2.
 */
final class KernelFold implements Objective<KernelPoint>, StepSolver<KernelPoint> {
    /** A step aims at this share of the tolerance, unless its model is too rough for that. */
    private static final double MODEL_TOL = 0.1;

    /** The share of the gap that a step leaves where it starts from the span, since its model is good there. */
    private static final double NEAR_FORCING = 1e-3;

    /** Steps in the span end once one gains less than the tolerance, or than this share of the objective. */
    private static final double LEAST_GAIN = 1e-9;

    /** Two or three are usual. With answers on other faces the span need have no minimum. */
    private static final int SPAN_STEPS = 8;

    /** The gap counts only where the coefficients without a penalty have come within this of their own tolerance. */
    private static final double FREE_GAP_RATIO = 1e6;

    private final FoldKernel kernel;
    private final int width;
    private final int classes;
    private final FoldLosses losses;
    private final double weight;
    private final double[] diagonal;
    private final double leastGap;

    /** The features without a penalty, and Z: the intercept's column if there is one, and then theirs. */
    private final int[] freeFeatures;

    private final double[][] free;
    private final AnswerSpan span;
    private Settings settings;
    private @Nullable KernelPoint at;
    private LinearModel model = new LinearModel(new double[0], 0);
    private double earlierPasses;
    private int idleSteps;

    /** The true gap over the one that K's diagonal alone would give, at the last check. */
    private double calibration = 1;

    KernelFold(int fold, Kernel shared, KernelPath.Passes passes, Settings settings, int width, int classes) {
        FeaturePenalties terms = FeaturePenalties.of(settings, width);
        this.kernel = new FoldKernel(fold, shared, passes, terms.box(), classes);
        this.settings = settings;
        this.width = width;
        this.classes = classes;
        losses = new FoldLosses(shared.rows(), Losses.of(settings), classes);
        losses.serve(fold);
        span = new AnswerSpan(Losses.of(settings).isQuadratic());
        weight = shared.rows().total(fold);
        diagonal = kernel.diagonal();
        leastGap = 16 * Math.ulp(1.0) * shared.rows().targetMoments(fold)[1];
        freeFeatures = terms.free();
        free = Stream.concat(
                        Stream.of(Vectors.filled(shared.rows().count(), 1)).limit(settings.intercept() ? 1 : 0),
                        Arrays.stream(freeFeatures)
                                .mapToObj(j -> kernel.marginsOf(
                                        List.of(Vectors.spread(new double[] {1}, new int[] {j}, width)))))
                .toArray(double[][]::new);
    }

    /**
     * Has the next point begin without penalised coefficients. A model that has some lends its residuals to the span.
     */
    Move begin(Settings next, LinearModel start) {
        settings = next;
        List<double[]> penalised = IntStream.range(0, classes)
                .mapToObj(k -> start.ofClass(k, width))
                .toList();
        double[] beta = new double[free.length * classes];
        for (int k = 0; k < classes; k++) {
            for (int j : freeFeatures) {
                beta[placeOf(j, k)] = penalised.get(k)[j];
                penalised.get(k)[j] = 0;
            }
            if (settings.intercept()) {
                beta[k] = start.intercept(k);
            }
        }
        double[] zeros = new double[diagonal.length];
        boolean cold = penalised.stream().allMatch(Vectors::isZero);
        KernelPoint given =
                estimate(KernelPoint.join(zeros, cold ? zeros : kernel.marginsOf(penalised), beta), Face.NONE);
        at = cold ? given : moved(given, Face.NONE, zeros);
        Supplier<Move> done = () -> locate(at(), this::stopAt);
        return cold
                ? done.get()
                : kernel.multiply(given.excess(), Face.NONE, image -> {
                    span.add(next.l2(), given.excess(), image);
                    return done.get();
                });
    }

    /** Under bounds, margins that were carried along hold only on one face, so they are worked out again. */
    private Move locate(KernelPoint carried, Function<KernelPoint, Move> then) {
        return kernel.isBounded()
                ? kernel.locate(carried.alpha(), (face, margins) -> then.apply(moved(carried, face, margins)))
                : then.apply(carried);
    }

    /** The same α with other margins. Columns are not centred, so β first takes up what it can of the change. */
    private KernelPoint moved(KernelPoint from, Face face, double[] margins) {
        double[] change = Vectors.plus(face.shifted(margins), -1, from.penalisedMargins());
        double[] explained = new Projection(free, from.curvatures(), classes).removeFrom(change);
        return estimate(KernelPoint.join(from.alpha(), margins, Vectors.plus(from.beta(), -1, explained)), face);
    }

    private Move stopAt(KernelPoint point) {
        at = point;
        return new Move.Finish(StopReason.CONVERGED);
    }

    /** Turns to a point, and goes to the best of the span. */
    Move guess(Settings next) {
        settings = next;
        earlierPasses = kernel.passes();
        idleSteps = 0;
        ProxNewton<KernelPoint> newton = new ProxNewton<>(
                new InSpan(),
                (from, then) -> new Move.Consult<>(() -> span.step(next.l2(), from, free, classes), then),
                0);
        KernelPoint last = estimate(at().point(), at().face());
        newton.from(last).afterJobs();
        // Answers on other faces are only nearly what the span takes them for, so it can mislead.
        return locate(newton.best(), guess -> stopAt(guess.objective() <= last.objective() ? guess : last));
    }

    private final class InSpan implements Objective<KernelPoint> {
        private double last = Double.NaN;
        private boolean done = span.isEmpty();
        private int steps;

        @Override
        public Move evaluate(double[] point, Function<KernelPoint, Move> then) {
            return then.apply(estimate(point, at().face()));
        }

        @Override
        public double passesLeft() {
            return STEP_PASSES;
        }

        @Override
        public @Nullable StopReason verdict(KernelPoint reached) {
            done |= !Double.isNaN(last)
                    && (Losses.of(settings).isQuadratic()
                            || ++steps == SPAN_STEPS
                            || last - reached.objective() <= Math.max(settings.tol(), LEAST_GAIN) * last);
            last = reached.objective();
            return done ? StopReason.CONVERGED : null;
        }
    }

    /** Finds the true gap of the guess. */
    Move check() {
        return certify(at(), this::stopAt);
    }

    /** Takes Newton steps, and at least one, so that its answer widens the span. */
    Move solve() {
        ProxNewton<KernelPoint> newton = new ProxNewton<>(this, this, 0);
        // An estimate must not be taken for a certificate.
        return newton.from(at().with(Double.POSITIVE_INFINITY))
                .andThen(reason -> Double.isFinite(newton.best().gap()) ? keep(newton.best()) : check());
    }

    private Move keep(KernelPoint answer) {
        span.add(settings.l2(), answer.alpha(), answer.margins());
        return stopAt(answer);
    }

    /** The point with the best coefficients without a penalty, and with a gap that is only estimated. */
    private KernelPoint estimate(double[] point, Face face) {
        int rows = diagonal.length;
        double[] alpha = Arrays.copyOf(point, rows);
        double[] margins = Arrays.copyOfRange(point, rows, 2 * rows);
        FreeFit.Point best = FreeFit.solve(
                free, face.shifted(margins), Arrays.copyOfRange(point, 2 * rows, point.length), losses, weight);
        double objective = best.objective() + settings.l2() * (Vectors.dot(alpha, margins) + face.squares()) / 2;
        double[] excess = Vectors.plus(best.gradient(), settings.l2(), alpha);
        double gap = best.gapRatio() <= FREE_GAP_RATIO ? calibration * diagonalGap(excess) : Double.POSITIVE_INFINITY;
        return new KernelPoint(
                KernelPoint.join(alpha, margins, best.point()),
                face,
                objective,
                excess,
                best.curvatures(),
                gap,
                Math.max(settings.tol() * objective, leastGap));
    }

    private double diagonalGap(double[] excess) {
        return Vectors.dot(Vectors.times(excess, diagonal), excess) / (2 * settings.l2());
    }

    private Move certify(KernelPoint point, Function<KernelPoint, Move> then) {
        if (!Double.isFinite(point.gap())) {
            return then.apply(point);
        }
        return kernel.gap(point, settings.l2(), gap -> {
            calibration = gap > 0 ? gap / diagonalGap(point.excess()) : 1;
            return then.apply(point.with(gap));
        });
    }

    @Override
    public Move evaluate(double[] point, Function<KernelPoint, Move> then) {
        // A point that a line search will refuse is worth no pass.
        return locate(
                estimate(point, at().face()),
                reached -> reached.objective() <= at().objective() + at().noise()
                        ? certify(reached, then)
                        : then.apply(reached.with(Double.POSITIVE_INFINITY)));
    }

    @Override
    public Move step(KernelPoint from, Function<double[], Move> then) {
        double gap = diagonalGap(from.excess());
        double forcing = span.isEmpty() ? ConjugateGradients.FORCING : NEAR_FORCING;
        double wanted = Math.max(
                MODEL_TOL * from.allowedGap() / calibration,
                (Losses.of(settings).isQuadratic() && !kernel.isBounded() ? ConjugateGradients.ROUNDING : forcing)
                        * gap);
        double goal = Math.min(wanted, gap / 2) * Math.pow(ConjugateGradients.FORCING, idleSteps);
        return iterate(new KernelStep(from, diagonal, free, classes, settings.l2()), 2 * settings.l2() * goal, then);
    }

    private Move iterate(KernelStep step, double goal, Function<double[], Move> then) {
        return kernel.multiply(
                step.direction(),
                at().face(),
                image -> step.advance(image) > goal && passesLeft() >= STEP_PASSES
                        ? iterate(step, goal, then)
                        : then.apply(step.step()));
    }

    @Override
    public void observe(KernelPoint from, KernelPoint reached, double length) {
        idleSteps = reached.gap() < from.gap() ? 0 : idleSteps + 1;
    }

    @Override
    public void observe(KernelPoint reached, boolean taken) {
        at = taken ? reached : at;
    }

    @Override
    public double passesLeft() {
        return settings.maxPasses() - (kernel.passes() - earlierPasses);
    }

    double passes() {
        return kernel.passes();
    }

    KernelPoint at() {
        return Objects.requireNonNull(at);
    }

    /** Works out the {@link #model}. */
    Move findModel() {
        return kernel.coefficients(at().alpha(), x -> {
            model = LinearModel.joined(classes, width, k -> {
                Kernel.Coefficient coefficient = coefficients(k);
                Arrays.setAll(x.get(k), j -> coefficient.of(j, x.get(k)[j]));
                return new LinearModel(x.get(k), settings.intercept() ? at().beta()[k] : 0);
            });
            return new Move.Finish(StopReason.CONVERGED);
        });
    }

    LinearModel model() {
        return model;
    }

    private Kernel.Coefficient coefficients(int k) {
        double[] beta = at().beta();
        return (j, entry) ->
                Arrays.binarySearch(freeFeatures, j) < 0 ? at().face().box().clamp(j, entry) : beta[placeOf(j, k)];
    }

    /** Where β has the coefficient of a feature without a penalty. */
    private int placeOf(int j, int k) {
        return (free.length - freeFeatures.length + Arrays.binarySearch(freeFeatures, j)) * classes + k;
    }

    PointResult.Fold report() {
        double[] margins = at().penalisedMargins();
        Projection.add(free, 1, at().beta(), margins);
        kernel.addUnseen(at().alpha(), this::coefficients, margins);
        losses.evaluate(margins);
        return new PointResult.Fold(
                at().objective(),
                Double.NaN,
                Math.min(at().gap(), at().objective()),
                at().gapRatio() <= 1,
                losses.heldOutLoss());
    }
}
