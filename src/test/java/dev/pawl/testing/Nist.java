package dev.pawl.testing;

import dev.pawl.Pawl;
import dev.pawl.api.Dataset;
import dev.pawl.api.Row;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.IntStream;

/** One of NIST's linear reference sets, with its certified estimates and their standard errors. */
public record Nist(Dataset dataset, boolean hasIntercept, double[] estimates, double[] standardErrors) {
    /** Reads the set, or skips the test. A set of one column is a polynomial in it. */
    public static Nist read(String name) throws IOException {
        List<String[]> lines;
        try (InputStream in =
                new java.util.zip.GZIPInputStream(Files.newInputStream(RealData.file("nist/" + name + ".dat.gz")))) {
            lines = new String(in.readAllBytes(), StandardCharsets.US_ASCII)
                    .lines()
                    .map(line -> line.strip().split(" +", -1))
                    .toList();
        }
        List<String[]> certified = lines.stream()
                .filter(words -> words.length == 3 && words[0].matches("B\\d+"))
                .toList();
        boolean intercept = certified.get(0)[0].equals("B0");
        List<Row> rows = lines.stream()
                .skip(60)
                .filter(words -> words.length > 1)
                .map(words -> Row.of(IntStream.rangeClosed(1, certified.size() - (intercept ? 1 : 0))
                                .mapToDouble(k -> words.length == 2
                                        ? Math.pow(Double.parseDouble(words[1]), k)
                                        : Double.parseDouble(words[k]))
                                .toArray())
                        .withTarget(Double.parseDouble(words[0])))
                .toList();
        return new Nist(Pawl.dataset(rows), intercept, column(certified, 1), column(certified, 2));
    }

    private static double[] column(List<String[]> lines, int place) {
        return lines.stream()
                .mapToDouble(words -> Double.parseDouble(words[place]))
                .toArray();
    }
}
