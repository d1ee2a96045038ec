package dev.pawl.internal.input.workbook;

import dev.pawl.internal.input.files.Archive;
import dev.pawl.internal.input.text.Input;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.CellRangeAddress;

/**
 * What the library does not tell of a workbook. It would also unpack without a limit, so every member is first read
 * here, within the limit and against its checksum.
 */
final class Markup {
    private static final Pattern MERGE =
            Pattern.compile("mergeCell\\s++ref=\"([A-Z]{1,3}\\d{1,7}:[A-Z]{1,3}\\d{1,7})\"");
    private static final Pattern RELATION =
            Pattern.compile("Relationship\\s(?=[^>]*\\bId=\"([^\"]*+))(?=[^>]*\\bTarget=\"(?:/xl/)?([^\"]*+))");

    private final Map<String, List<CellRangeAddress>> merges = new HashMap<>();
    private final Map<String, String> members = new HashMap<>();
    private boolean hasTextResults;

    Markup(Path file, String name) {
        try (Archive archive = new Archive(file, name)) {
            for (String member : archive.members()) {
                try (InputStream in = archive.open(member)) {
                    scan(member, in);
                }
            }
        } catch (IOException | IllegalArgumentException e) {
            throw Input.damaged(name, e);
        }
    }

    /** Looks at whole tags, a window at a time. */
    private void scan(String member, InputStream in) throws IOException {
        byte[] buffer = new byte[1 << 16];
        String rest = "";
        for (int read; (read = in.read(buffer, 0, buffer.length)) >= 0; ) {
            String window = rest + new String(buffer, 0, read, StandardCharsets.ISO_8859_1);
            String tags = window.substring(0, window.lastIndexOf('>') + 1);
            rest = window.substring(Math.max(tags.length(), window.length() - buffer.length));
            hasTextResults |= tags.contains("t=\"str\"");
            if (member.equals("xl/_rels/workbook.xml.rels")) {
                RELATION.matcher(tags).results().forEach(found -> members.put(found.group(1), "xl/" + found.group(2)));
            } else if (tags.contains("mergeCell")) {
                MERGE.matcher(tags).results().forEach(found -> merges.computeIfAbsent(
                                member, unseen -> new ArrayList<>())
                        .add(CellRangeAddress.valueOf(found.group(1))));
            }
        }
    }

    /** Whether any formula has stored a text, without which an empty result is none at all. */
    boolean hasTextResults() {
        return hasTextResults;
    }

    /** The merged cells of the sheet with that identifier. */
    List<CellRangeAddress> merges(String sheet) {
        return merges.getOrDefault(members.getOrDefault(sheet, ""), List.of());
    }
}
