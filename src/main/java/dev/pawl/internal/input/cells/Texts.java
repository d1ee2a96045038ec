package dev.pawl.internal.input.cells;

import dev.pawl.internal.input.text.NumberScanner;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.Words;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.time.LocalDateTime;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** What the text of a cell or a header means. */
public final class Texts {
    /** What to say of text that is not UTF-8. */
    public static final String LEGACY_NOTICE = "the file is not UTF-8, so its text was read as Windows-1252; give "
            + Setting.ENCODING + " if it is in another code page";

    /** Why a column is left out. */
    public static final String HOLDS_DATES = "it holds dates or times (" + Setting.TEXT + " keeps it as levels)";

    private static final Charset WESTERN = Charset.forName("windows-1252");

    private static final Pattern INFINITE = Pattern.compile("(?i)[-+]?(inf|infinity|∞)");
    private static final Pattern PADDING =
            Pattern.compile("^[\\s\\p{Z}\\u200b\\ufeff]++|(?<![\\s\\p{Z}\\u200b\\ufeff])[\\s\\p{Z}\\u200b\\ufeff]++$");
    private static final Pattern NAME_GAPS = Pattern.compile("[\\s\\p{Z}_]+");
    private static final String TIME =
            "\\d{1,2}([:.]\\d{2}){1,2}([.,]\\d+)? ?([ap]\\.?m\\.?)? ?(z|utc|gmt|[-+]\\d{2}:?(\\d{2})?)?";
    private static final String DAY =
            "(\\d{1,4}[-/.] ?\\d{1,2}[-/.] ?\\d{1,4}\\.?|\\d{4}[-/]\\d{2}|\\d{1,2}\\.?[- /]\\p{L}{3,9}\\.?[- /,]+\\d{2,4}|\\p{L}{3,9}\\.? \\d{1,2},? \\d{4})";
    private static final String PERIOD =
            "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\\p{L}{0,6}[- ](\\d{2}|\\d{4})|\\d{4}[- ]?(q[1-4]|w\\d{2})|q[1-4][- ]\\d{4}|\\d{1,2}/\\d{4}";
    private static final Pattern DATE =
            Pattern.compile("(?i)\\d{8}t\\d{4}(\\d{2}([.,]\\d+)?)?(z|[-+]\\d{2}(:?\\d{2})?)?|" + PERIOD
                    + "|(\\p{L}{3,9},? )?" + DAY + "([t ,]+" + TIME + ")?|(?=\\d+:|\\d+\\.\\d+\\.)" + TIME);

    private Texts() {}

    /** Decodes UTF-8, or Windows-1252 where the bytes are no UTF-8, trims it, and composes its accents. */
    public static String decode(byte[] bytes, int from, int to) {
        String text = new String(bytes, from, to - from, StandardCharsets.UTF_8);
        if (text.length() == to - from && text.indexOf('\ufffd') < 0) {
            return text;
        }
        return clean(isUtf8(bytes, from, to) ? text : new String(bytes, from, to - from, WESTERN));
    }

    /** Trims every kind of space, and composes accents. */
    public static String clean(String text) {
        return Normalizer.normalize(PADDING.matcher(text).replaceAll(""), Normalizer.Form.NFC);
    }

    public static boolean isUtf8(byte[] bytes, int from, int to) {
        try {
            StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes, from, to - from));
            return true;
        } catch (CharacterCodingException e) {
            return false;
        }
    }

    /** A name without its case and spacing. */
    public static String fold(String name) {
        return NAME_GAPS
                .matcher(Normalizer.normalize(name, Normalizer.Form.NFKC))
                .replaceAll("")
                .toLowerCase(Locale.ROOT);
    }

    /** What to tell the user where the text spells a number that cannot be data: an infinite or a huge one. */
    public static Optional<String> whyUnusable(String text) {
        if (text.length() <= 9 && INFINITE.matcher(text).matches()) {
            return Optional.of(Words.quoted(text) + " is not a finite number; correct it, or count it as missing with "
                    + Setting.NA.as(Words.plain(text)));
        }
        CellNumbers numbers = new CellNumbers();
        double withPoint = numbers.read(text, '.');
        double value = Double.isNaN(withPoint) ? numbers.read(text, ',') : withPoint;
        return Double.isNaN(value) || NumberScanner.isUsable(value)
                ? Optional.empty()
                : Optional.of(NumberScanner.tooLarge(text));
    }

    /** What to tell the user of that text in that column of numbers, where nothing more telling applies. */
    public static String whyNoNumber(String text, String column, String otherwise) {
        return fold(text).equals(fold(column))
                ? "the header comes again here, as where files were joined; remove the line"
                : whyUnusable(text).orElse(Words.quoted(text) + otherwise);
    }

    public static boolean isDate(String text) {
        return text.length() <= 60 && DATE.matcher(text).matches();
    }

    /** A stored time stamp as a table would have it: the day alone at midnight. */
    public static String moment(LocalDateTime moment) {
        return moment.toLocalDate() + (moment.toLocalTime().toNanoOfDay() == 0 ? "" : " " + time(moment.toLocalTime()));
    }

    /** A stored time of day likewise, always with its seconds. */
    public static String time(java.time.LocalTime time) {
        return java.time.format.DateTimeFormatter.ISO_LOCAL_TIME.format(time);
    }
}
