package dev.pawl.internal.input.cells;

import dev.pawl.internal.input.text.NumberScanner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What follows the numbers of a column, as in 12.5 kg.
 *
 * @param comma whether they have a decimal comma
 */
public record Unit(String name, boolean comma) {
    private static final Pattern MEASURE = Pattern.compile("([-+−]?\\d[\\d.,]*+)\\h?([\\p{L}°]\\S{0,7})");

    /** The unit of a text; empty where it is no number with one. */
    public static String of(String text) {
        Matcher measure = MEASURE.matcher(text);
        return measure.matches() ? measure.group(2) : "";
    }

    /** The number of a text with this unit; NaN for any other text. */
    public double read(String text) {
        double number = text.endsWith(name) && of(text).equals(name)
                ? new CellNumbers().read(before(text), comma ? ',' : '.')
                : Double.NaN;
        return NumberScanner.isUsable(number) ? number : Double.NaN;
    }

    /** Whether the text is this unit without a number, as in "null kg". */
    public boolean isMissing(String text) {
        return text.endsWith(name)
                && (MissingMarks.USUAL.isMissing(before(text)) || before(text).matches("None|-+"));
    }

    private String before(String text) {
        return Texts.clean(text.substring(0, text.length() - name.length()));
    }
}
