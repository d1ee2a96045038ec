package dev.pawl.internal.cli;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.pawl.api.Prediction;
import dev.pawl.internal.cli.options.ExitCode;
import dev.pawl.internal.cli.options.HasSettings;
import dev.pawl.internal.cli.options.Outputs;
import dev.pawl.internal.cli.options.ScoreOptions;
import dev.pawl.internal.cli.options.Terminal;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.model.Explainer;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.Scorer;
import dev.pawl.internal.report.CsvCell;
import dev.pawl.internal.store.AtomicFile;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** {@code pawl predict}. */
@Command(
        description =
                "Predict each row, as CSV: prediction, and the probability of the positive label or of each class.",
        footer = {"", "Example:", "  pawl predict houses.json new-houses.csv > prices.csv"})
final class PredictCommand implements Callable<Integer>, HasSettings {
    private final Terminal terminal;

    @Mixin
    private ScoreOptions rows = new ScoreOptions();

    @Option(
            names = "--output",
            paramLabel = "FILE",
            order = 400,
            description = "Write there, whole or not at all, instead of to standard output.")
    private @Nullable Path output;

    @Option(
            names = "--keep",
            paramLabel = "COL",
            split = ",",
            order = 399,
            description = "Copy those columns to the output, before the prediction.")
    private List<String> keep = new ArrayList<>();

    @Option(
            names = "--explain",
            order = 401,
            description =
                    "Add the effect of the intercept and of each term or column. They sum to the margin, less any offset.")
    private boolean explain;

    PredictCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void addFlags(CommandSpec command) {
        rows.format.addTo(command);
    }

    @Override
    public Integer call() throws IOException {
        output = Outputs.orStandard(output);
        rows.outputs().claim("--output", output);
        FittedModel model = rows.model();
        if (output == null) {
            write(model, terminal.bytesOut());
        } else {
            AtomicFile.write(output, out -> write(model, out));
        }
        return ExitCode.OK;
    }

    private void write(FittedModel model, OutputStream out) {
        Scorer scorer = new Scorer(model, Encoder.Purpose.PREDICT);
        Explainer explainer = explain ? new Explainer(model) : null;
        Map<String, String> cells = new HashMap<>();
        // The header waits for the first rows, so that a file which is refused outright prints nothing.
        StringBuilder text = new StringBuilder(header(model, explainer));
        rows.score(scorer, false, terminal, keep, (scored, kept) -> {
            double[][] effects = explainer == null ? null : explainer.of(scored);
            for (int row = 0; row < scored.rows().rows(); row++) {
                keep.forEach(name -> text.append(CsvCell.cell(kept.remove())).append(','));
                Prediction prediction = scorer.prediction(scored.margins(), row);
                prediction.label().ifPresent(label -> text.append(cells.computeIfAbsent(label, CsvCell::cell))
                        .append(','));
                for (double value : scored.classes() > 1
                        ? scorer.probabilities(scored.margins(), row)
                        : new double[] {prediction.value()}) {
                    text.append(NumberOutput.toString(value, true)).append(',');
                }
                for (int k = 0; effects != null && k < effects[row].length; k++) {
                    text.append(NumberOutput.toString(effects[row][k] + 0.0, true))
                            .append(',');
                }
                text.setCharAt(text.length() - 1, '\n');
            }
            flush(text, out);
        });
        flush(text, out);
    }

    private static void flush(StringBuilder text, OutputStream out) {
        try {
            out.write(text.toString().getBytes(StandardCharsets.UTF_8));
            text.setLength(0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String header(FittedModel model, @Nullable Explainer explainer) {
        List<String> names = new ArrayList<>(keep);
        names.add("prediction");
        model.classes().forEach(label -> names.add("probability_" + label));
        if (model.labels() != null && model.classes().isEmpty()) {
            names.add("probability");
        }
        if (explainer != null) {
            explainer.names().forEach(name -> names.add("effect_" + name));
        }
        return names.stream().map(CsvCell::cell).collect(Collectors.joining(",", "", "\n"));
    }
}
