package dev.pawl.internal.service;

import dev.pawl.api.Prediction;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.model.Scorer;
import dev.pawl.internal.online.Version;
import dev.pawl.internal.online.intake.Conventions;
import dev.pawl.internal.online.intake.ServedMargins;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The answer to a batch of rows to predict. */
final class Predictions {
    /** The heap that a row takes on its way: its cells, its margin, and several copies of its text. */
    private static final int BYTES_PER_ROW = 600;

    /** A row may lack every column and have them all filled in, so rows are encoded this many cells at a time. */
    private static final int CELLS_AT_ONCE = 1 << 20;

    /** The fields of an answer, what was assumed, and each row's prediction. */
    record Answer(Json json, List<String> notices, List<ServedMargins> served) {}

    private Predictions() {}

    /** The answer where there is no version, so that a stream of late labels can begin. */
    static Answer none(List<Chunk> chunks) {
        int rows = chunks.stream().mapToInt(Chunk::rows).sum();
        return new Answer(
                new Json().put("version", 0).put("predictions", Collections.nCopies(rows, null)),
                List.of("the model has no version yet, so the rows were remembered without a prediction"),
                Collections.nCopies(rows, new ServedMargins(List.of(), new double[0])));
    }

    /** The answer of a version, to rows that the column of that name may identify. */
    static Answer of(Version version, List<Chunk> chunks, @Nullable String id) {
        long most = Runtime.getRuntime().maxMemory()
                / BYTES_PER_ROW
                / (1 + version.model().classes().size() / 4);
        if (chunks.stream().mapToLong(Chunk::rows).sum() > most) {
            throw new Refusal(
                    413,
                    "the batch has more than the " + Words.count(most, "row")
                            + " that this heap can answer at once; split it");
        }
        Scorer scorer = new Scorer(version.model(), Encoder.Purpose.PREDICT);
        int step = version.model().schema() instanceof Schema.Named named
                ? Math.max(
                        1, CELLS_AT_ONCE / Math.max(1, named.table().columns().size()))
                : Integer.MAX_VALUE;
        List<String> classes = version.model().classes();
        List<double[]> ofClasses = new ArrayList<>();
        List<Object> answers = new ArrayList<>();
        DoubleStream.Builder values = DoubleStream.builder();
        Map<String, Object> labels = new HashMap<>();
        List<String> names =
                Optional.ofNullable(version.model().labels()).map(Labels::names).orElse(List.of());
        int each = version.model().linear().classes();
        List<ServedMargins> served = new ArrayList<>();
        for (Chunk given : chunks) {
            Chunk chunk = withoutId(given, id, version.model().schema());
            for (int from = 0, to; from < chunk.rows(); from = to) {
                to = from + Math.min(step, chunk.rows() - from);
                double[] margins = scorer.score(to - from == chunk.rows() ? chunk : chunk.range(from, to))
                        .margins();
                for (int row = 0; row < to - from; row++) {
                    Prediction prediction = scorer.prediction(margins, row);
                    if (!classes.isEmpty()) {
                        ofClasses.add(scorer.probabilities(margins, row));
                    }
                    prediction
                            .label()
                            .ifPresent(label -> answers.add(labels.computeIfAbsent(label, Conventions::asJson)));
                    values.add(prediction.value());
                    served.add(new ServedMargins(names, Arrays.copyOfRange(margins, row * each, (row + 1) * each)));
                }
            }
        }
        Json json = new Json().put("version", version.version());
        if (version.model().labels() == null) {
            json.put("predictions", values.build().toArray());
        } else if (!classes.isEmpty()) {
            json.put("predictions", answers)
                    .put("classes", classes.stream().map(Conventions::asJson).toList())
                    .put("probabilities", ofClasses);
        } else {
            json.put("predictions", answers).put("probabilities", values.build().toArray());
        }
        return new Answer(json, scorer.notices(), served);
    }

    /** A version from before the rows had an id would call that column unknown. */
    private static Chunk withoutId(Chunk chunk, @Nullable String id, Schema schema) {
        if (id != null
                && chunk instanceof Cells cells
                && cells.names().size() > 1
                && schema instanceof Schema.Named named
                && !named.table().header().contains(id)) {
            return cells.only(IntStream.range(0, cells.names().size())
                    .filter(c -> !cells.names().get(c).equals(id))
                    .toArray());
        }
        return chunk;
    }
}
