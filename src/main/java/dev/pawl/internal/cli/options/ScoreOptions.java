package dev.pawl.internal.cli.options;

import dev.pawl.Pawl;
import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.DataSource;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.files.DataFiles;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.Scorer;
import dev.pawl.internal.setting.Group;
import dev.pawl.internal.wording.Words;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import picocli.CommandLine.Parameters;

/** A model and the rows to apply it to, which stream through it whatever their number. */
public final class ScoreOptions {
    @Parameters(index = "0", paramLabel = "MODEL", description = "A model file from fit or cv.")
    private Path modelFile = Path.of("");

    @Parameters(
            index = "1..*",
            arity = "1..*",
            paramLabel = "DATA",
            description = "Raw rows, as for fit; - is standard input. Columns are matched by name.")
    private List<Path> data = new ArrayList<>();

    public final SettingFlags<ReadOptions.Builder> format = SettingFlags.ofReading(Group.FORMAT);

    public Outputs outputs() {
        return new Outputs(Stream.concat(Stream.of(modelFile), data.stream()).toList());
    }

    public FittedModel model() {
        return (FittedModel) Pawl.load(modelFile);
    }

    public String dataName() {
        return Words.firstOf(data.get(0).toString(), data.size());
    }

    /**
     * Scores every row, in order, with its cells of the kept columns, and then passes on what was assumed or ignored.
     */
    public void score(
            Scorer scorer,
            boolean needsTargets,
            Terminal terminal,
            List<String> kept,
            BiConsumer<Scorer.Scored, Queue<String>> consumer) {
        ReadOptions options = format.builder().build();
        try (DataSource source = scorer.open(DataFiles.of(data, terminal.in(), false, scorer.columns()), options)) {
            source.refuseTableOptions(options);
            Queue<String> copies = new ArrayDeque<>();
            source.copy(kept.stream().map(name -> column(name, source)).toList(), copies::add);
            source.read(needsTargets, chunk -> consumer.accept(scorer.score(chunk), copies));
            terminal.notices(source.notices());
            terminal.notices(scorer.notices());
        }
    }

    private static String column(String name, DataSource source) {
        Header header = source.header();
        if (header == null) {
            throw new BadInputException(
                    source.name() + " is LIBSVM text, which has no named columns; leave out --keep");
        }
        return Roles.find(header, name, "--keep");
    }
}
