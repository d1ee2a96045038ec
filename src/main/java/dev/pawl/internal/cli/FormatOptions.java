package dev.pawl.internal.cli;

import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.wording.Words;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that settle how a file is written, for every command that reads one. */
final class FormatOptions {
    @Option(
            names = "--na",
            paramLabel = "TEXT",
            order = 210,
            description = "A text or number that means 'missing', beyond NA, NaN, null, ? and the like. Repeatable.")
    private List<String> na = new ArrayList<>();

    @Option(
            names = "--not-na",
            paramLabel = "TEXT",
            order = 210,
            description = "A text such as NA that is a value, and no missing cell. Repeatable.")
    private List<String> notNa = new ArrayList<>();

    @Option(
            names = "--separator",
            paramLabel = "CHAR",
            order = 211,
            description = "Such as ',', ';', 'tab' or 'space'. Found from the file by default.")
    private @Nullable String separator;

    @Option(
            names = "--decimal",
            paramLabel = ".|,",
            order = 212,
            description = "The decimal mark. Found from the file by default.")
    private @Nullable Character decimal;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            order = 213,
            description = "Such as windows-1251. By default UTF-8, UTF-16 or Windows-1252.")
    private @Nullable String encoding;

    @Option(
            names = "--header",
            negatable = true,
            order = 214,
            description = "Whether the first row names the columns. Found from the file by default.")
    private @Nullable Boolean header;

    ReadOptions.Builder builder() {
        ReadOptions.Builder options = ReadOptions.builder().na(na).notNa(notNa);
        if (separator != null) {
            options.separator(separator(separator));
        }
        if (encoding != null) {
            options.encoding(charset(encoding));
        }
        Optional.ofNullable(decimal).ifPresent(options::decimal);
        Optional.ofNullable(header).ifPresent(options::header);
        return options;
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

    private static char separator(String name) {
        String mark = Map.of("tab", "\t", "\\t", "\t", "space", " ", "comma", ",", "semicolon", ";")
                .getOrDefault(name, name);
        if (mark.length() != 1) {
            throw new BadInputException(
                    "--separator takes one character, 'tab' or 'space', but is " + Words.quoted(name));
        }
        return mark.charAt(0);
    }

    private static Charset charset(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw new BadInputException(
                    "--encoding " + Words.quoted(name)
                            + " is not known; give a name such as UTF-8, windows-1252 or Shift_JIS",
                    e);
        }
    }
}
