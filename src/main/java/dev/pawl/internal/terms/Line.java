package dev.pawl.internal.terms;

import dev.pawl.internal.input.cells.Variable;
import dev.pawl.internal.store.Json;
import java.util.Arrays;
import java.util.List;

/** A number times its coefficient. It is taken from its mean, which is also what a missing cell counts as. */
public record Line(Variable variable, double centre) implements Term.Plain {
    @Override
    public String kind() {
        return "line";
    }

    @Override
    public List<Variable> variables() {
        return List.of(variable);
    }

    @Override
    public List<Part> parts() {
        return List.of(new Part("line", 1, 1));
    }

    @Override
    public String feature(int place) {
        return name();
    }

    @Override
    public double mean(double[] x) {
        return 0;
    }

    @Override
    public Term learntFrom(Observations rows) {
        return new Line(
                variable,
                Arrays.stream(rows.values(variable))
                        .filter(value -> !Double.isNaN(value))
                        .average()
                        .orElse(centre));
    }

    @Override
    public Writer writer(Observations rows) {
        double[] values = rows.values(variable);
        return (row, first, out) -> {
            if (!Double.isNaN(values[row]) && values[row] != centre) {
                out.add(first, values[row] - centre);
            }
        };
    }

    @Override
    public Json json() {
        return new Json().put("kind", kind()).put("centre", centre);
    }

    @Override
    public String onnx(TermGraph graph, List<double[]> x) {
        String centred = graph.apply("Sub", graph.numbers(variable), centre);
        return graph.apply("Mul", graph.orElse(centred, graph.constant(0)), graph.table(x));
    }
}
