package dev.pawl.internal.cli;

import akka.actor.typed.ActorSystem;
import dev.pawl.Pawl;
import dev.pawl.api.BadInputException;
import dev.pawl.api.CrossValidation;
import dev.pawl.api.CvResult;
import dev.pawl.api.CvSettings;
import dev.pawl.api.PathPoint;
import dev.pawl.api.Settings;
import dev.pawl.api.TermChoice;
import dev.pawl.internal.cli.options.ClusterOptions;
import dev.pawl.internal.cli.options.DataOptions;
import dev.pawl.internal.cli.options.ExitCode;
import dev.pawl.internal.cli.options.HasSettings;
import dev.pawl.internal.cli.options.SettingFlags;
import dev.pawl.internal.cli.options.SystemOptions;
import dev.pawl.internal.cli.options.Terminal;
import dev.pawl.internal.cluster.ClusterSession;
import dev.pawl.internal.fit.ChosenPenalty;
import dev.pawl.internal.fit.CrossValidator;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.Quality;
import dev.pawl.internal.report.Coefficients;
import dev.pawl.internal.report.Reports;
import dev.pawl.internal.report.Summaries;
import dev.pawl.internal.report.Table;
import dev.pawl.internal.search.TermSearch;
import dev.pawl.internal.setting.Group;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.store.AtomicFile;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.Wording;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** {@code pawl cv}. */
@Command(
        description = "Choose the penalty by cross-validation along a certified path, and refit.",
        footer = {
            "",
            "The folds are solved to a gap of 1e-3, unless --tol is given.",
            "",
            "Examples:",
            "  pawl cv rides.csv --target rides --terms auto --model rides.json --report rides.html",
            "  pawl cv houses.csv --target price --model houses.json --report cv.html"
        })
final class CvCommand implements Callable<Integer>, HasSettings {
    private static final int BAR = 30;
    private static final int COEFFICIENTS = 10;

    private final Terminal terminal;

    @Mixin
    private DataOptions data = new DataOptions(Group.FOLDS, Group.SEARCH);

    private final SettingFlags<Settings.Builder> solve =
            SettingFlags.ofFit(Group.PROBLEM, Group.PENALTY, Group.SOLVER, Group.METHOD);
    private final SettingFlags<CvSettings> path =
            new SettingFlags<>(CvSettings::defaults, CvSettings.defaults(), Group.PATH);

    @Mixin
    private ClusterOptions cluster = new ClusterOptions();

    @Mixin
    private SystemOptions system = new SystemOptions();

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

    /** The penalty's flags are there only to be refused with the reason. */
    @Override
    public void addFlags(CommandSpec command) {
        data.flags.addTo(command);
        solve.addTo(command, Group.PENALTY);
        path.addTo(command);
    }

    @Override
    public Integer call() throws IOException {
        Settings settings = solve.builder().build();
        CvSettings cv = isAuto() ? TermSearch.ownDefaults(path.builder()) : path.builder();
        if (data.flags.isGiven(Setting.FOLD) && path.isGiven(Setting.FOLDS)) {
            throw new BadInputException("--fold gives the folds, and so their number; leave out --folds");
        }
        data.outputs().claim("--model", modelFile).claim("--report", reportFile);
        cluster.check(settings);
        CrossValidator.check(settings, cv);
        if (isAuto()) {
            TermSearch.check(settings, cv);
        }
        return cluster.isWanted() ? chooseOnCluster(settings, cv) : chooseHere(settings, cv);
    }

    private boolean isAuto() {
        return data.options().terms() == TermChoice.AUTO;
    }

    private int chooseOnCluster(Settings settings, CvSettings cv) throws IOException {
        try (ClusterSession session = cluster.open(data, settings, cv, system, terminal)) {
            long began = System.nanoTime();
            ChosenPenalty chosen = await(session.crossValidate(cv));
            Json more = new Json()
                    .put("seconds", (System.nanoTime() - began) * 1e-9)
                    .put("cluster", session.traffic());
            return finish(chosen, Summaries.choices(chosen, cv, session.groups()), null, session.dataNotices(), more);
        }
    }

    private int chooseHere(Settings settings, CvSettings cv) throws IOException {
        try (SystemOptions.Starting starting = system.start()) {
            LoadedData rows = data.read(terminal);
            ActorSystem<Void> actors = starting.get();
            long began = System.nanoTime();
            ChosenPenalty chosen = await(Pawl.crossValidate(actors, rows, settings, cv));
            Json more = new Json().put("seconds", (System.nanoTime() - began) * 1e-9);
            Quality quality = json && reportFile == null ? null : Quality.onTraining(chosen.model(), rows);
            return finish(chosen, Summaries.choices(chosen, cv, rows.groups()), quality, rows.remarks(), more);
        }
    }

    private ChosenPenalty await(CrossValidation validation) {
        terminal.onInterrupt(validation::cancel);
        CompletableFuture<CvResult> result = validation.result().toCompletableFuture();
        while (!result.handle((value, failure) -> true)
                .completeOnTimeout(false, 100, TimeUnit.MILLISECONDS)
                .join()) {
            int done = (int) (BAR * validation.progress());
            terminal.progress(() -> (isAuto() ? "terms [" : "path [") + "#".repeat(done) + ".".repeat(BAR - done) + "] "
                    + (int) (100 * validation.progress()) + "%");
        }
        terminal.endProgress();
        return (ChosenPenalty) result.join();
    }

    private int finish(
            ChosenPenalty chosen, Table choices, @Nullable Quality quality, List<String> dataNotices, Json more)
            throws IOException {
        FittedModel model = chosen.model().worded(Wording.COMMAND_LINE);
        if (modelFile != null) {
            model.save(modelFile);
        }
        long uncertified =
                chosen.path().stream().filter(point -> !point.converged()).count();
        List<String> notices = new ArrayList<>(model.notices());
        notices.addAll(Wording.COMMAND_LINE.of(chosen.remarks()));

        if (uncertified > 0) {
            notices.add("at " + Words.count(uncertified, "point")
                    + " of the path, some fit stopped before the tolerance; raise --max-passes or --depth");
        }

        terminal.notices(notices);
        List<String> all = Stream.concat(Wording.COMMAND_LINE.of(dataNotices).stream(), notices.stream())
                .toList();

        Table facts = Summaries.fit(model, Double.NaN, quality);
        if (reportFile != null) {
            AtomicFile.write(reportFile, Reports.crossValidation(chosen, choices, facts, quality, all));
        }
        Settings used = model.provenance().settings();
        terminal.out()
                .print(
                        json
                                ? new Json()
                                                .put("l1", used.l1())
                                                .put("l2", used.l2())
                                                .putAll(FitCommand.describe(model))
                                                .put("algorithm", chosen.algorithm())
                                                .put("pathAlgorithm", chosen.pathAlgorithm())
                                                .put("folds", chosen.folds())
                                                .put("foldTol", chosen.foldTol())
                                                .putAll(more)
                                                .putAll(expectation(chosen))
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
                                        + Coefficients.of(model, chosen.spreads(), COEFFICIENTS)
                                                .text());
        return uncertified == 0 && chosen.whole() ? FitCommand.exitCode(model, terminal) : ExitCode.NOT_CONVERGED;
    }

    private static Json expectation(ChosenPenalty chosen) {
        ChosenPenalty.Audit audit = chosen.audit();
        return audit == null
                ? new Json()
                : new Json()
                        .put("expectedError", audit.error())
                        .put("expectedErrorStandardError", audit.standardError());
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
