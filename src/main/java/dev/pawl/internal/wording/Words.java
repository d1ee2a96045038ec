package dev.pawl.internal.wording;

import java.util.Collection;
import java.util.Locale;
import java.util.stream.Collectors;

/** Puts counts and the user's own text into messages. */
public final class Words {
    private static final int LONGEST = 60;
    private static final int MOST_LISTED = 8;

    private Words() {}

    /** The user's text in quotes, cut short, with nothing in it that a terminal would obey. */
    public static String quoted(String text) {
        return "'" + plain(text.length() > LONGEST ? text.substring(0, LONGEST) + "..." : text) + "'";
    }

    /** The text with every control character, and every mark that turns the writing direction, as a '?'. */
    public static String plain(String text) {
        StringBuilder plain = new StringBuilder(text.length());
        text.codePoints()
                .forEach(c -> plain.appendCodePoint(
                        Character.isISOControl(c) || Character.getType(c) == Character.FORMAT ? '?' : c));
        return plain.toString();
    }

    /** The first few texts, quoted. */
    public static String listed(Collection<String> texts) {
        String first = texts.stream().limit(MOST_LISTED).map(Words::quoted).collect(Collectors.joining(", "));
        return texts.size() > MOST_LISTED ? first + " and " + (texts.size() - MOST_LISTED) + " more" : first;
    }

    /** The first of that many names, and the number of the others. */
    public static String firstOf(String first, int count) {
        return first + (count > 1 ? " and " + (count - 1) + " more" : "");
    }

    /** Such as "1 row" or "2,500 rows". */
    public static String count(long number, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
    }

    /** A number as a label: whole numbers have no decimals. */
    public static String number(double value) {
        return value == Math.rint(value) && Math.abs(value) < 1e15
                ? Long.toString((long) value)
                : Double.toString(value);
    }
}
