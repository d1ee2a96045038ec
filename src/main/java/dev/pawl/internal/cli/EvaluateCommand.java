package dev.pawl.internal.cli;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.cli.options.ExitCode;
import dev.pawl.internal.cli.options.HasSettings;
import dev.pawl.internal.cli.options.ScoreOptions;
import dev.pawl.internal.cli.options.Terminal;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.model.Quality;
import dev.pawl.internal.model.Scorer;
import dev.pawl.internal.report.Summaries;
import dev.pawl.internal.report.Table;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** {@code pawl evaluate}. */
@Command(
        description = "Measure a model on rows with targets, in the ways that suit its loss.",
        footer = {"", "Example:", "  pawl evaluate houses.json held-out.csv"})
final class EvaluateCommand implements Callable<Integer>, HasSettings {
    private final Terminal terminal;

    @Mixin
    private ScoreOptions rows = new ScoreOptions();

    @Option(names = "--json", order = 400, description = "Print one JSON object.")
    private boolean json;

    EvaluateCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void addFlags(CommandSpec command) {
        rows.format.addTo(command);
    }

    @Override
    public Integer call() {
        FittedModel model = rows.model();
        Quality quality = new Quality(model.function(), true);
        rows.score(
                new Scorer(model, Encoder.Purpose.EVALUATE),
                true,
                terminal,
                List.of(),
                (scored, kept) -> quality.add(scored));
        if (quality.rows() == 0) {
            String column = model.schema() instanceof Schema.Named named
                    ? "the column " + Words.quoted(named.table().target())
                    : "a last column of targets";
            throw new BadInputException(
                    rows.dataName() + " has no row with a target; give it " + column + ", or use predict");
        }
        if (quality.unlabelled() > 0) {
            terminal.notices(List.of("left out " + Words.count(quality.unlabelled(), "row") + " without a target"));
        }
        Json object = new Json().put("rows", quality.rows());
        List<List<String>> lines = new ArrayList<>(List.of(List.of("rows", Long.toString(quality.rows()))));
        quality.measures().forEach((name, value) -> {
            object.put(name, value);
            lines.add(List.of(name, Table.figure(value, 6)));
        });
        String text = new Table("", List.of(), lines).text();
        Labels labels = model.labels();
        if (labels != null) {
            object.put("labels", labels.names()).put("confusion", quality.confusion());
            text += "\n"
                    + Summaries.confusion(labels.names(), quality.confusion()).text();
        }
        terminal.out().print(json ? object + "\n" : text);
        return ExitCode.OK;
    }
}
