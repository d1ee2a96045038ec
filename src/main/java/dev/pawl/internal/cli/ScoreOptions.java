package dev.pawl.internal.cli;

import dev.pawl.Pawl;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.DataSource;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.Scorer;
import dev.pawl.internal.setting.Group;
import java.nio.file.Path;
import java.util.function.Consumer;
import picocli.CommandLine.Parameters;

/** A model and the rows to apply it to, which stream through it whatever their number. */
final class ScoreOptions {
    @Parameters(index = "0", paramLabel = "MODEL", description = "A model file from fit or cv.")
    private Path modelFile = Path.of("");

    @Parameters(
            index = "1",
            paramLabel = "DATA",
            description = "Raw rows, as for fit; - is standard input. Columns are matched by name.")
    private Path data = Path.of("-");

    final SettingFlags<ReadOptions.Builder> format = SettingFlags.ofReading(Group.FORMAT);

    Outputs outputs() {
        return new Outputs(modelFile, data);
    }

    FittedModel model() {
        return (FittedModel) Pawl.load(modelFile);
    }

    String dataName() {
        return data.toString();
    }

    /** Scores every row, in order, and then passes on what was assumed or ignored. */
    void score(Scorer scorer, boolean needsTargets, Terminal terminal, Consumer<Scorer.Scored> consumer) {
        ReadOptions options = format.builder().build();
        try (DataSource source = scorer.open(DataOptions.open(data, options, terminal), options)) {
            source.refuseTableOptions(options);
            source.read(needsTargets, chunk -> consumer.accept(scorer.score(chunk)));
            terminal.notices(source.notices());
            terminal.notices(scorer.notices());
        }
    }
}
