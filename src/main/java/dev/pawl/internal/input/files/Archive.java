package dev.pawl.internal.input.files;

import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.io.IOUtils;

/**
 * A zip file whose members are within the limits, and are held to their stated sizes and checksums as they are read.
 */
public final class Archive implements AutoCloseable {
    private final String name;
    private final ZipFile zip;
    private final Map<String, ZipArchiveEntry> members = new LinkedHashMap<>();

    /** Reads its directory. */
    public Archive(Path file, String name) {
        this.name = name;
        try {
            zip = ZipFile.builder().setPath(file).setCharset("IBM437").get();
        } catch (IOException | RuntimeException e) {
            throw Input.damaged(name + ", a workbook or a zip archive,", e);
        }
        try {
            for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
                if (!entry.isDirectory() && members.put(nameOf(entry), entry) != null) {
                    throw new InputFault(name + " has " + Words.quoted(entry.getName()) + " twice; pack it again");
                } else if (!zip.canReadEntryData(entry)) {
                    throw new InputFault(name + " has a password, or a rare kind of packing; unpack it first");
                }
            }
            Limits.checkUnpacked(
                    name,
                    (long) members.values().stream()
                            .mapToDouble(ZipArchiveEntry::getSize)
                            .sum(),
                    file.toFile().length());
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** A name is in the code page 437 unless a flag says otherwise, but many packers write UTF-8 without the flag. */
    private static String nameOf(ZipArchiveEntry entry) {
        byte[] raw = entry.getRawName();
        return entry.getNameSource() == ZipArchiveEntry.NameSource.NAME
                        && !entry.getName().matches("\\p{ASCII}*")
                        && Texts.isUtf8(raw, 0, raw.length)
                ? new String(raw, StandardCharsets.UTF_8).replace('\\', '/')
                : entry.getName();
    }

    /** Their names. */
    public Set<String> members() {
        return members.keySet();
    }

    long size(String member) {
        return Objects.requireNonNull(members.get(member)).getSize();
    }

    /** Whether it is an .xlsx file. Other workbooks are refused. */
    boolean isWorkbook() {
        if (members.containsKey("xl/workbook.bin")
                || (members.containsKey("mimetype") && members.containsKey("content.xml"))) {
            throw new InputFault(name + " is an .xlsb or OpenDocument workbook; save it as .xlsx, or as CSV");
        }
        return members.containsKey("[Content_Types].xml") || members.containsKey("xl/workbook.xml");
    }

    /** A member's bytes. */
    public InputStream open(String member) throws IOException {
        ZipArchiveEntry entry = Objects.requireNonNull(members.get(member));
        return new CheckedInputStream(zip.getInputStream(entry), new CRC32()) {
            private long count;

            @Override
            public int read(byte[] bytes, int at, int length) throws IOException {
                int read = super.read(bytes, at, length);
                count += Math.max(0, read);
                if (count > entry.getSize() || (read < 0 && getChecksum().getValue() != entry.getCrc())) {
                    throw new IOException("a member does not have its stated size and checksum");
                }
                return read;
            }
        };
    }

    @Override
    public void close() {
        IOUtils.closeQuietly(zip);
    }
}
