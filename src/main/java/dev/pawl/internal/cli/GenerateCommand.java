package dev.pawl.internal.cli;

import dev.pawl.api.BadInputException;
import dev.pawl.api.Loss;
import dev.pawl.api.Settings;
import dev.pawl.internal.cli.options.ExitCode;
import dev.pawl.internal.cli.options.Outputs;
import dev.pawl.internal.cli.options.Terminal;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.store.AtomicFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code pawl generate}. */
@Command(
        description = "Make synthetic data of a given shape, density, conditioning and drift.",
        footer = {
            "",
            "Examples:",
            "  pawl generate --rows 5000000 --features 18 --loss logistic --output tall.libsvm",
            "  pawl generate --rows 200000 --features 1000000 --nonzeros 50 --output wide.libsvm.gz"
        })
final class GenerateCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Option(names = "--rows", paramLabel = "N", description = "Default: 1000.")
    private long rows = 1000;

    @Option(
            names = {"--features", "--columns"},
            paramLabel = "D",
            description = "Default: 20.")
    private int features = 20;

    @Option(names = "--density", paramLabel = "X", description = "The share of each row that is not 0. Default: 1.")
    private @Nullable Double density;

    @Option(names = "--nonzeros", paramLabel = "K", description = "Or the number of non-zeros in each row.")
    private @Nullable Integer nonzeros;

    @Option(
            names = "--condition",
            paramLabel = "X",
            description = "Roughly the condition number of the columns' covariance. Default: 1.")
    private double condition = 1;

    @Option(
            names = "--noise",
            paramLabel = "X",
            description = "The deviation of the noise, where the signal's is about 1. Default: 0.1.")
    private double noise = 0.1;

    @Option(
            names = "--drift",
            paramLabel = "X",
            description = "How far the true coefficients turn over the file, in right angles. Default: 0.")
    private double drift;

    @Option(
            names = "--loss",
            paramLabel = "squared|logistic",
            description = "Numeric targets (the default), or labels of -1 and 1.")
    private Loss loss = Settings.builder().build().loss();

    @Option(names = "--seed", paramLabel = "N", description = "Default: 1.")
    private long seed = 1;

    @Option(
            names = "--format",
            paramLabel = "libsvm|csv",
            description = "Default: csv where the output is named .csv, and libsvm otherwise.")
    private @Nullable Format format;

    @Option(
            names = "--output",
            paramLabel = "FILE",
            description = "Default: standard output. A name that ends in .gz is compressed.")
    private @Nullable Path output;

    private enum Format {
        LIBSVM,
        CSV
    }

    GenerateCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        require(rows >= 1, "--rows must be 1 or more");
        require(features >= 1 && features <= Limits.FEATURES, "--features must be from 1 to " + Limits.FEATURES);
        require(density == null || nonzeros == null, "--density and --nonzeros say the same; give one of them");
        require(density == null || (density > 0 && density <= 1), "--density must be above 0 and at most 1");
        require(
                nonzeros == null || (nonzeros >= 1 && nonzeros <= features),
                "--nonzeros must be from 1 to the number of features");
        require(condition >= 1 && condition <= 1e12, "--condition must be from 1 to 1e12");
        require(
                noise >= 0 && noise <= 1e6 && Double.isFinite(drift),
                "--noise must be from 0 to 1e6, and --drift finite");
        output = Outputs.orStandard(output);
        new Outputs(List.of()).claim("--output", output);
        int perRow =
                nonzeros != null ? nonzeros : (int) Math.max(1, Math.round(features * (density == null ? 1 : density)));
        Synthetic synthetic = new Synthetic(
                rows,
                features,
                perRow,
                condition,
                noise,
                drift,
                Losses.of(Settings.builder().loss(loss).build()),
                seed);
        String name = output == null ? "" : output.toString().toLowerCase(Locale.ROOT);
        require(
                !name.matches(".*\\.(bz2|xz|zip|zst)")
                        && (format != null || !name.matches(".*\\.(tsv|xlsx?|jsonl?)(\\.gz)?")),
                "--output names a format that generate does not write; end the name with .libsvm or .csv, and perhaps .gz");
        boolean csv = format == null ? name.matches(".*\\.csv(\\.gz)?") : format == Format.CSV;
        if (output == null) {
            synthetic.write(terminal.bytesOut(), csv);
        } else if (name.endsWith(".gz")) {
            AtomicFile.write(output, out -> {
                GZIPOutputStream packed = new GZIPOutputStream(out, 1 << 16);
                synthetic.write(packed, csv);
                packed.finish();
            });
        } else {
            AtomicFile.write(output, out -> synthetic.write(out, csv));
        }
        return ExitCode.OK;
    }

    private static void require(boolean holds, String message) {
        if (!holds) {
            throw new BadInputException(message);
        }
    }
}
