package dev.pawl.internal.service.definition;

import dev.pawl.internal.store.Fields;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lengths of time as a definition writes them, such as 90s, 12h and 7d. */
final class Spans {
    private static final Pattern SPAN = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,3})?) ?([dhms])");
    private static final String UNITS = "dhms";
    private static final long[] MILLIS = {86_400_000, 3_600_000, 60_000, 1000};

    private Spans() {}

    /** The span in a field. */
    static Duration read(Fields fields, String name) {
        Matcher span = SPAN.matcher(fields.node().path(name).asText());
        long millis = span.matches()
                ? Math.round(Double.parseDouble(span.group(1)) * (double) MILLIS[UNITS.indexOf(span.group(2))])
                : 0;
        if (millis == 0) {
            throw new InputFault(
                    "\"" + name + "\" as a time is a number above 0 with s, m, h or d, such as \"12h\", but is "
                            + Words.quoted(fields.node().path(name).asText()));
        }
        return Duration.ofMillis(millis);
    }

    /** In the largest unit of which it is a whole number. */
    static String write(Duration span) {
        int unit = 0;
        while (unit < MILLIS.length - 1 && span.toMillis() % MILLIS[unit] != 0) {
            unit++;
        }
        return BigDecimal.valueOf(span.toMillis())
                        .divide(BigDecimal.valueOf(MILLIS[unit]))
                        .toPlainString()
                + UNITS.charAt(unit);
    }
}
