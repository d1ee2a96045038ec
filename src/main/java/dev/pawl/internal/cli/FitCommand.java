package dev.pawl.internal.cli;

import akka.actor.typed.ActorSystem;
import dev.pawl.Pawl;
import dev.pawl.api.BadInputException;
import dev.pawl.api.Model;
import dev.pawl.api.Settings;
import dev.pawl.internal.cli.options.ClusterOptions;
import dev.pawl.internal.cli.options.DataOptions;
import dev.pawl.internal.cli.options.ExitCode;
import dev.pawl.internal.cli.options.HasSettings;
import dev.pawl.internal.cli.options.SettingFlags;
import dev.pawl.internal.cli.options.SystemOptions;
import dev.pawl.internal.cli.options.Terminal;
import dev.pawl.internal.cli.options.TraceSinks;
import dev.pawl.internal.cluster.ClusterSession;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.engine.Launcher;
import dev.pawl.internal.engine.SlightRuns;
import dev.pawl.internal.fit.Fitting;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Netlib;
import dev.pawl.internal.kernel.WarmUp;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.ModelFile;
import dev.pawl.internal.model.Quality;
import dev.pawl.internal.plan.Plan;
import dev.pawl.internal.plan.SettingChecks;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.report.Coefficients;
import dev.pawl.internal.report.Reports;
import dev.pawl.internal.report.Summaries;
import dev.pawl.internal.report.Table;
import dev.pawl.internal.report.TraceFormat;
import dev.pawl.internal.setting.Group;
import dev.pawl.internal.store.AtomicFile;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.Wording;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** {@code pawl fit}. */
@Command(
        description = "Fit a model, and prove how near the optimum it is.",
        footer = {
            "",
            "Examples:",
            "  pawl fit houses.csv --target price --l2 0.01 --model houses.json",
            "  pawl fit clicks.libsvm.gz --loss logistic --l1 1e-5 --solver svrg-sd --report fit.html"
        })
final class FitCommand implements Callable<Integer>, HasSettings {
    private static final int COEFFICIENTS = 10;

    private final Terminal terminal;

    @Mixin
    private DataOptions data = new DataOptions();

    private final SettingFlags<Settings.Builder> solve =
            SettingFlags.ofFit(Group.PROBLEM, Group.PENALTY, Group.SOLVER, Group.METHOD);

    @Mixin
    private ClusterOptions cluster = new ClusterOptions();

    @Mixin
    private SystemOptions system = new SystemOptions();

    @Option(
            names = "--like",
            paramLabel = "MODEL",
            order = 399,
            description = "Take the columns, the loss, the terms and the penalties from that model.")
    private @Nullable Path likeFile;

    @Option(names = "--model", paramLabel = "FILE", order = 400, description = "Write the model, as JSON.")
    private @Nullable Path modelFile;

    @Option(names = "--trace", paramLabel = "FILE", order = 401, description = "Write every epoch, as .csv or .jsonl.")
    private @Nullable Path traceFile;

    @Option(
            names = "--report",
            paramLabel = "FILE",
            order = 402,
            description = "Write charts and coefficients, as one HTML page.")
    private @Nullable Path reportFile;

    @Option(names = "--json", order = 403, description = "Print one JSON object instead of the summary.")
    private boolean json;

    @Option(
            names = "--repeat",
            paramLabel = "N",
            order = 404,
            description = "Solve N times from scratch, to time a warm JVM. The JIT compiler gets to finish in between.")
    private int repeat = 1;

    private final List<Double> solveSeconds = new ArrayList<>();

    FitCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void addFlags(CommandSpec command) {
        data.flags.addTo(command);
        solve.addTo(command);
    }

    @Override
    public Integer call() throws IOException {
        Model like = likeFile == null ? null : Pawl.load(likeFile);
        Optional.ofNullable(like).ifPresent(data::imitate);
        Settings settings = solve.builder(like == null ? Settings.builder() : like.settings().toBuilder())
                .build();
        SettingChecks.check(settings);
        if (repeat < 1) {
            throw new BadInputException("--repeat must be 1 or more, but is " + repeat);
        }
        Optional.ofNullable(traceFile).ifPresent(TraceFormat::of);
        data.outputs().claim("--model", modelFile).claim("--trace", traceFile).claim("--report", reportFile);
        cluster.check(settings);
        return cluster.isWanted() ? fitOnCluster(settings) : fitHere(settings);
    }

