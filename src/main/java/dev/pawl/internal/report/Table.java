package dev.pawl.internal.report;

import dev.pawl.internal.wording.Words;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A small table of texts, for the terminal or a page.
 *
 * @param head empty for a list of names and values
 */
public record Table(String title, List<String> head, List<List<String>> rows) {
    /** A number to that many significant digits, without needless zeros; a dash where there is none. */
    public static String figure(double value, int digits) {
        if (!Double.isFinite(value) || value == 0) {
            return value == 0 ? "0" : "-";
        }
        java.math.BigDecimal rounded = new java.math.BigDecimal(value)
                .round(new java.math.MathContext(digits))
                .stripTrailingZeros();
        double size = Math.abs(value);
        return size >= 1e-3 && size < Math.pow(10, Math.max(digits, 7))
                ? rounded.toPlainString()
                : String.format(Locale.ROOT, "%." + (rounded.precision() - 1) + "e", value);
    }

    /** The table in aligned columns. */
    public String text() {
        List<List<String>> lines = Stream.concat(head.isEmpty() ? Stream.empty() : Stream.of(head), rows.stream())
                .map(row -> row.stream().map(Words::plain).toList())
                .toList();
        int[] widths = new int[lines.stream().mapToInt(List::size).max().orElse(0)];
        lines.forEach(line -> IntStream.range(0, line.size())
                .forEach(c -> widths[c] = Math.max(widths[c], line.get(c).length())));
        StringBuilder text = new StringBuilder(title.isEmpty() ? "" : title + "\n");
        for (List<String> line : lines) {
            StringBuilder row = new StringBuilder();
            for (int c = 0; c < line.size(); c++) {
                String padding = " ".repeat(widths[c] - line.get(c).length());
                row.append("  ").append(c == 0 || head.isEmpty() ? line.get(c) + padding : padding + line.get(c));
            }
            text.append(row.toString().stripTrailing()).append('\n');
        }
        return text.toString();
    }
}
