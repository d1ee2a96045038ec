package dev.pawl.internal.search;

import akka.actor.typed.DispatcherSelector;
import dev.pawl.api.CrossValidation;
import dev.pawl.api.CvResult;
import dev.pawl.api.CvSettings;
import dev.pawl.api.PathPoint;
import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.engine.Callbacks;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.fit.ChosenPenalty;
import dev.pawl.internal.fit.CrossValidator;
import dev.pawl.internal.fit.Fitting;
import dev.pawl.internal.fit.FoldDealer;
import dev.pawl.internal.fit.HuberScale;
import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.input.RowGroups;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.problem.FeaturePenalties;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Accessors;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.terms.Observations;
import dev.pawl.internal.terms.TermSource;
import dev.pawl.internal.terms.Terms;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * {@code --terms auto}. One fold is set aside, and a {@link Selection} on the others chooses the terms and penalties.
 * That fold then measures the choice, and an ordinary fit of all rows certifies the model. On few rows further folds
 * each get a selection of their own, which serves only to measure.
 */
public final class TermSearch implements CrossValidation {
    /** Folds are added until about this many rows judge the choices, and as many again measure them. */
    private static final int ROWS_TO_JUDGE = 2000;

    private static final double FOLD_TOL = 3e-3;

    /** The first strength, in rows of the usual weight and curvature. */
    private static final double FIRST_STRENGTH = 20;

    /** About the trials of a selection. */
    private static final double USUAL_TRIALS = 20;

    private static final int GRACE_SECONDS = 2;

    private final Site site;
    private final TermSource source;
    private final CvSettings cv;
    private final List<String> notices = new ArrayList<>();
    private final CompletableFuture<Boolean> cancelled = new CompletableFuture<>();
    private final CompletableFuture<ChosenPenalty> chosen;
    private volatile @Nullable Trials trials;
    private volatile int selections = 1;

    /** Fits all rows under some terms. */
    public interface Refit {
        Fitting of(Terms terms, Settings settings, HeadStart start);
    }

    /**
     * Where the rows are. The search itself runs on this process's sample of them.
     *
     * @param origin that of the plain rows, and {@code groups} those of all rows
     */
    public record Site(Engine engine, TermSource source, ModelOrigin origin, @Nullable RowGroups groups, Refit refit) {}

    /** Starts on that site, with settings that have been checked. */
    public TermSearch(Site site, Settings settings, CvSettings cv) {
        this.site = site;
        this.source = site.source();
        this.cv = ownDefaults(cv);
        this.chosen = CompletableFuture.supplyAsync(
                () -> search(settings.toBuilder().standardizeLevels(false).build()),
                site.engine().system().dispatchers().lookup(DispatcherSelector.blocking()));
    }

    /** Checks the settings, and starts on rows in this process. */
    public static TermSearch start(Engine engine, LoadedData data, Settings settings, CvSettings cv) {
        check(settings, cv);
        Refit refit = (terms, refitted, start) -> Fitting.start(engine, data.under(terms), refitted, start);
        return new TermSearch(
                new Site(
                        engine,
                        Objects.requireNonNull(data.terms()),
                        ModelOrigin.of(data, settings),
                        data.groups(),
                        refit),
                settings,
                cv);
    }

    /** The settings with a ridge and five folds, where the user has left those open. */
    public static CvSettings ownDefaults(CvSettings cv) {
        return (CvSettings) Accessors.callHidden(cv, "forTerms");
    }

    /** Refuses what the search cannot honour. */
    public static void check(Settings settings, CvSettings given) {
        CvSettings cv = ownDefaults(given);
        CrossValidator.check(settings, cv);
        Setting odd = cv.l1Ratio() > 0
                ? Setting.L1_RATIO
                : cv.depth().isPresent()
                        ? Setting.DEPTH
                        : cv.points() != CvSettings.defaults().points()
                                ? Setting.POINTS
                                : settings.penaltyFactor().isEmpty() ? null : Setting.PENALTY_FACTOR;
        if (odd != null) {
            throw new InputFault(Setting.TERMS.as("auto") + " finds a ridge penalty for each term by itself; leave out "
                    + odd + ", or name the terms with " + Setting.CURVE + " and the like");
        } else if (FeaturePenalties.hasBounds(settings)) {
            throw new InputFault(
                    Setting.TERMS.as("auto") + " makes curves, which have no coefficient to bound; shape them with "
                            + Setting.INCREASING + " or " + Setting.DECREASING);
        }
    }

