package dev.pawl.internal.model;

import dev.pawl.api.RankedTerm;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.input.cells.Variable;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.terms.Effects;
import dev.pawl.internal.terms.Observations;
import dev.pawl.internal.terms.Term;
import dev.pawl.internal.terms.Terms;
import dev.pawl.internal.wording.InputFault;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Splits margins into an intercept and an effect of each term, or of each column of a model without terms. */
public final class Explainer {
    /** The most effects of a row. */
    private static final int MOST = 100_000;

    /** Terms are ranked on so many rows that about this many effects are taken, and on no fewer rows than that. */
    private static final int RANKING_EFFECTS = 200_000;

    private static final int RANKING_ROWS = 500;

    private final List<String> names = new ArrayList<>();
    private final List<Double> intercepts = new ArrayList<>();
    private final List<Function<Scorer.Scored, double[][]>> ofClasses = new ArrayList<>();

    /** One for that model. */
    public Explainer(FittedModel model) {
        Terms terms = Terms.of(model.schema());
        TableSchema table = model.schema() instanceof Schema.Named named ? named.table() : null;
        int count = terms != null
                ? terms.list().size()
                : table == null
                        ? model.schema().width()
                        : table.columns().size() - table.offsets().size();
        if ((long) count * model.linear().classes() > MOST) {
            throw new InputFault("a row of this model has more than the limit of " + MOST
                    + " effects; read its coefficients instead");
        }
        List<LinearModel> models = model.levelWeights().withAverages(model.linear(), model.schema());
        Set<String> taken = new LinkedHashSet<>();
        for (int label = 0; label < models.size(); label++) {
            String suffix = models.size() > 1 ? "_" + model.classes().get(label) : "";
            for (int k = -1; k < count; k++) {
                String name = k < 0
                        ? "intercept"
                        : terms != null
                                ? terms.list().get(k).name()
                                : table == null
                                        ? model.schema().featureNames().apply(k)
                                        : table.columns().get(k).name();
                while (!taken.add(name + suffix)) {
                    name += "_";
                }
            }
            if (terms != null) {
                Effects effects = new Effects(terms, models.get(label));
                intercepts.add(effects.intercept());
                ofClasses.add(scored -> effects.of(
                        Objects.requireNonNull(scored.observed()),
                        IntStream.range(0, scored.rows().rows()).toArray(),
                        scored.rows()));
            } else {
                addColumns(model, models.get(label), count);
            }
        }
        names.addAll(taken);
    }

    /** A table's effects are told from their means. An unseen level has a feature past the others. */
    private void addColumns(FittedModel model, LinearModel linear, int count) {
        double[] x = linear.coefficients();
        double[] means = new double[count];
        int width = model.schema().width();
        int[] owners = IntStream.range(0, width + count)
                .map(j -> j < width ? j : j - width)
                .toArray();
        if (model.schema() instanceof Schema.Named named) {
            int[] firsts = named.table().firstFeatures();
            for (int c = 0; c < count; c++) {
                Column column = named.table().columns().get(c);
                Arrays.fill(owners, firsts[c], firsts[c + 1], c);
                means[c] = model.provenance().settings().unitRows()
                        ? 0
                        : !column.isText()
                                ? column.fill() * x[firsts[c]]
                                : model.levelWeights().isEmpty() ? 0 : x[width + c];
            }
        }
        intercepts.add(linear.intercept() + Vectors.sum(means));
        ofClasses.add(scored -> Effects.byOwner(scored.rows(), x, owners, means));
    }

    /** The terms of a model by the deviation of their effects on some rows, the largest first. */
    public static List<RankedTerm> ranked(Terms terms, LinearModel model, Observations rows) {
        int count = terms.list().size();
        int some =
                Math.min(rows.rows(), Math.max(RANKING_ROWS, RANKING_EFFECTS / Math.max(1, count * model.classes())));
        int[] chosen = rows.spread(some);
        Block block = terms.encode(rows, chosen);
        double[] weights = IntStream.range(0, some).mapToDouble(block::weight).toArray();
        double total = Math.max(Vectors.sum(weights), Double.MIN_NORMAL);
        double[] variances = new double[count];
        for (int label = 0; label < model.classes(); label++) {
            double[][] effects = new Effects(terms, model.only(label)).of(rows, chosen, block);
            double[] means = new double[count];
            for (int row = 0; row < some; row++) {
                Vectors.add(weights[row] / total, effects[row], means);
            }
            for (int row = 0; row < some; row++) {
                double[] off = Vectors.plus(effects[row], -1, means);
                Vectors.add(weights[row] / total / model.classes(), Vectors.times(off, off), variances);
            }
        }
        return IntStream.range(0, count)
                .mapToObj(t -> ranked(terms.list().get(t), Math.sqrt(variances[t])))
                .sorted(Comparator.comparingDouble(term -> -term.importance()))
                .toList();
    }

    private static RankedTerm ranked(Term term, double importance) {
        return new RankedTerm(
                term.kind(), term.variables().stream().map(Variable::name).toList(), importance);
    }

    /** For each class {@code intercept}, and then the terms or columns. All are different. */
    public List<String> names() {
        return names;
    }

    /** For each row, the effect that has each of the names. */
    public double[][] of(Scorer.Scored scored) {
        double[][] all = new double[scored.rows().rows()][names.size()];
        int each = names.size() / ofClasses.size();
        for (int label = 0; label < ofClasses.size(); label++) {
            double[][] effects = ofClasses.get(label).apply(scored);
            for (int row = 0; row < all.length; row++) {
                all[row][label * each] = intercepts.get(label);
                System.arraycopy(effects[row], 0, all[row], label * each + 1, each - 1);
            }
        }
        return all;
    }
}
