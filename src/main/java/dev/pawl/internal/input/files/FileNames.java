package dev.pawl.internal.input.files;

import dev.pawl.internal.input.cells.Texts;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;

/** What the names in a folder or an archive mean. */
final class FileNames {
    /** The order of people and of writers that count: part-2 comes before part-10. */
    static final Comparator<String> ORDER =
            Comparator.comparing(FileNames::padded).thenComparing(Comparator.naturalOrder());

    private static final Pattern DIGITS = Pattern.compile("\\d+");
    private static final Pattern MARKER =
            Pattern.compile("(?is)\\..*|_[^=]*|~\\$.*|.*\\.crc|.*_\\$folder\\$|thumbs\\.db|desktop\\.ini");
    private static final Pattern PROSE = Pattern.compile("(?i)(readme|licen[cs]e)(\\.(md|txt|rst|html|pdf))?");

    private FileNames() {}

    private static String padded(String name) {
        return DIGITS.matcher(name)
                .replaceAll(digits -> "0".repeat(Math.max(0, 20 - digits.group().length())) + digits.group());
    }

    /** Whether a file or a folder is one that writers leave beside their data. A table's log is refused. */
    static boolean isMarker(String name, String folder) {
        TableLogs.check(name, folder);
        return MARKER.matcher(name).matches();
    }

    static boolean isProse(String name) {
        return PROSE.matcher(name).matches();
    }

    /** The keys in the names of those folders, as a {@link Part} has them. Hive escapes with percent signs. */
    static List<String> keys(List<String> folders) {
        List<String> keys = new ArrayList<>();
        for (String folder : folders) {
            int at = folder.indexOf('=');
            if (at > 0) {
                keys.add(Texts.clean(unescaped(folder.substring(0, at))));
                keys.add(folder.endsWith("=__HIVE_DEFAULT_PARTITION__") ? "" : unescaped(folder.substring(at + 1)));
            }
        }
        return keys;
    }

    private static String unescaped(String text) {
        return URLDecoder.decode(
                text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), StandardCharsets.UTF_8);
    }
}
