package dev.pawl.internal.cli;

import dev.pawl.internal.cli.options.Addresses;
import dev.pawl.internal.cli.options.Terminal;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Runs the common commands once on made-up data, so that the launcher can archive the classes that they load. */
public final class Rehearsal {
    /** A word with an @ is a file of the folder. */
    private static final List<String> COMMANDS = List.of(
            "generate --output @rows.csv.gz",
            "generate --loss logistic --features 200 --density 0.05 --rows 8000 --output @tall.libsvm",
            "generate --loss logistic --features 300 --rows 40 --output @wide.libsvm",
            "fit @tall.libsvm --loss logistic --l1 1e-2 --solver svrg-sd --json",
            "fit @rows.csv.gz --l2 0.1 --solver saga-sd",
            "fit @rows.csv.gz --l1 0.1 --model @model.json",
            "fit @table.csv --l1 0.1",
            "fit @table.parquet --l1 0.1",
            "fit @rows.csv.gz --l1 0.1 --workers 2",
            "cv @rows.csv.gz --points 3",
            "cv @tall.libsvm --loss logistic --points 3 --depth 0.5 --json",
            "cv @wide.libsvm --loss logistic --points 3 --folds 3",
            "cv @wide.libsvm --l1-ratio 0 --points 3 --folds 3",
            "predict @model.json @rows.csv.gz",
            "cv @dated.csv --terms auto --folds 3 --model @terms.json",
            "predict @terms.json @dated.csv");

    private Rehearsal() {}

    /** Writes its files into the folder that the one argument names. */
    public static void main(String[] args) throws IOException {
        Files.writeString(Path.of(args[0], "table.csv"), "x,kind,y\n" + "1,a,2\n,b,3\n2.5,c,1\n".repeat(9));
        Files.writeString(
                Path.of(args[0], "dated.csv"),
                IntStream.range(0, 90)
                        .mapToObj(k -> "2024-01-" + (10 + k % 19) + "," + k % 10 + ",k" + k % 3 + "," + k % 10 * (k % 3)
                                + "." + k % 7 + "\n")
                        .collect(Collectors.joining("", "day,x,kind,y\n", "")));
        try (InputStream table =
                Objects.requireNonNull(Rehearsal.class.getResourceAsStream("/dev/pawl/rehearsal.parquet"))) {
            Files.copy(table, Path.of(args[0], "table.parquet"));
        }
        Logging.configure();
        Terminal terminal = Terminal.ofProcess();
        int worst = 0;
        for (String command : COMMANDS) {
            worst = Math.max(worst, run(terminal, command, args[0]));
        }
        rehearseCluster(terminal, args[0]);
        System.exit(worst);
    }

    private static int run(Terminal terminal, String command, String folder) {
        return Main.run(
                terminal,
                Arrays.stream(command.split(" "))
                        .map(word -> word.startsWith("@")
                                ? Path.of(folder, word.substring(1)).toString()
                                : word)
                        .toArray(String[]::new));
    }

    /** A coordinator and a worker in this JVM, on loopback. Where that fails, a cluster merely starts more slowly. */
    private static void rehearseCluster(Terminal terminal, String folder) {
        String address;
        try {
            address = "127.0.0.1:" + Addresses.freePort();
        } catch (IOException e) {
            return;
        }
        new Thread(() -> run(terminal, "worker --join-timeout 20 --join " + address, folder)).start();
        run(terminal, "fit @table.csv --l1 0.1 --solver svrg-sd --join-timeout 20 --listen " + address, folder);
    }
}
