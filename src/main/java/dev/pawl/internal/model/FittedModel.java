package dev.pawl.internal.model;

import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.Prediction;
import dev.pawl.api.RankedTerm;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.Precision;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.problem.loss.Softmax;
import dev.pawl.internal.setting.Accessors;
import dev.pawl.internal.setting.Group;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.store.AtomicFile;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Wording;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The one implementation of {@link Model}.
 *
 * @param labels null where the target is a number
 * @param precision where standard errors were asked for
 */
public record FittedModel(
        LinearModel linear,
        Schema schema,
        LevelWeights levelWeights,
        @Nullable Labels labels,
        double objective,
        OptionalDouble gap,
        Provenance provenance,
        @Nullable Precision precision,
        List<RankedTerm> terms)
        implements Model, Schema.Owner {
    @Override
    public Loss loss() {
        return provenance.settings().loss();
    }

    @Override
    public Settings settings() {
        Settings.Builder builder = Settings.builder();
        for (Setting setting : Group.settings(Group.PROBLEM, Group.PENALTY)) {
            Optional.ofNullable(setting.in(provenance.settings()))
                    .ifPresent(value -> Accessors.set(builder, setting, value));
        }
        return builder.build();
    }

    @Override
    public double[] coefficients() {
        return single().ofClass(0, schema.width());
    }

    private LinearModel single() {
        if (linear.classes() > 1) {
            throw new InputFault("the model has coefficients and an intercept for each class; name one of "
                    + Words.listed(classes()));
        }
        return linear;
    }

    @Override
    public List<String> classes() {
        return labels == null || labels.signs() ? List.of() : labels.names();
    }

    @Override
    public double[] coefficients(String label) {
        return linear.ofClass(placeOf(label), schema.width());
    }

    private int placeOf(String label) {
        if (!classes().contains(label)) {
            throw new InputFault("the model has no class " + Words.quoted(label)
                    + (classes().isEmpty() ? "" : "; name one of " + Words.listed(classes())));
        }
        return classes().indexOf(label);
    }

    @Override
    public Map<String, Double> probabilities(Row row) {
        double[] margins = new Scorer(this, Encoder.Purpose.PREDICT).margins(row);
        Softmax.probabilities(margins, 0, margins.length);
        Map<String, Double> probabilities = new LinkedHashMap<>();
        classes().forEach(label -> probabilities.put(label, margins[probabilities.size()]));
        return Collections.unmodifiableMap(probabilities);
    }

    @Override
    public double[] standardErrors() {
        return precision == null ? new double[0] : Arrays.copyOf(precision.features(), schema.width());
    }

    @Override
    public OptionalDouble interceptStandardError() {
        return precision == null || Double.isNaN(precision.intercept())
                ? OptionalDouble.empty()
                : OptionalDouble.of(precision.intercept());
    }

    /** Each coefficient times the deviation of its column. */
    public double[] effects(double[] spreads) {
        return linear.effects(spreads);
    }

    /** That many of the largest, by name. */
    public Map<String, Double> largest(double[] spreads, int most) {
        double[] effects = effects(spreads);
        IntFunction<String> names = coefficientNames();
        Map<String, Double> largest = new LinkedHashMap<>();
        Arrays.stream(Vectors.largest(effects, most)).forEach(j -> largest.putIfAbsent(names.apply(j), effects[j]));
        return largest;
    }

    /** What to call each of the {@link #effects}. */
    public IntFunction<String> coefficientNames() {
        IntFunction<String> names = schema.featureNames();
        int count = linear.classes();
        return count == 1
                ? names
                : j -> names.apply(j / count) + " for " + classes().get(j % count);
    }

    @Override
    public double intercept(String label) {
        return linear.intercept(placeOf(label));
    }

    @Override
    public double intercept() {
        return single().intercept();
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
                linear,
                schema,
                levelWeights,
                labels,
                objective,
                gap,
                provenance.with(wording.of(provenance.notices())),
                precision,
                terms);
    }

    /** The mathematics of its loss. */
    public LossFunction function() {
        return Losses.of(provenance.settings());
    }

    /** The number of coefficients that are not 0. */
    public int nonzeros() {
        return Vectors.nonzeros(Arrays.copyOf(linear.coefficients(), schema.width() * linear.classes()));
    }

    @Override
    public Prediction predict(Row row) {
        Scorer scorer = new Scorer(this, Encoder.Purpose.PREDICT);
        return scorer.prediction(scorer.margins(row), 0);
    }

    @Override
    public Map<String, Double> explain(Row row) {
        Scorer scorer = new Scorer(this, Encoder.Purpose.PREDICT);
        Explainer explainer = new Explainer(this);
        double[] effects = explainer.of(scorer.score(row))[0];
        Map<String, Double> named = new LinkedHashMap<>();
        explainer.names().forEach(name -> named.put(name, effects[named.size()]));
        return Collections.unmodifiableMap(named);
    }

    @Override
    public List<String> notices(Row row) {
        Scorer scorer = new Scorer(this, Encoder.Purpose.PREDICT);
        scorer.margins(row);
        List<String> notices = new ArrayList<>(scorer.notices());
        int[] columns = row.columns();
        boolean dense =
                row.cells().isEmpty() && IntStream.range(0, columns.length).allMatch(k -> columns[k] == k);
        if (dense && columns.length < schema.width()) {
            notices.add("the row has " + columns.length + " of the model's " + Words.count(schema.width(), "feature")
                    + ", and the others count as 0");
        }
        return Wording.JAVA.of(notices);
    }

    @Override
    public void save(Path file) throws IOException {
        AtomicFile.write(file, ModelFile.json(this)::writePretty);
    }

    @Override
    public String toString() {
        return "Model[" + loss() + ", " + Words.count(schema.width(), "feature") + ", objective " + objective + ", "
                + stopReason() + "]";
    }
}
