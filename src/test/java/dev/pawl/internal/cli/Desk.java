package dev.pawl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.Pawl;
import dev.pawl.api.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** A folder in which one model after another is fitted, and the last one predicts. */
record Desk(Path folder) {
    Path model() {
        return folder.resolve("model.json");
    }

    /** Fits a text that must be accepted. */
    Cli fit(String text, Object... flags) {
        return run("fit", text, flags);
    }

    /** The same for any command that learns. */
    Cli run(String command, String text, Object... flags) {
        Cli fitted = Cli.withInput(
                text,
                Stream.concat(Stream.of(command, "-", "--model", model()), Stream.of(flags))
                        .toArray());
        assertThat(fitted.exit()).as(fitted.err()).isZero();
        return fitted;
    }

    double[] predict(String text, Object... flags) {
        return numbers(Cli.withInput(
                text,
                Stream.concat(Stream.of("predict", model(), "-"), Stream.of(flags))
                        .toArray()));
    }

    /** The predictions that a command printed. */
    static double[] numbers(Cli predicted) {
        assertThat(predicted.exit()).as(predicted.err()).isZero();
        return predicted.out().lines().skip(1).mapToDouble(Double::parseDouble).toArray();
    }

    double coefficient(String feature) {
        Model model = Pawl.load(model());
        return model.coefficients()[model.features().indexOf(feature)];
    }

    /** Writes a file, with any folders above it. */
    Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }
}
