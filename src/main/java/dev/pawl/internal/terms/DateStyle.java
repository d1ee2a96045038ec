package dev.pawl.internal.terms;

import dev.pawl.api.DateOrder;
import dev.pawl.internal.input.cells.Dates;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * How a column writes its dates.
 *
 * @param order {@code AUTO} where no date of the training rows depended on it
 * @param zone the seconds east of UTC of the clock by which its hours and days go. A date with another zone is moved to
 *     this one, and one without any is taken to be in it.
 */
public record DateStyle(DateOrder order, int zone) {
    private static final int ZONE_SAMPLE = 500;
    private static final Pattern DIGITS = Pattern.compile("\\d{8,13}(\\.\\d+)?");

    /** The style that fits the most of a column's distinct texts. It refuses a column that fits both orders. */
    static DateStyle of(String column, List<String> texts, DateOrder given) {
        Map<Integer, Integer> zones = new TreeMap<>();
        for (int k = 0; k < texts.size(); k += 1 + texts.size() / ZONE_SAMPLE) {
            Dates.zone(texts.get(k)).ifPresent(zone -> zones.merge(zone, 1, Integer::sum));
        }
        int zone = zones.isEmpty()
                ? 0
                : Collections.max(zones.entrySet(), Map.Entry.comparingByValue())
                        .getKey();
        long lead = 0;
        String doubtful = "";
        for (String text : given == DateOrder.AUTO ? texts : List.<String>of()) {
            if (Dates.mayDependOnOrder(text)) {
                double dayFirst = Dates.seconds(text, true, zone);
                double monthFirst = Dates.seconds(text, false, zone);
                lead += Boolean.compare(Double.isNaN(monthFirst), Double.isNaN(dayFirst));
                doubtful = doubtful.isEmpty() && Double.compare(dayFirst, monthFirst) != 0 ? text : doubtful;
            }
        }
        if (lead == 0 && !doubtful.isEmpty()) {
            throw new InputFault("the dates of " + Words.quoted(column) + ", such as " + Words.quoted(doubtful)
                    + ", may have the day or the month first; give " + Setting.DATE_ORDER.as(DateOrder.DAY_FIRST)
                    + " or " + Setting.DATE_ORDER.as(DateOrder.MONTH_FIRST));
        }
        return new DateStyle(lead == 0 ? given : lead > 0 ? DateOrder.DAY_FIRST : DateOrder.MONTH_FIRST, zone);
    }

    /** Whether a text is a date with the day first or with the month first. */
    public static boolean isDate(String text) {
        return DIGITS.matcher(text).matches()
                ? !Double.isNaN(new DateStyle(DateOrder.AUTO, 0).ofDigits(text))
                : !Double.isNaN(Dates.seconds(text, true, 0)) || !Double.isNaN(Dates.seconds(text, false, 0));
    }

    /** The seconds since 1970 by the column's clock; NaN for a text that is no date in either order. */
    public double seconds(String text) {
        if (!text.isEmpty()
                && text.length() <= 15
                && text.indexOf('-') < 0
                && DIGITS.matcher(text).matches()) {
            return ofDigits(text);
        }
        double seconds = Dates.seconds(text, order != DateOrder.MONTH_FIRST, zone);
        if (!Dates.mayDependOnOrder(text) || (order != DateOrder.AUTO && !Double.isNaN(seconds))) {
            return seconds;
        }
        double otherwise = Dates.seconds(text, order == DateOrder.MONTH_FIRST, zone);
        if (Double.isNaN(otherwise) || otherwise == seconds) {
            return seconds;
        } else if (order == DateOrder.AUTO && Double.isNaN(seconds)) {
            return otherwise;
        }
        throw new InputFault(Words.quoted(text)
                + (order == DateOrder.AUTO
                        ? " may have the day or the month first"
                        : " is not " + order + ", as the dates of the training rows are")
                + "; write it as year-month-day");
    }

    /** Eight digits are a year, a month and a day. More are seconds since 1970 in UTC, and twelve are milliseconds. */
    private double ofDigits(String text) {
        double number = Double.parseDouble(text);
        return number < 1e8
                ? Dates.seconds(text.substring(0, 4) + "-" + text.substring(4, 6) + "-" + text.substring(6), true, zone)
                : (number < 1e11 ? number : number / 1000) + zone;
    }
}
