package dev.pawl.testing;

import dev.pawl.Pawl;
import dev.pawl.api.Dataset;
import dev.pawl.api.Loss;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.DenseBlock;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.kernel.Vectors;
import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** The benchmark's problems: rows of unit length to six digits, labels of ±1, no intercept and no standardising. */
public enum Workloads {
    IJCNN1_ENET("ijcnn1.libsvm.bz2", Loss.SQUARED, 1e-5, 2e-5, 0.12845027629534633, 22),
    COVTYPE_RIDGE("covtype.binary.libsvm.gz", Loss.SQUARED, 0, 1e-5, 0.35250477513683703, 54),
    COVTYPE_LASSO("covtype.binary.libsvm.gz", Loss.SQUARED, 1e-4, 0, 0.3568117735755387, 41),
    COVTYPE_LOGISTIC("covtype.binary.libsvm.gz", Loss.LOGISTIC, 1e-6, 1e-6, 0.5159441105893096, 53),
    DOROTHEA_RIDGE("dorothea.libsvm.gz", Loss.SQUARED, 0, 1e-4, 0.011021976037463861, 88119),
    NEWS20_ENET("news20.multiclass.libsvm.gz", Loss.SQUARED, 1e-5, 2e-5, 0.09275447196137634, 9754),
    NEWS20_LOGISTIC("news20.multiclass.libsvm.gz", Loss.LOGISTIC, 1e-6, 1e-5, 0.13060629886924927, 24412);

    private static final Map<String, List<Row>> ROWS = new ConcurrentHashMap<>();
    private static final Map<String, Dataset> DATA = new ConcurrentHashMap<>();

    /** F*, found and proved by other software. */
    public final double minimum;
    /** The non-zero coefficients there. */
    public final int nonzeros;

    private final String file;
    private final Settings settings;

    Workloads(String file, Loss loss, double l1, double l2, double minimum, int nonzeros) {
        this.file = file;
        this.settings = Settings.builder()
                .loss(loss)
                .l1(l1)
                .l2(l2)
                .intercept(false)
                .standardize(false)
                .build();
        this.minimum = minimum;
        this.nonzeros = nonzeros;
    }

    /** The problem. */
    public Settings.Builder settings() {
        return settings.toBuilder();
    }

    /** The problem as flags. */
    public List<Object> flags() {
        return List.of(
                "--loss",
                settings.loss(),
                "--l1",
                settings.l1(),
                "--l2",
                settings.l2(),
                "--no-intercept",
                "--no-standardize");
    }

    /** The rows. */
    public Dataset data() {
        return DATA.computeIfAbsent(file, name -> Pawl.dataset(rows()));
    }

    /** Writes the rows as LIBSVM text, in their order or sorted by label. */
    public Path write(Path path, boolean sorted) throws IOException {
        try (BufferedWriter out = Files.newBufferedWriter(path)) {
            for (Row row : sorted
                    ? rows().stream()
                            .sorted(Comparator.comparing(
                                    one -> (Double) one.target().orElseThrow()))
                            .toList()
                    : rows()) {
                int[] columns = row.columns();
                double[] values = row.values();
                out.write(row.target().orElseThrow().toString());
                for (int k = 0; k < columns.length; k++) {
                    out.write(" " + (columns[k] + 1) + ":"
                            + com.fasterxml.jackson.core.io.NumberOutput.toString(values[k], true));
                }
                out.write('\n');
            }
        }
        return path;
    }

    private List<Row> rows() {
        Path path = RealData.file(file);
        return ROWS.computeIfAbsent(
                file,
                name -> prepare(
                        LoadedData.of(Pawl.read(path, ReadOptions.defaults())).numeric()));
    }

    private List<Row> prepare(Rows raw) {
        boolean covtype = file.startsWith("covtype");
        double[] low = new double[raw.width()];
        double[] high = Vectors.filled(raw.width(), covtype ? 0 : 1);
        int[] columns = new int[raw.width()];
        double[] values = new double[raw.width()];
        if (covtype) {
            // Its columns are first scaled to run from 0 to 1.
            Arrays.fill(low, Double.MAX_VALUE);
            raw.blocks().forEach(block -> IntStream.range(0, block.rows())
                    .mapToObj(row -> spread(block, row))
                    .forEach(dense -> {
                        Arrays.setAll(low, j -> Math.min(low[j], dense[j]));
                        Arrays.setAll(high, j -> Math.max(high[j], dense[j]));
                    }));
        }
        List<Row> rows = new ArrayList<>();
        for (Block block : raw.blocks()) {
            for (int row = 0; row < block.rows(); row++) {
                Block source = covtype
                        ? new DenseBlock(Vectors.plus(spread(block, row), -1, low), raw.width(), new double[1], null)
                        : block;
                int count = source.nonzeros(covtype ? 0 : row, columns, values);
                double[] scaled = IntStream.range(0, count)
                        .mapToDouble(k -> values[k] / (high[columns[k]] - low[columns[k]]))
                        .toArray();
                double norm = Math.sqrt(
                        Arrays.stream(scaled).map(value -> value * value).sum());
                double label = block.targets()[row];
                boolean positive = covtype ? label == 2 : file.startsWith("news20") ? label <= 10 : label > 0;
                rows.add(Row.sparse(
                                Arrays.copyOf(columns, count),
                                Arrays.stream(scaled)
                                        .map(value -> sixDigits(value / norm))
                                        .toArray())
                        .withTarget(positive ? 1 : -1));
            }
        }
        return rows;
    }

    private static double[] spread(Block block, int row) {
        double[] dense = new double[64];
        block.affine(row, Vectors.filled(64, 1), new double[64], dense, 0);
        return dense;
    }

    private static double sixDigits(double value) {
        double scale = Math.pow(10, 5 - Math.floor(Math.log10(Math.abs(value))));
        return value == 0 ? 0 : Math.rint(value * scale) / scale;
    }
}
