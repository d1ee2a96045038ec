package dev.pawl.internal.cli.options;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.input.files.DataFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Checks, before any work is done, that a command's files can be written and would destroy none of its inputs. */
public final class Outputs {
    private final Map<Path, String> taken = new HashMap<>();

    public Outputs(List<Path> inputs) {
        for (Path input : inputs) {
            taken.put(real(input), "the input");
        }
    }

    /** The file of a flag that writes to standard output by default; null for that. */
    public static @Nullable Path orStandard(@Nullable Path file) {
        return DataFiles.STANDARD_INPUT.equals(file) ? null : file;
    }

    /** Claims the file of a flag, where one was given. */
    public Outputs claim(String flag, @Nullable Path file) {
        if (DataFiles.STANDARD_INPUT.equals(file)) {
            throw new BadInputException(
                    flag + " needs a file, and - stands for a stream; name a file, or ./- for one of that name");
        }
        if (file == null || (Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file))) {
            return this;
        }
        Path real = real(file);
        Path folder = real.getParent();
        boolean amongInputs =
                Files.exists(real) && taken.keySet().stream().anyMatch(real::startsWith) && !taken.containsKey(real);
        String other = amongInputs ? "in the input's folder" : taken.put(real, flag);
        String fault = other != null
                ? "is also " + other
                : folder == null || Files.isDirectory(real)
                        ? "is a folder"
                        : !Files.isDirectory(folder)
                                ? "is in a folder that does not exist"
                                : !Files.isWritable(folder) || (Files.exists(real) && !Files.isWritable(real))
                                        ? "may not be written"
                                        : null;
        if (fault != null) {
            throw new BadInputException(flag + " " + file + " " + fault + "; name another file");
        }
        return this;
    }

    private static Path real(Path file) {
        try {
            return file.toRealPath();
        } catch (IOException e) {
            return file.toAbsolutePath().normalize();
        }
    }
}
