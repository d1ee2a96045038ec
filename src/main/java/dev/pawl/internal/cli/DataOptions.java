package dev.pawl.internal.cli;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.DataLoader;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.setting.Group;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import picocli.CommandLine.Parameters;

/** The file to learn from. */
final class DataOptions {
    @Parameters(
            index = "0",
            paramLabel = "DATA",
            description =
                    "LIBSVM text, a delimited table or ARFF; plain, gzip or bzip2; - is standard input. Columns are given by name or number.")
    private Path path = Path.of("-");

    final SettingFlags<ReadOptions.Builder> flags;

    /** With the flags for the roles of columns and the format, and perhaps more. */
    DataOptions(Group... more) {
        flags = SettingFlags.ofReading(Stream.concat(Stream.of(Group.ROLES, Group.FORMAT), Stream.of(more))
                .toArray(Group[]::new));
    }

    Path path() {
        return path;
    }

    /** Whether the data is a file that takes less time to read than an actor system takes to start. */
    boolean isSmall() {
        return Files.isRegularFile(path) && path.toFile().length() < 1 << 20;
    }

    ReadOptions options() {
        return flags.builder().build();
    }

    /** Reads the data, and passes on what the reader has to say. */
    LoadedData read(Terminal terminal) {
        LoadedData data = DataLoader.load(open(path, options(), terminal), options());
        terminal.notices(data.remarks());
        return data;
    }

    /** Opens a file, or standard input for "-". */
    static Input open(Path data, ReadOptions options, Terminal terminal) {
        return isStandardInput(data)
                ? Input.open("standard input", terminal.in(), 0, options.encoding())
                : Input.open(data, options.encoding());
    }

    static boolean isStandardInput(Path data) {
        return data.toString().equals("-");
    }
}
