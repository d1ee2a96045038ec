package dev.pawl.internal.cli.options;

import dev.pawl.api.Model;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.DataLoader;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.input.files.DataFiles;
import dev.pawl.internal.setting.Group;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Parameters;

/** The files to learn from. */
public final class DataOptions {
    @Parameters(
            index = "0..*",
            arity = "1..*",
            paramLabel = "DATA",
            description =
                    "Files or folders, as one table: CSV and its kin, Parquet, .xlsx, JSON, LIBSVM text or ARFF, packed or not; - is standard input. Columns are given by name or number.")
    private List<Path> paths = new ArrayList<>();

    public final SettingFlags<ReadOptions.Builder> flags;

    private @Nullable Model like;

    /** With the flags for the roles of columns and the format, and perhaps more. */
    public DataOptions(Group... more) {
        flags = SettingFlags.ofReading(Stream.concat(Stream.of(Group.ROLES, Group.TERMS, Group.FORMAT), Stream.of(more))
                .toArray(Group[]::new));
    }

    public Outputs outputs() {
        return new Outputs(paths);
    }

    /** Whether the data is a file that takes less time to read than an actor system takes to start. */
    public boolean isSmall() {
        return paths.stream().allMatch(Files::isRegularFile)
                && paths.stream().mapToLong(path -> path.toFile().length()).sum() < 1 << 20;
    }

    /** Has the rows read as a model has read its own. */
    public void imitate(Model model) {
        like = model;
    }

    /** What the flags say. */
    public ReadOptions options() {
        return (like == null ? flags.builder() : flags.builder().like(like)).build();
    }

    /** Reads the data, and passes on what the reader has to say. */
    public LoadedData read(Terminal terminal) {
        LoadedData data = DataLoader.load(files(terminal, false), options());
        terminal.notices(data.remarks());
        return data;
    }

    /** Lists the files, to be read once or more often. */
    DataFiles files(Terminal terminal, boolean again) {
        return DataFiles.of(paths, terminal.in(), again);
    }
}
