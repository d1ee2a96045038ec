package dev.pawl.internal.input.cells;

import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads dates and times as people write them, as seconds since 1970. One without a zone counts as UTC. */
public final class Dates {
    private static final Pattern CLOCK = Pattern.compile(
            "(?:^|t|[ ,]+)(?<hour>\\d{1,2}):(?<minute>\\d{2})(?::(?<second>\\d{2}(?:[.,]\\d+)?))? ?(?:(?<half>[ap])\\.?m\\.?)? ?(?<utc>z|utc|gmt)?(?<zone>[-+]\\d{2}(?::?\\d{2})?)?$");
    private static final Pattern COMPACT = Pattern.compile("^(\\d{4})(\\d{2})(\\d{2})t(\\d{2})(\\d{2})(?=(\\d{2})?)");
    private static final Pattern PART = Pattern.compile("\\d{1,4}+(?!\\d)|\\p{L}+|\\d+");
    private static final List<String> MONTHS =
            List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
    private static final Pattern FILLER = Pattern.compile("st|nd|rd|th|of|(mon|tue|wed|thu|fri|sat|sun)\\p{L}*");
    private static final String PLAIN = "0000-00-00 00:00:00";
    private static final int DAY = 86_400;

    private Dates() {}

    /** A column's texts as seconds, and whether the other order of day and month would sort them otherwise. */
    public record Reading(double[] seconds, boolean ambiguous) {}

    /** Reads a column by the order of day and month that fits the most of it. A text that does not fit is NaN. */
    public static Reading read(List<String> texts) {
        double[] dayFirst =
                texts.stream().mapToDouble(text -> seconds(text, true)).toArray();
        double[] monthFirst =
                texts.stream().mapToDouble(text -> seconds(text, false)).toArray();
        long lead = Arrays.stream(monthFirst).filter(Double::isNaN).count()
                - Arrays.stream(dayFirst).filter(Double::isNaN).count();
        return new Reading(
                lead < 0 ? monthFirst : dayFirst,
                lead == 0
                        && !Arrays.equals(dayFirst, monthFirst)
                        && !order(dayFirst).equals(order(monthFirst)));
    }

    private static List<Integer> order(double[] seconds) {
        return IntStream.range(0, seconds.length)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> seconds[k]))
                .toList();
    }

    private static double seconds(String text, boolean dayFirst) {
        return seconds(text, dayFirst, 0);
    }

    /** Whether a text may be another date with the month first than with the day first. */
    public static boolean mayDependOnOrder(String text) {
        return !isPlain(text);
    }

    /** The seconds east of UTC that a text gives as its zone. */
    public static OptionalInt zone(String text) {
        Matcher clock = CLOCK.matcher(spelt(text));
        try {
            return clock.find() ? zone(clock) : OptionalInt.empty();
        } catch (DateTimeException e) {
            return OptionalInt.empty();
        }
    }

    private static OptionalInt zone(Matcher clock) {
        return clock.group("zone") != null
                ? OptionalInt.of(ZoneOffset.of(clock.group("zone")).getTotalSeconds())
                : clock.group("utc") != null ? OptionalInt.of(0) : OptionalInt.empty();
    }

    /** Whether it is a day, or a day with minutes or seconds, as ISO 8601 has them. Most are, and need no pattern. */
    private static boolean isPlain(String text) {
        boolean plain = text.length() == 10 || text.length() == 16 || text.length() == PLAIN.length();
        for (int at = 0; plain && at < text.length(); at++) {
            char c = text.charAt(at);
            plain = PLAIN.charAt(at) == '0' ? c >= '0' && c <= '9' : c == PLAIN.charAt(at) || (at == 10 && c == 'T');
        }
        return plain;
    }

    private static int digits(String text, int from, int to) {
        return to > text.length() ? 0 : Integer.parseInt(text, from, to, 10);
    }

    private static String spelt(String text) {
        return COMPACT.matcher(text.toLowerCase(Locale.ROOT))
                .replaceFirst(found -> "$1-$2-$3t$4:$5" + (found.group(6) == null ? "" : ":"));
    }

    /**
     * One text, by a clock that many seconds east of UTC; NaN where it is no date. Between points the day always comes
     * first.
     */
    public static double seconds(String text, boolean dayFirst, int zone) {
        try {
            if (isPlain(text)) {
                long day = LocalDate.of(digits(text, 0, 4), digits(text, 5, 7), digits(text, 8, 10))
                        .toEpochDay();
                return (double)
                        (DAY * day + 3600L * digits(text, 11, 13) + 60L * digits(text, 14, 16) + digits(text, 17, 19));
            }
            String plain = spelt(text);
            Matcher clock = CLOCK.matcher(plain);
            boolean timed = clock.find();
            String date = timed ? plain.substring(0, clock.start()) : plain;
            long day = date.isEmpty() && timed
                    ? 0
                    : day(date, dayFirst || date.contains(".")).toEpochDay();
            return (double) (DAY * day)
                    + (timed ? time(clock) + zone - zone(clock).orElse(zone) : 0);
        } catch (DateTimeException | NumberFormatException e) {
            return Double.NaN;
        }
    }

    private static double time(Matcher clock) {
        int hour = Integer.parseInt(clock.group("hour"));
        hour = clock.group("half") == null
                ? hour
                : hour % 12 + (clock.group("half").equals("p") ? 12 : 0);
        return 3600.0 * hour
                + 60 * Integer.parseInt(clock.group("minute"))
                + (clock.group("second") == null
                        ? 0
                        : Double.parseDouble(clock.group("second").replace(',', '.')));
    }

    /** A month, a quarter or a week is its first day. */
    private static LocalDate day(String date, boolean dayFirst) {
        List<String> parts = PART.matcher(date)
                .results()
                .map(MatchResult::group)
                .filter(part -> !FILLER.matcher(part).matches())
                .toList();
        List<String> numbers =
                parts.stream().filter(part -> Character.isDigit(part.charAt(0))).toList();
        String word = parts.stream().filter(part -> !numbers.contains(part)).collect(Collectors.joining(" "));
        if (numbers.isEmpty() || parts.size() < 2 || parts.size() > 3 || word.contains(" ")) {
            throw new DateTimeException(date);
        }
        boolean yearFirst = numbers.get(0).length() == 4;
        int year = year(numbers.get(yearFirst ? 0 : numbers.size() - 1));
        int[] rest = numbers.subList(yearFirst ? 1 : 0, numbers.size() - (yearFirst ? 0 : 1)).stream()
                .mapToInt(Integer::parseInt)
                .toArray();
        if (!word.isEmpty()) {
            return named(year, word, rest.length == 0 ? 1 : rest[0]);
        }
        return rest.length == 1
                ? LocalDate.of(year, rest[0], 1)
                : yearFirst || !dayFirst ? LocalDate.of(year, rest[0], rest[1]) : LocalDate.of(year, rest[1], rest[0]);
    }

    private static LocalDate named(int year, String word, int number) {
        return switch (word) {
            case "q" -> LocalDate.of(year, 3 * number - 2, 1);
            case "w" -> LocalDate.of(year, 1, 4).with(DayOfWeek.MONDAY).plusWeeks(number - 1L);
            default -> LocalDate.of(year, 1 + MONTHS.indexOf(word.substring(0, Math.min(3, word.length()))), number);
        };
    }

    /** Two digits are a year from 1969 to 2068, as in POSIX. */
    private static int year(String digits) {
        int year = Integer.parseInt(digits);
        return digits.length() > 2 ? year : year + (year < 69 ? 2000 : 1900);
    }
}
