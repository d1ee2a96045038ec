package dev.pawl.internal.service;

import dev.pawl.api.Prediction;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.model.Scorer;
import dev.pawl.internal.online.Version;
import dev.pawl.internal.online.intake.Conventions;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.service.http.Responses;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** The answer to a batch of rows to predict. */
final class Predictions {
    /** The heap that a row takes on its way: its cells, its margin, and several copies of its text. */
    private static final int BYTES_PER_ROW = 600;

    /** A row may lack every column and have them all filled in, so rows are encoded this many cells at a time. */
    private static final int CELLS_AT_ONCE = 1 << 20;

    private Predictions() {}

    static Json of(Version version, List<Chunk> chunks, List<String> readerNotices) {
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
        for (Chunk chunk : chunks) {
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
                            .ifPresent(label -> answers.add(labels.computeIfAbsent(label, Predictions::asJson)));
                    values.add(prediction.value());
                }
            }
        }
        Json json = new Json().put("version", version.version());
        if (version.model().labels() == null) {
            json.put("predictions", values.build().toArray());
        } else if (!classes.isEmpty()) {
            json.put("predictions", answers)
                    .put("classes", classes.stream().map(Predictions::asJson).toList())
                    .put("probabilities", ofClasses);
        } else {
            json.put("predictions", answers).put("probabilities", values.build().toArray());
        }
        return Responses.withNotices(
                json,
                Stream.concat(readerNotices.stream(), scorer.notices().stream()).toList());
    }

    /** A label goes back as the number that it was, where it was one. */
    private static Object asJson(String label) {
        if (!Conventions.isNumber(label)) {
            return label;
        }
        return label.contains(".") ? (Object) Double.valueOf(label) : (Object) Long.valueOf(label);
    }
}
