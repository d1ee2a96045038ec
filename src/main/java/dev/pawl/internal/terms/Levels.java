package dev.pawl.internal.terms;

import dev.pawl.internal.input.cells.Variable;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.store.Json;
import java.util.Arrays;
import java.util.List;

/**
 * An effect for each level of a column. An unseen level adds nothing, which under a ridge is the plain average of the
 * levels' effects.
 *
 * @param counts the rows of each
 */
public record Levels(Column column, double[] counts) implements Term.Plain {
    /** Two levels then differ as much, before any row is seen, as the ends of a curve do from its middle. */
    private static final double PENALTY = 2;

    static Levels of(String name, Observations rows) {
        Observations.Texts texts = rows.texts(name);
        double[] counts = new double[texts.names().size()];
        Arrays.stream(texts.codes()).filter(code -> code >= 0).forEach(code -> counts[code]++);
        return new Levels(new Column(name, 0, texts.names()), counts);
    }

    @Override
    public String kind() {
        return "levels";
    }

    @Override
    public List<Variable> variables() {
        return List.of(new Variable(column.name()));
    }

    @Override
    public List<Part> parts() {
        return counts.length > 1 ? List.of(new Part("levels", counts.length, PENALTY)) : List.of();
    }

    @Override
    public String feature(int place) {
        return column.feature(place);
    }

    @Override
    public double mean(double[] x) {
        return Vectors.dot(counts, x) / Math.max(Vectors.sum(counts), Double.MIN_NORMAL);
    }

    @Override
    public Term learntFrom(Observations rows) {
        return of(column.name(), rows);
    }

    @Override
    public Writer writer(Observations rows) {
        int[] codes = rows.texts(column.name()).codes();
        return (row, first, out) -> {
            if (codes[row] >= 0) {
                out.add(first + codes[row], 1);
            }
        };
    }

    @Override
    public Json json() {
        return new Json().put("kind", kind()).put("counts", counts);
    }

    @Override
    public String onnx(TermGraph graph, List<double[]> x) {
        return graph.pick(
                x.stream()
                        .map(effects -> Arrays.copyOf(effects, counts.length + 1))
                        .toList(),
                graph.levels(column.name()));
    }
}
