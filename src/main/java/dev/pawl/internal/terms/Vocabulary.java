package dev.pawl.internal.terms;

import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.data.SparseBlock;
import dev.pawl.internal.input.cells.TextPool;
import dev.pawl.internal.input.cells.Tokens;
import dev.pawl.internal.input.cells.Variable;
import dev.pawl.internal.input.schema.LevelNames;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.InputFault;
import java.util.Arrays;
import java.util.List;

/**
 * The words of free text, and the pairs of neighbours among them. Each that a row has counts by its inverse document
 * frequency, and the row is then scaled to length 1, so a long text weighs no more than a short one. An unseen word is
 * passed over.
 */
public final class Vocabulary implements Term.Plain {
    /** The most words and pairs, of which the commonest are kept. */
    public static final int MOST = 200_000;

    /** A text has some dozens of features, each of which is then a fraction of 1. */
    private static final double PENALTY = 1.0 / 16;

    private final String column;
    private final LevelNames words;
    private final double[] counts;
    private final double rows;
    private final double[] weights;

    private Vocabulary(String column, LevelNames words, double[] counts, double rows) {
        this.column = column;
        this.words = words;
        this.counts = counts;
        this.rows = rows;
        weights = Arrays.stream(counts)
                .map(count -> 1 + Math.log((1 + rows) / (1 + count)))
                .toArray();
    }

    /** Those that two rows or more have. */
    static Vocabulary of(String column, Observations rows) {
        TextPool all = new TextPool();
        SparseBlock found = split(rows.texts(column), all::numberOf);
        double[] counts = new double[all.size()];
        found.addRows(0, found.rows(), Vectors.filled(found.rows(), 1), counts);
        double[] sorted =
                Arrays.stream(counts).filter(count -> count > 1).sorted().toArray();
        double rarest = sorted.length > MOST ? sorted[sorted.length - MOST - 1] + 1 : 2;
        TextPool kept = new TextPool();
        int[] places = new int[counts.length];
        Arrays.setAll(
                places, k -> counts[k] < rarest ? -1 : kept.numberOf(all.array(), all.start(k), all.start(k + 1)));
        Vocabulary term = new Vocabulary(
                column,
                new LevelNames(kept),
                Arrays.stream(counts).filter(count -> count >= rarest).toArray(),
                rows.rows());
        rows.keep(term, SparseBlock.class, () -> moved(found, places));
        return term;
    }

    private static SparseBlock moved(SparseBlock found, int[] places) {
        BlockBuilder out = new BlockBuilder();
        for (int row = 0; row < found.rows(); row++) {
            for (int k = found.starts()[row]; k < found.starts()[row + 1]; k++) {
                if (places[found.columns()[k]] >= 0) {
                    out.add(places[found.columns()[k]], 1);
                }
            }
            out.endRow(0, 1);
        }
        return out.buildSparse(0);
    }

    static Vocabulary read(String column, Fields fields) {
        Vocabulary term = new Vocabulary(
                column, LevelNames.of(fields.texts("words")), fields.numbers("counts"), fields.number("rows"));
        if (term.counts.length != term.words.size()
                || !Arrays.stream(term.weights).allMatch(weight -> weight > 0)) {
            throw new InputFault("a term's words and counts do not agree");
        }
        return term;
    }

    /** Numbers a word or a pair; −1 where it is not wanted. */
    private interface Numbering {
        int of(byte[] bytes, int from, int to);
    }

    /** A 1 for each that a row has. */
    private static SparseBlock split(Observations.Texts texts, Numbering numbering) {
        BlockBuilder out = new BlockBuilder();
        for (int code : texts.codes()) {
            Tokens tokens = Tokens.of(code < 0 ? "" : texts.names().get(code));
            int[] found = new int[2 * tokens.starts().length];
            int[] count = {0};
            tokens.forEach((bytes, from, to) -> found[count[0]++] = numbering.of(bytes, from, to));
            Arrays.sort(found, 0, count[0]);
            for (int k = 0; k < count[0]; k++) {
                if (found[k] > (k == 0 ? -1 : found[k - 1])) {
                    out.add(found[k], 1);
                }
            }
            out.endRow(0, 1);
        }
        return out.buildSparse(0);
    }

    public List<String> words() {
        return words;
    }

    /** What each word adds to a text of the usual length, and the share of the rows that have it. */
    public double[] effects(double[] x) {
        double length = Math.sqrt(Vectors.dot(counts, Vectors.times(weights, weights)) / rows);
        return Vectors.times(1 / length, Vectors.times(weights, x));
    }

    /** The rows that have each word. */
    public double[] counts() {
        return counts;
    }

    @Override
    public String kind() {
        return "words";
    }

    @Override
    public List<Variable> variables() {
        return List.of(new Variable(column));
    }

    @Override
    public List<Part> parts() {
        return words.isEmpty() ? List.of() : List.of(new Part("words", words.size(), PENALTY));
    }

    @Override
    public String feature(int place) {
        return column + "~" + words.get(place);
    }

    /** Effects are told from that of an empty text. */
    @Override
    public double mean(double[] x) {
        return 0;
    }

    @Override
    public Term learntFrom(Observations others) {
        return of(column, others);
    }

    @Override
    public Writer writer(Observations texts) {
        SparseBlock found = texts.keep(this, SparseBlock.class, () -> split(texts.texts(column), words.pool()::find));
        int[] places = found.columns();
        return (row, first, out) -> {
            double squares = 0;
            for (int k = found.starts()[row]; k < found.starts()[row + 1]; k++) {
                squares += weights[places[k]] * weights[places[k]];
            }
            double scale = 1 / Math.sqrt(squares);
            for (int k = found.starts()[row]; k < found.starts()[row + 1]; k++) {
                out.add(first + places[k], weights[places[k]] * scale);
            }
        };
    }

    @Override
    public Json json() {
        return new Json()
                .put("kind", kind())
                .put("rows", rows)
                .put("words", words)
                .put("counts", counts);
    }

    @Override
    public String onnx(TermGraph graph, List<double[]> x) {
        String places = graph.words(column, words);
        String effects = graph.sumOver(
                x.stream()
                        .map(ofClass -> withUnseen(Vectors.times(weights, ofClass)))
                        .toList(),
                places);
        String squares = graph.sumOver(List.of(withUnseen(Vectors.times(weights, weights))), places);
        return graph.apply("Div", effects, graph.apply("Sqrt", graph.apply("Add", squares, Double.MIN_NORMAL)));
    }

    private static double[] withUnseen(double[] values) {
        return Arrays.copyOf(values, values.length + 1);
    }
}
