package dev.pawl.internal.cli;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.cli.options.ExitCode;
import dev.pawl.internal.cli.options.HasSettings;
import dev.pawl.internal.cli.options.Preload;
import dev.pawl.internal.cli.options.Terminal;
import dev.pawl.internal.data.Heap;
import dev.pawl.internal.engine.Failures;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Netlib;
import dev.pawl.internal.store.Resources;
import dev.pawl.internal.wording.InputFault;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The {@code pawl} command. Results go to standard output, and all else to standard error. */
@Command(
        name = "pawl",
        scope = ScopeType.INHERIT,
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        sortOptions = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 100,
        description =
                "Ridge, Lasso and elastic-net models of numbers, labels, counts and amounts, with a certified answer.",
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {
            "0:done, and converged",
            "2:bad usage or bad input; no file was overwritten",
            "3:stopped before the tolerance; the best model is written and marked so",
            "1:anything else"
        })
public final class Main {

    private static final Set<String> SOLVING = Set.of("fit", "cv", "compare", "worker");

    private Main() {}

    /** Runs one command, and ends the process. */
    public static void main(String[] args) {
        Logging.configure();
        if (args.length > 1 && SOLVING.contains(args[0])) {
            Preload.kernels();
        }
        Terminal terminal = Terminal.ofProcess();
        System.exit(run(terminal, args));
    }

    /** Runs one command, and gives its exit code. */
    static int run(Terminal terminal, String... args) {
        Map<String, Function<Terminal, Object>> commands = new LinkedHashMap<>();
        commands.put("fit", FitCommand::new);
        commands.put("predict", PredictCommand::new);
        commands.put("evaluate", EvaluateCommand::new);
        commands.put("export", ExportCommand::new);
        commands.put("cv", CvCommand::new);
        commands.put("compare", CompareCommand::new);
        commands.put("generate", GenerateCommand::new);
        commands.put("serve", ServeCommand::new);
        commands.put("worker", WorkerCommand::new);
        if (args.length > 0 && commands.containsKey(args[0])) {
            commands.keySet().retainAll(Set.of(args[0])); // reading the options of every command would slow the start
        }
        CommandLine line = new CommandLine(new Main());
        commands.forEach((name, command) -> {
            Object made = command.apply(terminal);
            CommandLine subcommand = new CommandLine(made);
            if (made instanceof HasSettings flagged) {
                flagged.addFlags(subcommand.getCommandSpec());
            }
            line.addSubcommand(name, subcommand);
        });
        line.setOut(terminal.out())
                .setErr(terminal.err())
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setOverwrittenOptionsAllowed(true);
        line.setParameterExceptionHandler((fault, given) -> usage(terminal, fault));
        line.setExecutionExceptionHandler((failure, command, parsed) -> report(terminal, failure));
        try {
            return line.execute(args.length == 0 ? new String[] {"--help"} : args);
        } catch (OutOfMemoryError e) {
            return report(terminal, e);
        } finally {
            terminal.out().flush();
        }
    }

    private static int usage(Terminal terminal, CommandLine.ParameterException fault) {
        List<String> near = fault instanceof CommandLine.UnmatchedArgumentException unmatched
                ? unmatched.getSuggestions()
                : List.of();
        terminal.error(fault.getMessage() + (near.isEmpty() ? "" : "; did you mean " + near.get(0) + "?") + " (see '"
                + fault.getCommandLine().getCommandSpec().qualifiedName() + " --help')");
        return ExitCode.BAD_INPUT;
    }

    private static int report(Terminal terminal, Throwable thrown) {
        Throwable failure = Failures.unwrap(thrown);
        if (failure instanceof BadInputException || failure instanceof OutOfMemoryError) {
            terminal.error(failure instanceof OutOfMemoryError ? Heap.ranOut() : InputFault.template(failure));
            return ExitCode.BAD_INPUT;
        }
        if (failure instanceof IOException) {
            // A reader such as head closes the pipe once it has enough, which needs no message.
            if (!"Broken pipe".equals(failure.getMessage())) {
                terminal.error(String.valueOf(failure.getMessage()));
            }
        } else {
            terminal.error("an unexpected failure; please report it with this trace");
            failure.printStackTrace(terminal.err());
        }
        return ExitCode.FAILED;
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "pawl " + Resources.version() + " (" + Kernels.BEST.name() + " kernels, " + Netlib.name()
                        + " BLAS, Java " + Runtime.version().feature() + ")"
            };
        }
    }
}
