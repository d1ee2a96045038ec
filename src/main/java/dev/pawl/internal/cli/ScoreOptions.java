package dev.pawl.internal.cli;

import dev.pawl.Pawl;
import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.DataSource;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.Scorer;
import dev.pawl.internal.setting.Group;
import java.nio.file.Path;
import java.util.List;
import java.util.Queue;
import java.util.function.BiConsumer;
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

    /**
     * Scores every row, in order, with its cells of the kept columns, and then passes on what was assumed or ignored.
     */
    void score(
            Scorer scorer,
            boolean needsTargets,
            Terminal terminal,
            List<String> kept,
            BiConsumer<Scorer.Scored, Queue<String>> consumer) {
        ReadOptions options = format.builder().build();
        try (DataSource source = scorer.open(DataOptions.open(data, options, terminal), options)) {
            source.refuseTableOptions(options);
            int[] columns =
                    kept.stream().mapToInt(name -> placeOf(name, source)).toArray();
            Queue<String> copies = new java.util.concurrent.ConcurrentLinkedQueue<>();
            boolean copied = source.copy(columns, copies::add);
            source.read(needsTargets, chunk -> {
                for (int at = 0; !copied && chunk instanceof Cells cells && at < cells.rows() * columns.length; at++) {
                    copies.add(cells.spell(cells.at(at / columns.length, columns[at % columns.length])));
                }
                consumer.accept(scorer.score(chunk), copies);
            });
            terminal.notices(source.notices());
            terminal.notices(scorer.notices());
        }
    }

    private static int placeOf(String name, DataSource source) {
        Header header = source.header();
        if (header == null) {
            throw new BadInputException(
                    source.name() + " is LIBSVM text, which has no named columns; leave out --keep");
        }
        return header.names().indexOf(Roles.find(header, name, "--keep"));
    }
}
