package dev.pawl.internal.cli;

import java.nio.file.Path;
import java.util.stream.IntStream;

/** Runs the common commands once on made-up data, so that the launcher can archive the classes that they load. */
public final class Rehearsal {
    private Rehearsal() {}

    /** Writes its files into the folder that the one argument names. */
    public static void main(String[] args) {
        Logging.configure();
        Terminal terminal = Terminal.ofProcess();
        String table = Path.of(args[0], "rows.csv.gz").toString();
        String libsvm = Path.of(args[0], "rows.libsvm").toString();
        String model = Path.of(args[0], "model.json").toString();
        int worst = IntStream.of(
                        Main.run(terminal, "generate", "--output", table),
                        Main.run(
                                terminal,
                                "generate",
                                "--loss",
                                "logistic",
                                "--features",
                                "200",
                                "--density",
                                "0.05",
                                "--rows",
                                "8000",
                                "--output",
                                libsvm),
                        Main.run(
                                terminal,
                                "fit",
                                libsvm,
                                "--loss",
                                "logistic",
                                "--l1",
                                "1e-2",
                                "--solver",
                                "svrg-sd",
                                "--json"),
                        Main.run(terminal, "fit", table, "--l2", "0.1", "--solver", "saga-sd"),
                        Main.run(terminal, "fit", table, "--l1", "0.1", "--model", model),
                        Main.run(terminal, "cv", table, "--points", "3"),
                        Main.run(terminal, "predict", model, table))
                .max()
                .orElseThrow();
        terminal.exit(worst);
    }
}
