package dev.pawl.internal.fit;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.model.Provenance;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.store.Resources;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The data behind a fit, as far as its model must remember it. */
public record ModelOrigin(String source, String hash, Schema schema, @Nullable Labels labels) {
    /** The origin of a fit of that data. It finds the labels, and refuses a target that does not suit the loss. */
    public static ModelOrigin of(LoadedData data, Settings settings) {
        SortedSet<Double> targets = new TreeSet<>();
        if (Losses.of(settings).hasLabels()) {
            data.numeric().blocks().forEach(block -> Labels.collect(block, targets));
        }
        ModelOrigin origin = of(data.source(), data.hash(), data.schema(), targets, settings);
        if (origin.labels != null
                && data.numeric().blocks().stream().anyMatch(block -> block.weights() != null)
                && !origin.signed(data.numeric()).weighsBothSigns(Long.MAX_VALUE)) {
            throw new InputFault("one label of " + data.source()
                    + " has no row with a weight above 0, and the logistic loss needs two; correct the weights");
        }
        return origin;
    }

    /** The same, from the distinct targets. */
    public static ModelOrigin of(
            String source, String hash, Schema schema, SortedSet<Double> targets, Settings settings) {
        if (Losses.of(settings).hasLabels()) {
            return new ModelOrigin(
                    source, hash, schema, Labels.of(targets, schema.words(), settings.positive(), source));
        }
        if (schema instanceof Schema.Named named && !schema.words().isEmpty()) {
            throw new InputFault("the target of " + source + ", "
                    + Words.quoted(named.table().target()) + ", holds words: " + Words.listed(schema.words())
                    + "; add " + Setting.LOSS.as("logistic") + " for two labels, or name a column of numbers with "
                    + Setting.TARGET);
        }
        return new ModelOrigin(source, hash, schema, null);
    }

    /** The rows as the engine takes them, with labels as ±1. */
    public Rows signed(Rows rows) {
        Labels known = labels;
        return known == null
                ? rows
                : new Rows(
                        rows.blocks().stream()
                                .map(block -> known.signed(block, schema.words()))
                                .toList(),
                        rows.width());
    }

    /** The model of a solution, with those notices before the solver's own. */
    public FittedModel model(Solution solution, Settings settings, List<String> earlier) {
        List<String> notices = new ArrayList<>(earlier);
        notices.addAll(solution.notices());
        int[] constant = IntStream.range(0, schema.width())
                .filter(j -> solution.spreads()[j] == 0)
                .toArray();
        if (constant.length > 0) {
            List<String> some = Arrays.stream(constant)
                    .limit(5)
                    .mapToObj(schema.featureNames())
                    .toList();
            notices.add(Words.count(constant.length, "feature")
                    + (constant.length == 1 ? " is constant and gets" : " are constant and get")
                    + " the coefficient 0: " + Words.listed(some) + (constant.length > some.size() ? " and more" : ""));
        }
        if (solution.features().unbounded().length > 0) {
            List<String> names = Arrays.stream(solution.features().unbounded())
                    .mapToObj(schema.featureNames())
                    .toList();
            notices.add("the rows are partly separable, so there is no finite optimum for the coefficient of "
                    + Words.listed(names) + "; add a penalty, such as " + Setting.L2.as("1e-4"));
        }
        String name = source.substring(source.lastIndexOf('/') + 1);
        return new FittedModel(
                solution.line(),
                schema,
                schema instanceof Schema.Named named
                        ? named.table().levelWeights(solution.features().means())
                        : Map.of(),
                labels,
                solution.objective(),
                solution.gap(),
                new Provenance(
                        Resources.version(),
                        name,
                        hash,
                        solution.rows(),
                        settings,
                        solution.solver(),
                        solution.reason(),
                        solution.passes(),
                        solution.workers(),
                        List.copyOf(notices)));
    }
}