    private int fitHere(Settings settings) throws IOException {
        try (SystemOptions.Starting starting = system.prepare()) {
            if (traceFile != null || !Plan.isDirect(settings) || !data.isSmall()) {
                WarmUp.start(!Losses.of(settings).isQuadratic());
                starting.begin();
            }
            long began = System.nanoTime();
            LoadedData rows = data.read(terminal);
            double readSeconds = secondsSince(began);
            Launcher launcher = SlightRuns.suit(rows.numeric(), settings)
                    ? new SlightRuns(starting.tuning(), Runnable::run)
                    : new Engine(starting.get());
            Fitting fit = solveRepeatedly(starting::get, () -> Fitting.start(launcher, rows, settings, HeadStart.NONE));
            Quality quality = json && reportFile == null
                    ? null
                    : Quality.onTraining(fit.fitted().join(), rows);
            return finish(fit, quality, rows.remarks(), new Json().put("readSeconds", readSeconds));
        }
    }

    private int fitOnCluster(Settings settings) throws IOException {
        long began = System.nanoTime();
        try (ClusterSession session = cluster.open(data, settings, null, system, terminal)) {
            double readSeconds = secondsSince(began);
            Fitting fit = solveRepeatedly(session::system, session::fit);
            return finish(
                    fit,
                    null,
                    session.dataNotices(),
                    new Json().put("readSeconds", readSeconds).put("cluster", session.traffic()));
        }
    }

    private Fitting solveRepeatedly(Supplier<ActorSystem<?>> actors, Supplier<Fitting> start) throws IOException {
        Fitting fit;
        do {
            if (!solveSeconds.isEmpty()) {
                WarmUp.awaitCompiler();
            }
            fit = solve(actors, start);
        } while (solveSeconds.size() < repeat && !terminal.isInterrupted());
        return fit;
    }

    private Fitting solve(Supplier<ActorSystem<?>> actors, Supplier<Fitting> start) throws IOException {
        long began = System.nanoTime();
        Fitting fit = start.get();
        CompletableFuture<Double> took = fit.fitted().thenApply(model -> secondsSince(began));
        terminal.onInterrupt(fit::cancel);
        CompletableFuture<?> written =
                traceFile == null ? fit.fitted() : TraceSinks.toFile(fit, traceFile, actors.get());
        CompletableFuture<?> shown = TraceSinks.toTerminal(fit, terminal, actors);
        solveSeconds.add(took.join());
        // The model comes first: it is not to be lost because the trace could not be written.
        if (modelFile != null && (solveSeconds.size() == repeat || terminal.isInterrupted())) {
            fit.fitted().join().worded(Wording.COMMAND_LINE).save(modelFile);
        }
        CompletableFuture.allOf(shown, written).join();
        terminal.endProgress();
        return fit;
    }

    private int finish(Fitting fit, @Nullable Quality quality, List<String> dataNotices, Json more) throws IOException {
        FittedModel model = fit.fitted().join().worded(Wording.COMMAND_LINE);
        double[] spreads = fit.running().solution().join().spreads();
        List<String> notices = Stream.concat(Wording.COMMAND_LINE.of(dataNotices).stream(), model.notices().stream())
                .toList();
        Table facts = Summaries.fit(model, solveSeconds.get(solveSeconds.size() - 1), quality);
        terminal.notices(model.notices());
        if (reportFile != null) {
            AtomicFile.write(
                    reportFile,
                    Reports.fit(model, facts, spreads, fit.running().trace().soFar(), quality, notices));
        }
        if (json) {
            terminal.out()
                    .println(describe(model)
                            .put("algorithm", fit.running().solution().join().algorithm())
                            .putAll(more)
                            .put("solveSeconds", solveSeconds)
                            .put("notices", notices));
        } else {
            terminal.out()
                    .print(facts.text() + "\n"
                            + Coefficients.of(model, spreads, COEFFICIENTS).text());
        }
        return exitCode(model, terminal);
    }

    /** The fields of {@code --json} that describe a model. */
    static Json describe(FittedModel model) {
        Json json = new Json();
        model.provenance().settings().huberDelta().ifPresent(delta -> json.put("huberDelta", delta));
        return json.put("solver", model.solver())
                .put("converged", model.converged())
                .put("stopReason", model.stopReason())
                .put("objective", model.objective())
                .put("gap", model.gap())
                .put("passes", model.passes())
                .put("rows", model.provenance().rows())
                .put("features", model.schema().width())
                .put("nonzeros", model.nonzeros())
                .put("workers", model.provenance().workers())
                .put("kernels", Kernels.BEST.name())
                .put("blas", Netlib.name())
                .putAll(ModelFile.ranking(model));
    }

    /** The exit code for a model, with the reason on standard error where that is not 0. */
    static int exitCode(FittedModel model, Terminal terminal) {
        if (model.converged()) {
            return ExitCode.OK;
        }
        terminal.out().flush();
        terminal.error(Summaries.outcome(model));
        return ExitCode.NOT_CONVERGED;
    }

    private static double secondsSince(long nanos) {
        return (System.nanoTime() - nanos) * 1e-9;
    }
}
