package dev.pawl.internal.input.workbook;

import dev.pawl.internal.input.files.Archive;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/** What the parts of a workbook say beside its sheets' rows: the sheets, the shared texts, and the styles of dates. */
final class Parts {
    private static final Pattern LITERALS =
            Pattern.compile("\"[^\"]*+\"|[\\\\_*].|\\[(?![hms]++])[^\\]]*+]|general|e[-+]", Pattern.CASE_INSENSITIVE);
    private static final Pattern MERGE =
            Pattern.compile("mergeCell\\s++ref=\"([A-Z]{1,3})(\\d{1,7}):[A-Z]{1,3}(\\d{1,7})\"");

    final List<Sheet> sheets = new ArrayList<>();
    final List<String> texts = new ArrayList<>();
    final BitSet dateStyles = new BitSet();
    boolean from1904;

    private final Archive archive;

    record Sheet(String name, boolean visible, String part) {}

    /** Merged cells by their first column from 0, and their rows from 1. */
    record Merge(int column, int firstRow, int lastRow) {}

    Parts(Archive archive) throws IOException, XMLStreamException {
        this.archive = archive;
        String book = relations("").getOrDefault("/officeDocument", "xl/workbook.xml");
        Map<String, String> related = relations(book);
        for (Xml xml = open(book); xml.next(""); ) {
            if (xml.is("workbookPr") && !xml.get("date1904").isEmpty()) {
                from1904 = xml.get("date1904").matches("1|true");
            } else if (xml.is("sheet") && related.containsKey(xml.get("id"))) {
                sheets.add(
                        new Sheet(xml.get("name"), xml.get("state").matches("(visible)?"), related.get(xml.get("id"))));
            }
        }
        if (related.containsKey("/sharedStrings")) {
            for (Xml xml = open(related.get("/sharedStrings")); xml.next(""); ) {
                if (xml.is("si")) {
                    texts.add(xml.runs());
                }
            }
        }
        if (related.containsKey("/styles")) {
            readStyles(open(related.get("/styles")));
        }
    }

    /** The parts that one refers to, each by its identifier and by the end of its type. */
    private Map<String, String> relations(String part) throws IOException, XMLStreamException {
        String folder = part.substring(0, part.lastIndexOf('/') + 1);
        Map<String, String> related = new HashMap<>();
        Optional<String> list = member(folder + "_rels/" + part.substring(folder.length()) + ".rels");
        for (Xml xml = list.isEmpty() ? null : open(list.get()); xml != null && xml.next(""); ) {
            String type = xml.get("Type");
            if (xml.is("Relationship") && xml.get("TargetMode").matches("(Internal)?")) {
                for (String target : member(URI.create("/" + folder)
                                .resolve(xml.get("Target").replace(" ", "%20"))
                                .getPath()
                                .substring(1))
                        .stream()
                        .toList()) {
                    related.put(xml.get("Id"), target);
                    related.put(type.substring(Math.max(0, type.lastIndexOf('/'))), target);
                }
            }
        }
        return related;
    }

    private Optional<String> member(String part) {
        return archive.members().contains(part)
                ? Optional.of(part)
                : archive.members().stream().filter(part::equalsIgnoreCase).findFirst();
    }

    Xml open(String part) throws IOException, XMLStreamException {
        return new Xml(archive.open(member(part).orElseThrow(() -> new IOException("it lacks " + part))));
    }

    /** Conditional formats have numbers of their own, which are no cell's. */
    private void readStyles(Xml xml) throws XMLStreamException {
        Map<Integer, String> formats = new HashMap<>();
        while (xml.next("")) {
            if (xml.is("numFmts")) {
                while (xml.next("numFmts")) {
                    formats.put(Integer.valueOf(xml.get("numFmtId")), xml.get("formatCode"));
                }
            } else if (xml.is("cellXfs")) {
                for (int style = 0; xml.next("cellXfs"); ) {
                    if (xml.is("xf")) {
                        int id = Integer.parseInt("0" + xml.get("numFmtId"));
                        dateStyles.set(style++, isDate(id, formats.get(id)));
                    }
                }
            }
        }
    }

    /** Dates have the built-in formats of these numbers, or a format with a part of a date outside its literals. */
    private static boolean isDate(int id, @Nullable String format) {
        return format != null
                ? LITERALS.matcher(format).replaceAll("").matches("(?is).*[ymdhs].*")
                : (id >= 14 && id <= 22) || (id >= 45 && id <= 47) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
    }

    /** A sheet lists its merged cells after its rows, so its tags are searched first, a window at a time. */
    List<Merge> merges(Sheet sheet) throws IOException {
        List<Merge> merges = new ArrayList<>();
        try (InputStream in = archive.open(sheet.part())) {
            byte[] buffer = new byte[1 << 16];
            String rest = "";
            for (int read; (read = in.read(buffer, 0, buffer.length)) >= 0; ) {
                String window = rest + new String(buffer, 0, read, StandardCharsets.ISO_8859_1);
                String tags = window.substring(0, window.lastIndexOf('>') + 1);
                rest = window.substring(Math.max(tags.length(), window.length() - buffer.length));
                if (tags.contains("mergeCell")) {
                    MERGE.matcher(tags)
                            .results()
                            .forEach(found -> merges.add(new Merge(
                                    SheetRows.column(found.group(1)),
                                    Integer.parseInt(found.group(2)),
                                    Integer.parseInt(found.group(3)))));
                }
            }
        }
        return merges;
    }
}