    private ChosenPenalty search(Settings wanted) {
        ModelOrigin origin = site.origin();
        Observations sample = source.sample();
        Block ends = origin.learnt(new Rows(List.of(sample.ends()), 0), wanted)
                .blocks()
                .get(0);
        Observations rows = sample.with(ends);
        Folds folds = deal(ends, wanted);
        int[] labels = FoldDealer.labels(List.of(ends), origin.labels());
        Arrays.setAll(labels, row -> origin.labels() == null ? Math.min(labels[row], 0) : labels[row]);
        int wantedFolds = (int) Math.ceil((double) ROWS_TO_JUDGE * folds.parts() / rows.rows());
        List<Split> inner = Split.within(folds, folds.count(), wantedFolds, labels);
        if (folds.parts() < 3 || inner.isEmpty()) {
            throw new InputFault(
                    Setting.TERMS.as("auto") + " needs three folds with rows in each: one to learn from, one to"
                            + " choose by and one to measure on; give more rows, folds or groups");
        }
        Terms given = source.given();
        Settings settings = Losses.lacksScale(wanted)
                ? HuberScale.filled(
                        wanted,
                        new Rows(List.of(given.encode(rows)), given.width()),
                        origin.under(given, source),
                        site.engine().tuning(),
                        notices)
                : wanted;
        Trials fits = new Trials(site.engine(), source, origin, ofTrials(settings), rows, cancelled);
        trials = fits;
        selections = folds.timeOrdered() ? 1 : Math.min(folds.count(), wantedFolds);
        double strength = firstStrength(ends, fits.loss());
        int mostPairs = source.roles().options().maxPairs().orElse(Integer.MAX_VALUE);
        Selection selection = new Selection(fits, inner, mostPairs);
        List<Trial> audits = new ArrayList<>();
        try {
            for (int fold = folds.count(); fold > folds.count() - selections; fold--) {
                List<Split> splits = audits.isEmpty() ? inner : Split.within(folds, fold, 1, labels);
                Selection own = audits.isEmpty() ? selection : new Selection(fits, splits, mostPairs);
                if (!splits.isEmpty()) {
                    own.run(given, strength);
                    Trial picked = pick(own);
                    audits.add(fits.on(List.of(Split.of(folds, fold)), picked.terms(), picked.strength(), picked));
                }
            }
        } catch (CancellationException e) {
            notices.add("the search was cancelled, so the terms are the best that it had found");
        }
        if (!selection.hasBest()) {
            throw new InputFault("the search was cancelled before there was a model");
        }
        return refit(selection, audits, settings, Trials.weight(ends) * (double) source.stride(), folds);
    }

    private Folds deal(Block ends, Settings settings) {
        Labels labels = site.origin().labels();
        try {
            return FoldDealer.of(
                    FoldDealer.labels(List.of(ends), labels), sampledGroups(), labels, settings, cv, notices);
        } catch (InputFault e) {
            throw source.stride() == 1
                    ? e
                    : new InputFault(
                            "in the sample of " + Words.count(ends.rows(), "row") + " on which terms are chosen, "
                                    + InputFault.template(e),
                            e);
        }
    }

    private @Nullable RowGroups sampledGroups() {
        RowGroups all = site.groups();
        return all == null || source.stride() == 1
                ? all
                : new RowGroups(
                        all.column(),
                        all.kind(),
                        all.names(),
                        IntStream.range(0, all.ofRow().length)
                                .filter(row -> TermSource.isSampled(row, source.stride()))
                                .map(row -> all.ofRow()[row])
                                .toArray());
    }

    /** The trials take the fastest method. One that the user has named fits the model. */
    private static Settings ofTrials(Settings settings) {
        Settings.Builder plain = Settings.builder()
                .loss(settings.loss())
                .proportions(settings.proportions())
                .intercept(settings.intercept())
                .unitRows(settings.unitRows())
                .standardizeLevels(false)
                .seed(settings.seed())
                .tol(FOLD_TOL);
        settings.power().ifPresent(plain::power);
        settings.huberDelta().ifPresent(plain::huberDelta);
        settings.workers().ifPresent(plain::workers);
        return plain.build();
    }

