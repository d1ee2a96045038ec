package dev.pawl.internal.input.cells;

import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;

/**
 * The words of a text in any script, in lower case. A word is a run of letters, digits and accents, with any apostrophe
 * inside it. Any other sign is a word by itself, and so is each character of a script that is written without spaces,
 * where the pairs of neighbours then stand for most of its words.
 *
 * @param bytes the words as UTF-8, each with a space after it
 * @param starts where each begins, and at last where another would
 */
public record Tokens(byte[] bytes, int[] starts) {
    private static final Set<Character.UnicodeScript> UNSPACED = EnumSet.of(
            Character.UnicodeScript.HAN,
            Character.UnicodeScript.HIRAGANA,
            Character.UnicodeScript.KATAKANA,
            Character.UnicodeScript.THAI,
            Character.UnicodeScript.LAO,
            Character.UnicodeScript.KHMER,
            Character.UnicodeScript.MYANMAR,
            Character.UnicodeScript.TIBETAN);

    /** No such script begins before this. */
    private static final int FIRST_UNSPACED = 0xe00;

    /** Takes a range of the bytes. */
    public interface Grams {
        void accept(byte[] bytes, int from, int to);
    }

    /** Splits a text. */
    public static Tokens of(String text) {
        String plain = Normalizer.normalize(text, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
        StringBuilder spaced = new StringBuilder(plain.length() + 16);
        boolean inWord = false;
        for (int at = 0; at < plain.length(); ) {
            int c = plain.codePointAt(at);
            at += Character.charCount(c);
            boolean open = spaced.length() > 0 && spaced.charAt(spaced.length() - 1) != ' ';
            if (Character.isLetterOrDigit(c) && !isUnspaced(c)) {
                (open && !inWord ? spaced.append(' ') : spaced).appendCodePoint(c);
                inWord = true;
            } else if (inWord
                    && (c == '\'' || c == '’')
                    && at < plain.length()
                    && Character.isLetter(plain.charAt(at))) {
                spaced.append('\'');
            } else if (isAccent(c)) {
                spaced.appendCodePoint(c);
            } else if (Character.getType(c) != Character.FORMAT) {
                spaced.append(open ? " " : "");
                inWord = false;
                if (!Character.isSpaceChar(c) && !Character.isISOControl(c)) {
                    spaced.appendCodePoint(c);
                }
            }
        }
        return ofSpaced(spaced.toString().strip());
    }

    private static Tokens ofSpaced(String spaced) {
        byte[] bytes = (spaced.isEmpty() ? "" : spaced + " ").getBytes(StandardCharsets.UTF_8);
        int[] starts = new int[bytes.length / 2 + 1];
        int count = 0;
        for (int at = 0; at < bytes.length; at++) {
            if (bytes[at] == ' ') {
                starts[++count] = at + 1;
            }
        }
        return new Tokens(bytes, Arrays.copyOf(starts, count + 1));
    }

    private static boolean isUnspaced(int c) {
        return c >= FIRST_UNSPACED && UNSPACED.contains(Character.UnicodeScript.of(c));
    }

    private static boolean isAccent(int c) {
        int type = Character.getType(c);
        return type == Character.NON_SPACING_MARK || type == Character.COMBINING_SPACING_MARK;
    }

    /** Whether a text has several words, unlike a code. */
    public static boolean isProse(String text) {
        return (text.indexOf(' ') > 0 && text.codePoints().anyMatch(Character::isLetter))
                || text.codePoints().filter(Tokens::isUnspaced).count() > 3;
    }

    /** Gives each word, and each pair of neighbours with a space between them. */
    public void forEach(Grams grams) {
        for (int k = 1; k < starts.length; k++) {
            grams.accept(bytes, starts[k - 1], starts[k] - 1);
            if (k > 1) {
                grams.accept(bytes, starts[k - 2], starts[k] - 1);
            }
        }
    }
}
