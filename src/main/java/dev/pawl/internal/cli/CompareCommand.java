package dev.pawl.internal.cli;

import dev.pawl.api.BadInputException;
import dev.pawl.api.Settings;
import dev.pawl.api.StopReason;
import dev.pawl.internal.cli.options.DataOptions;
import dev.pawl.internal.cli.options.ExitCode;
import dev.pawl.internal.cli.options.HasSettings;
import dev.pawl.internal.cli.options.SettingFlags;
import dev.pawl.internal.cli.options.SystemOptions;
import dev.pawl.internal.cli.options.Terminal;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.fit.Comparison;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.method.printed.PrintedMethods;
import dev.pawl.internal.model.SettingValues;
import dev.pawl.internal.plan.SettingChecks;
import dev.pawl.internal.report.Reports;
import dev.pawl.internal.report.Summaries;
import dev.pawl.internal.report.Table;
import dev.pawl.internal.setting.Group;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.store.AtomicFile;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.Wording;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** {@code pawl compare}. */
@Command(
        description =
                "Race solvers on one file, by passes and by seconds, as the paper does. Each gets one worker, unless --workers is given.",
        footer = {
            "",
            "Example:",
            "  pawl compare data.libsvm --l2 1e-5 --solvers svrg-sd,svrg-sd:paper,saga --tune-step --report race.html"
        })
final class CompareCommand implements Callable<Integer>, HasSettings {
    private static final String PAPER = ":paper";

    private final Terminal terminal;

    @Mixin
    private DataOptions data = new DataOptions();

    private final SettingFlags<Settings.Builder> solve = SettingFlags.ofFit(Group.PROBLEM, Group.PENALTY, Group.METHOD);

    @Mixin
    private SystemOptions system = new SystemOptions();

    @Option(
            names = "--solvers",
            paramLabel = "NAME",
            split = ",",
            order = 1,
            defaultValue = "svrg-sd,saga-sd,prox-svrg,saga,katyusha,catalyst",
            description =
                    "The names of fit's --solver; svrg-sd:paper and saga-sd:paper run as printed. Default: ${DEFAULT-VALUE}.")
    private List<String> solvers = new ArrayList<>();

    @Option(
            names = "--tune-step",
            order = 2,
            description = "Give each solver its best step of 0.1, 0.2, 0.4, 0.7, 1 and 1.4 over L.")
    private boolean tuneStep;

    @Option(names = "--report", paramLabel = "FILE", order = 402, description = "Write the charts, as one HTML page.")
    private @Nullable Path reportFile;

    @Option(names = "--json", order = 403, description = "Print one JSON object instead of the table.")
    private boolean json;

    CompareCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void addFlags(CommandSpec command) {
        data.flags.addTo(command);
        solve.addTo(command);
    }

    @Override
    public Integer call() throws IOException {
        Map<String, Settings> entrants = new LinkedHashMap<>();
        solvers.forEach(name -> entrants.put(name.strip(), settings(name.strip())));
        Settings problem = solve.builder().build();
        if (entrants.isEmpty() || (tuneStep && problem.step().isPresent())) {
            throw new BadInputException(
                    entrants.isEmpty()
                            ? "--solvers names none; give at least one"
                            : "--tune-step chooses the step; leave out --step");
        }
        data.outputs().claim("--report", reportFile);
        try (SystemOptions.Starting starting = system.start()) {
            LoadedData rows = data.read(terminal);
            Comparison comparison = new Comparison(
                    new Engine(starting.get()), rows, what -> terminal.progress(() -> "running: " + what));
            Solution reference = comparison.reference(problem);
            List<Comparison.Result> results = entrants.entrySet().stream()
                    .map(entrant -> comparison.run(entrant.getKey(), entrant.getValue(), tuneStep))
                    .toList();
            terminal.endProgress();
            boolean certified = reference.reason() == StopReason.CONVERGED
                    || reference.gap().orElse(Double.NaN) <= problem.tol() * reference.objective();
            print(
                    rows,
                    problem,
                    results,
                    results.stream()
                            .mapToDouble(result -> result.solution().objective())
                            .reduce(reference.objective(), Math::min),
                    certified);
            return results.stream().allMatch(Comparison.Result::converged) ? ExitCode.OK : ExitCode.NOT_CONVERGED;
        }
    }

    private Settings settings(String name) {
        boolean printed = name.endsWith(PAPER);
        Settings given = SettingValues.set(
                        solve.builder(),
                        Setting.SOLVER,
                        printed ? name.substring(0, name.length() - PAPER.length()) : name)
                .build();
        Settings.Builder settings = given.toBuilder().paper(printed || given.paper());
        boolean sequential = PrintedMethods.isPrinted(settings.build());
        if (sequential && given.workers().orElse(1) > 1) {
            terminal.notices(List.of(name + " is sequential, so it runs on one worker"));
        }
        Settings chosen =
                settings.workers(sequential ? 1 : given.workers().orElse(1)).build();
        SettingChecks.check(chosen);
        return chosen;
    }

    private Table facts(LoadedData rows, Settings problem, double minimum, boolean certified) {
        String data =
                Summaries.data(String.valueOf(Path.of(rows.source()).getFileName()), rows.rows(), rows.features());
        String doubt = certified ? "" : ", the least that was found; it could not be certified";
        String stop = "a gap of " + Table.figure(problem.tol(), 2)
                + " times F; every pass is counted, with set-up and certificates";
        String grid = Comparison.GRID.stream()
                .sorted()
                .map(step -> Table.figure(step, 2))
                .collect(Collectors.joining(", "));
        return new Table(
                "",
                List.of(),
                List.of(
                        List.of("data", data),
                        List.of("problem", Summaries.problem(problem)),
                        List.of("F*", Table.figure(minimum, 15) + doubt),
                        List.of("stop", stop),
                        List.of("steps", tuneStep ? "the best of " + grid + " over L" : "in units of 1/L")));
    }

    private void print(
            LoadedData rows, Settings problem, List<Comparison.Result> results, double minimum, boolean certified)
            throws IOException {
        Table facts = facts(rows, problem, minimum, certified);
        List<String> notices = results.stream()
                .flatMap(result -> result.solution().notices().stream().map(notice -> result.name() + ": " + notice))
                .toList();
        terminal.notices(notices);
        if (reportFile != null) {
            AtomicFile.write(
                    reportFile,
                    Reports.comparison(
                            facts,
                            results,
                            minimum,
                            Wording.COMMAND_LINE.of(Stream.concat(rows.remarks().stream(), notices.stream())
                                    .toList())));
        }
        List<Json> objects = results.stream()
                .map(result -> new Json()
                        .put("solver", result.name())
                        .put("step", result.step())
                        .put("passes", result.solution().passes())
                        .put("seconds", result.seconds())
                        .put("converged", result.converged())
                        .put("stopReason", result.solution().reason())
                        .put("objective", result.solution().objective())
                        .put("gap", result.solution().gap())
                        .put("workers", result.solution().workers()))
                .toList();
        terminal.out()
                .print(
                        json
                                ? new Json()
                                                .put("minimum", minimum)
                                                .put("minimumCertified", certified)
                                                .put("results", objects)
                                        + "\n"
                                : facts.text() + "\n"
                                        + Summaries.comparison(results, minimum).text());
    }
}
