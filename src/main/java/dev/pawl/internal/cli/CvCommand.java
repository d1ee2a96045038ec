package dev.pawl.internal.cli;

import akka.actor.typed.ActorSystem;
import dev.pawl.Pawl;
import dev.pawl.api.BadInputException;
import dev.pawl.api.CrossValidation;
import dev.pawl.api.CvResult;
import dev.pawl.api.CvSettings;
import dev.pawl.api.Loss;
import dev.pawl.api.PathPoint;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.internal.fit.ChosenPenalty;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.kernel.WarmUp;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.Quality;
import dev.pawl.internal.report.Reports;
import dev.pawl.internal.report.Summaries;
import dev.pawl.internal.report.Table;
import dev.pawl.internal.store.AtomicFile;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code pawl cv}. */
@Command(
        description = "Choose the penalty by cross-validation along a certified path, and refit.",
        footer = {
            "",
            "The folds are solved to a gap of 1e-3, unless --tol is given.",
            "",
            "Example:",
            "  pawl cv houses.csv --target price --model houses.json --report cv.html"
        })
final class CvCommand implements Callable<Integer> {
    private static final int BAR = 30;
    private static final int COEFFICIENTS = 10;

    private final Terminal terminal;

    @Mixin
    private DataOptions data = new DataOptions();

    @Mixin
    private SolveOptions solve = new SolveOptions();

    @Mixin
    private SystemOptions system = new SystemOptions();

    @Option(
            names = "--l1-ratio",
            paramLabel = "R",
            order = 1,
            description = "The share of l1 in the penalty: 1 is the Lasso (the default), 0 is ridge.")
    private double l1Ratio = CvSettings.defaults().l1Ratio();

    @Option(
            names = "--folds",
            paramLabel = "K",
            order = 2,
            description = "Default: 10. Stratified under the logistic loss.")
    private @Nullable Integer folds;

    @Option(
            names = "--group",
            paramLabel = "COL",
            order = 2,
            description = "Keep the rows with the same value of this column in one fold. It is no feature.")
    private @Nullable String group;

    @Option(
            names = "--fold",
            paramLabel = "COL",
            order = 2,
            description = "Take the folds from this column. It is no feature.")
    private @Nullable String fold;

    /** Hidden, and there only to be refused with the reason. */
    @Option(names = "--l1", hidden = true)
    private double l1;

    @Option(names = "--l2", hidden = true)
    private double l2;

    @Option(
            names = "--time-ordered",
            order = 3,
            description = "Judge each later run of rows by a model of all rows before it.")
    private boolean timeOrdered;

    @Option(
            names = "--one-se",
            order = 4,
            description = "Refit at the strongest penalty within one standard error of the best.")
    private boolean oneStandardError;

    @Option(names = "--points", paramLabel = "N", order = 5, description = "The penalties on the path. Default: 100.")
    private int points = CvSettings.defaults().points();

    @Option(
            names = "--depth",
            paramLabel = "X",
            order = 6,
            description =
                    "The last penalty over the first. By default the path ends where the error has turned or flattened.")
    private @Nullable Double depth;

    @Option(names = "--solver", paramLabel = "NAME", order = 300, description = "As for fit. Default: auto.")
    private String solver = "auto";

    @Option(names = "--model", paramLabel = "FILE", order = 400, description = "Write the refitted model, as JSON.")
    private @Nullable Path modelFile;

    @Option(
            names = "--report",
            paramLabel = "FILE",
            order = 402,
            description = "Write the validation curve and the paths, as one HTML page.")
    private @Nullable Path reportFile;

    @Option(
            names = "--json",
            order = 403,
            description = "Print one JSON object, with the whole path, instead of the summary.")
    private boolean json;

    CvCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        Settings settings = solve.settings(SolveOptions.solver(solver)).toBuilder()
                .l1(l1)
                .l2(l2)
                .build();
        if (fold != null && folds != null) {
            throw new BadInputException("--fold gives the folds, and so their number; leave out --folds");
        }
        ReadOptions.Builder reading = data.options().toBuilder();
        Optional.ofNullable(group).ifPresent(reading::group);
        Optional.ofNullable(fold).ifPresent(reading::fold);
        CvSettings plain = CvSettings.defaults()
                .withL1Ratio(l1Ratio)
                .withFolds(folds == null ? CvSettings.defaults().folds() : folds)
                .withPoints(points)
                .withTimeOrdered(timeOrdered)
                .withOneStandardError(oneStandardError);
        CvSettings cv = depth == null ? plain : plain.withDepth(depth);
        new Outputs(data.path()).claim("--model", modelFile).claim("--report", reportFile);
        WarmUp.start(settings.loss() == Loss.LOGISTIC);
        try (SystemOptions.Starting starting = system.start()) {
            LoadedData rows = data.read(terminal, reading.build());
            ActorSystem<Void> actors = starting.get();
            long began = System.nanoTime();
            ChosenPenalty chosen = await(Pawl.crossValidate(actors, rows, settings, cv));
            return finish(chosen, cv, rows, (System.nanoTime() - began) * 1e-9);
        }
    }

    private ChosenPenalty await(CrossValidation validation) {
        terminal.onInterrupt(validation::cancel);
        CompletableFuture<CvResult> result = validation.result().toCompletableFuture();
        while (!result.handle((value, failure) -> true)
                .completeOnTimeout(false, 100, TimeUnit.MILLISECONDS)
                .join()) {
            int done = (int) (BAR * validation.progress());
            terminal.progress(() -> "path [" + "#".repeat(done) + ".".repeat(BAR - done) + "] "
                    + (int) (100 * validation.progress()) + "%");
        }
        terminal.endProgress();
        return (ChosenPenalty) result.join();
    }

    private int finish(ChosenPenalty chosen, CvSettings cv, LoadedData rows, double seconds) throws IOException {
        FittedModel model = chosen.model();
        if (modelFile != null) {
            model.save(modelFile);
        }
        long uncertified =
                chosen.path().stream().filter(point -> !point.converged()).count();
        List<String> notices = new ArrayList<>(model.notices());
        notices.addAll(chosen.notices());
        Table choices = Summaries.choices(chosen, cv, rows.groups());
        if (uncertified > 0) {
            notices.add("at " + Words.count(uncertified, "point")
                    + " of the path, some fit stopped before the tolerance; raise --max-passes or --depth");
        }

        terminal.notices(notices);
        List<String> all =
                Stream.concat(rows.notices().stream(), notices.stream()).toList();
        Table facts =
                Summaries.fit(model, Double.NaN, json && reportFile == null ? null : Quality.onTraining(model, rows));
        if (reportFile != null) {
            AtomicFile.write(reportFile, Reports.crossValidation(chosen, choices, facts, all));
        }
        Settings used = model.provenance().settings();
        terminal.out()
                .print(
                        json
                                ? new Json()
                                                .put("l1", used.l1())
                                                .put("l2", used.l2())
                                                .putAll(FitCommand.describe(model))
                                                .put("folds", chosen.folds())
                                                .put("foldTol", chosen.foldTol())
                                                .put("seconds", seconds)
                                                .put("best", json(chosen.best()))
                                                .put("oneStandardError", json(chosen.oneStandardError()))
                                                .put(
                                                        "path",
                                                        chosen.path().stream()
                                                                .map(CvCommand::json)
                                                                .toList())
                                                .put("notices", all)
                                        + "\n"
                                : choices.text() + "\n" + facts.text() + "\n"
                                        + Summaries.coefficients(model, chosen.spreads(), COEFFICIENTS)
                                                .text());
        return uncertified == 0 && chosen.whole() ? FitCommand.exitCode(model, terminal) : Main.NOT_CONVERGED;
    }

    private static Json json(PathPoint point) {
        return new Json()
                .put("l1", point.l1())
                .put("l2", point.l2())
                .put("objective", point.objective())
                .put("gap", point.gap())
                .put("nonzeros", point.nonzeros())
                .put("error", point.error())
                .put("standardError", point.standardError())
                .put("converged", point.converged());
    }
}