    private static double firstStrength(Block ends, LossFunction loss) {
        double weight = Trials.weight(ends);
        double mean = IntStream.range(0, ends.rows())
                        .mapToDouble(row -> ends.weight(row) * ends.targets()[row])
                        .sum()
                / weight;
        return FIRST_STRENGTH * loss.usualCurvature(mean) * weight / ends.rows();
    }

    private Trial pick(Selection selection) {
        if (cv.oneStandardError() && !cancelled.isDone()) {
            selection.strengthen();
        }
        return cv.oneStandardError() ? simplest(selection) : selection.best();
    }

    private static Trial simplest(Selection selection) {
        Trial best = selection.best();
        return selection.path().stream()
                .filter(trial -> trial.loss() <= best.loss() + best.heldOut().standardError())
                .findFirst()
                .orElse(best);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The action only sends a message.
    private ChosenPenalty refit(
            Selection selection, List<Trial> audits, Settings settings, double weight, Folds folds) {
        Trial picked = pick(selection);
        Trial nearest = audits.isEmpty() ? picked : audits.get(0);
        Solution warm = nearest.fits().get(0).solution();
        Fitting fit = site.refit()
                .of(
                        picked.terms(),
                        settings.toBuilder().l2(picked.strength() / weight).build(),
                        new HeadStart(warm.linear(), null));
        cancelled.thenRun(() -> CompletableFuture.delayedExecutor(GRACE_SECONDS, TimeUnit.SECONDS)
                .execute(fit::cancel));
        FittedModel model = fit.fitted().join();
        Solution solution = fit.running().solution().join();
        double unit = model.function().errorPerLoss();
        List<Trial> tried = selection.path();
        List<PathPoint> path = tried.stream()
                .map(trial -> point(
                        trial,
                        trial.equals(picked) ? solution : trial.fits().get(0).solution(),
                        weight,
                        unit))
                .toList();
        HeldOut measured = HeldOut.joined(audits.stream().map(Trial::heldOut).toList());
        advise(picked, audits, settings);
        return new ChosenPenalty(
                path,
                path.get(tried.indexOf(selection.best())),
                path.get(tried.indexOf(simplest(selection))),
                model,
                solution.spreads(),
                warm.algorithm(),
                solution.algorithm(),
                folds.count(),
                FOLD_TOL,
                !cancelled.isDone(),
                Map.of(),
                List.copyOf(notices),
                new ChosenPenalty.Audit(
                        unit * measured.mean(), unit * measured.standardError(), measured.losses().length));
    }

    private static PathPoint point(Trial trial, Solution solution, double weight, double unit) {
        return new PathPoint(
                0,
                trial.strength() / weight,
                solution.objective(),
                solution.gap().orElse(Double.NaN),
                Vectors.nonzeros(Arrays.copyOf(
                        solution.linear().coefficients(),
                        trial.terms().width() * solution.linear().classes())),
                unit * trial.loss(),
                unit * trial.heldOut().standardError(),
                trial.isCertified());
    }

    private void advise(Trial picked, List<Trial> audits, Settings settings) {
        if (source.stride() > 1) {
            notices.add("the terms and their penalties were chosen on a sample of "
                    + Words.count(source.sample().rows(), "row"));
        }
        if (picked.terms().width() == 0) {
            notices.add("no column predicts the target better than chance would, so the model is a constant");
        }
        if (!audits.isEmpty()) {
            Trial audit = audits.get(0);
            Trial.Fit fit = audit.fits().get(0);
            Residuals residuals = Residuals.of(
                    fit.judged(),
                    audit.terms().width(),
                    Objects.requireNonNull(trials).anchor(fit.solution(), audit.terms()));
            double[] errors = new double[fit.judged().rows()];
            Arrays.setAll(
                    errors, row -> residuals.slopes()[0][row] / fit.judged().weight(row));
            LossAdvice.of(settings, fit.judged(), errors).ifPresent(notices::add);
        }
    }

    @Override
    public CompletionStage<CvResult> result() {
        return Callbacks.handOver(chosen);
    }

    /** How many trials there will be is not known, so it comes ever nearer to the end. */
    @Override
    public double progress() {
        Trials fits = trials;
        return chosen.isDone() ? 1 : fits == null ? 0 : -Math.expm1(-1.5 * fits.count() / (USUAL_TRIALS * selections));
    }

    @Override
    public void cancel() {
        cancelled.complete(true);
    }
}
