package dev.pawl.internal.model;

import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.Prediction;
import dev.pawl.api.Row;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.Line;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.store.AtomicFile;
import dev.pawl.internal.wording.Wording;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * The one implementation of {@link Model}.
 *
 * @param levelWeights for each text column, its levels' shares of the training weight; none in older models
 * @param labels null under the squared loss
 */
public record FittedModel(
        Line line,
        Schema schema,
        Map<String, double[]> levelWeights,
        @Nullable Labels labels,
        double objective,
        OptionalDouble gap,
        Provenance provenance)
        implements Model {
    @Override
    public Loss loss() {
        return provenance.settings().loss();
    }

    @Override
    public double[] coefficients() {
        return line.coefficients().clone();
    }

    @Override
    public double intercept() {
        return line.intercept();
    }

    @Override
    public List<String> features() {
        return schema.features();
    }

    @Override
    public StopReason stopReason() {
        return provenance.stopReason();
    }

    @Override
    public Solver solver() {
        return provenance.solver();
    }

    @Override
    public double passes() {
        return provenance.passes();
    }

    @Override
    public List<String> notices() {
        return Wording.JAVA.of(provenance.notices());
    }

    /** The same model, whose notices spell their settings for one front door. */
    public FittedModel worded(Wording wording) {
        return new FittedModel(
                line, schema, levelWeights, labels, objective, gap, provenance.with(wording.of(provenance.notices())));
    }

    /** The mathematics of its loss. */
    public LossFunction function() {
        return Losses.of(provenance.settings());
    }

    /** The number of coefficients that are not 0. */
    public int nonzeros() {
        return Vectors.nonzeros(line.coefficients());
    }

    @Override
    public Prediction predict(Row row) {
        return new Scorer(this, Encoder.Purpose.PREDICT).predict(row);
    }

    @Override
    public void save(Path file) throws IOException {
        AtomicFile.write(file, ModelFile.json(this).pretty());
    }

    @Override
    public String toString() {
        return "Model[" + loss() + ", " + Words.count(schema.width(), "feature") + ", objective " + objective + ", "
                + stopReason() + "]";
    }
}
