package dev.pawl.internal.cli;

import dev.pawl.Pawl;
import dev.pawl.api.Dataset;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.LoadedData;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The file to learn from, and the roles of its columns. */
final class DataOptions {
    @Parameters(
            index = "0",
            paramLabel = "DATA",
            description = "LIBSVM text or a delimited table; plain, gzip or bzip2; - is standard input.")
    private Path path = Path.of("-");

    @Option(
            names = "--target",
            paramLabel = "COL",
            order = 200,
            description = "The column to predict, by name or number. Default: the last.")
    private @Nullable String target;

    @Option(names = "--weight", paramLabel = "COL", order = 201, description = "A column of row weights.")
    private @Nullable String weight;

    @Option(names = "--ignore", paramLabel = "COL", split = ",", order = 202, description = "Columns to leave out.")
    private List<String> ignore = new ArrayList<>();

    @Option(
            names = "--text",
            paramLabel = "COL",
            split = ",",
            order = 203,
            description = "Columns to read as levels, though they look like numbers, dates or identifiers.")
    private List<String> text = new ArrayList<>();

    @Option(
            names = "--missing",
            paramLabel = "mean|drop|fail",
            order = 204,
            description = "What becomes of empty and NA cells. Default: mean.")
    private ReadOptions.Missing missing = ReadOptions.Missing.MEAN;

    @Mixin
    private FormatOptions format = new FormatOptions();

    Path path() {
        return path;
    }

    ReadOptions options() {
        ReadOptions.Builder options = format.builder().ignore(ignore).text(text).missing(missing);
        Optional.ofNullable(target).ifPresent(options::target);
        Optional.ofNullable(weight).ifPresent(options::weight);
        return options.build();
    }

    /** Reads the data, and passes on what the reader has to say. */
    LoadedData read(Terminal terminal) {
        return read(terminal, options());
    }

    /** The same with other options. */
    LoadedData read(Terminal terminal, ReadOptions options) {
        Dataset data = FormatOptions.isStandardInput(path)
                ? Pawl.read(terminal.in(), "standard input", options)
                : Pawl.read(path, options);
        terminal.notices(data.notices());
        return LoadedData.of(data);
    }
}
