package dev.pawl.internal.input.text;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/** A source of text: unpacked, turned into UTF-8, without its byte-order mark, and hashed as it was stored. */
public final class Input implements AutoCloseable {
    private static final int BUFFER = 1 << 16;

    private final String name;
    private final long size;
    private final DigestInputStream hashing;
    private final BoundedInputStream stored;
    private final InputStream text;
    /** The stored bytes behind what has been read, where those are fewer. */
    private final @Nullable LongSupplier packedBytes;

    private final int plainStart;
    private long unpacked;

    private Input(String name, InputStream raw, long size, Optional<Charset> encoding) throws IOException {
        this.name = name;
        this.size = size;
        this.hashing = new DigestInputStream(raw, sha256());
        this.stored = BoundedInputStream.builder().setInputStream(hashing).get();
        InputStream buffered = new BufferedInputStream(stored, BUFFER);
        String magic = HexFormat.of().formatHex(peek(buffered, 6));
        refuseBinary(magic);
        Packing packing = Packing.of(magic);
        InputStream inner =
                packing == Packing.NONE ? buffered : new BufferedInputStream(packing.unpack(buffered, name), BUFFER);
        int mark = Arrays.equals(peek(inner, 3), HexFormat.of().parseHex("efbbbf")) ? 3 : 0;
        this.packedBytes = packing == Packing.NONE ? null : stored::getCount;
        this.text = asUtf8(inner, encoding);
        this.plainStart = text.equals(buffered) ? mark : -1;
    }

    private Input(String name, InputStream utf8, long storedBytes) throws IOException {
        this.name = name;
        this.size = 0;
        this.hashing = new DigestInputStream(InputStream.nullInputStream(), sha256());
        this.stored = BoundedInputStream.builder().setInputStream(utf8).get();
        this.text = stored;
        this.packedBytes = () -> storedBytes;
        this.plainStart = -1;
    }

    /** Takes UTF-8 as it comes, which was made from that many stored bytes. */
    public static Input derived(String name, InputStream utf8, long storedBytes) {
        try {
            return new Input(name, utf8, storedBytes);
        } catch (IOException e) {
            throw damaged(name, e);
        }
    }

    /** Opens a range of a file of plain UTF-8. */
    public static Input range(String name, Path file, long from, long to) {
        try {
            InputStream all = Channels.newInputStream(FileChannel.open(file).position(from));
            return new Input(
                    name,
                    BoundedInputStream.builder()
                            .setInputStream(all)
                            .setMaxCount(to - from)
                            .get(),
                    to - from);
        } catch (IOException e) {
            throw damaged(name, e);
        }
    }

    /** Opens a file whose hash is not wanted. */
    public static Input open(Path file, Optional<Charset> encoding) {
        String name = Words.plain(file.toString());
        if (Files.isDirectory(file)) {
            throw new InputFault(name + " is a folder; name a file in it");
        }
        Input input = open(name, stream(name, file), file.toFile().length(), encoding);
        input.hashing.on(false);
        return input;
    }

    /** The bytes of a file as they are stored. */
    public static InputStream stream(String name, Path file) {
        try {
            // A FileInputStream, because the channel behind Files.newInputStream cannot read from a named pipe.
            return new java.io.FileInputStream(file.toFile());
        } catch (IOException e) {
            throw new InputFault(
                    name
                            + (Files.notExists(file)
                                    ? " does not exist; check the path"
                                    : " cannot be opened; check its permissions ("
                                            + Words.plain(String.valueOf(e.getMessage())) + ")"),
                    e);
        }
    }

    /** Opens a stream of that size, which is 0 where it is not known. Closing the input closes the stream. */
    public static Input open(String name, InputStream raw, long size, Optional<Charset> encoding) {
        try {
            try {
                return new Input(name, raw, size, encoding);
            } catch (IOException | RuntimeException e) {
                raw.close();
                throw e;
            }
        } catch (IOException e) {
            throw damaged(name, e);
        }
    }

    /** What messages call the input. */
    public String name() {
        return name;
    }

    /** Fills the range as far as the text goes, and gives the bytes read. */
    public int read(byte[] bytes, int at, int length) {
        try {
            int read = text.readNBytes(bytes, at, length);
            unpacked += read;
            if (packedBytes != null) {
                Limits.checkUnpacked(name, unpacked, packedBytes.getAsLong());
            }
            return read;
        } catch (CharacterCodingException e) {
            throw new InputFault(
                    name + " is not valid in its encoding; name the right one with " + Setting.ENCODING, e);
        } catch (IOException e) {
            throw damaged(name, e);
        }
    }

    /** Where the text begins among the stored bytes; −1 unless it is stored as it is read, and so can be cut. */
    public int plainStart() {
        return plainStart;
    }

    /** The share of the input that has been read; 0 where its size is not known. */
    public double progress() {
        return size > 0 ? Math.min(1, (double) stored.getCount() / size) : 0;
    }

    /** The SHA-256 of the stored bytes. Call it once, at the end. */
    public String hash() {
        return HexFormat.of().formatHex(hashing.getMessageDigest().digest());
    }

    @Override
    public void close() {
        try {
            text.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A new SHA-256 digest. */
    public static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JVM has SHA-256", e);
        }
    }

    /** The refusal of a source that a library could not read. */
    public static BadInputException damaged(String name, Exception cause) {
        String why = cause.getMessage() == null ? "" : " (" + Words.plain(cause.getMessage()) + ")";
        return new InputFault(name + " is damaged or cut short; copy it again" + why, cause);
    }

    private void refuseBinary(String magic) {
        if (magic.startsWith("504b0304")) {
            throw new InputFault(name + " is a workbook or a zip archive, and text is needed here; unpack it");
        }
        if (magic.startsWith("d0cf11e0")) {
            throw new InputFault(
                    name + " is an old .xls workbook, or one with a password; save it as .xlsx without one, or as CSV");
        }
    }

    /** The next bytes of a stream that supports marks, which stay to be read. */
    public static byte[] peek(InputStream in, int count) throws IOException {
        in.mark(count);
        byte[] bytes = in.readNBytes(count);
        in.reset();
        return bytes;
    }

    private static InputStream asUtf8(InputStream in, Optional<Charset> stated) throws IOException {
        byte[] head = peek(in, 512);
        String magic = HexFormat.of().formatHex(head, 0, Math.min(4, head.length));
        Charset charset;
        if (magic.startsWith("efbbbf")) {
            in.skipNBytes(3);
            return in;
        } else if (magic.equals("fffe0000") || magic.equals("0000feff")) {
            charset = Charset.forName("UTF-32");
        } else if (magic.startsWith("fffe") || magic.startsWith("feff")) {
            charset = StandardCharsets.UTF_16;
        } else {
            charset = stated.orElseGet(() -> byZeros(head));
        }
        if (charset.equals(StandardCharsets.UTF_8)) {
            return in;
        }
        return ReaderInputStream.builder()
                .setReader(new InputStreamReader(in, charset.newDecoder()))
                .setCharset(StandardCharsets.UTF_8)
                .get();
    }

    /** UTF-16 without a mark shows by the zero half of each digit and separator. */
    private static Charset byZeros(byte[] head) {
        int[] zeros = new int[2];
        for (int at = 0; at < head.length; at++) {
            zeros[at & 1] += head[at] == 0 ? 1 : 0;
        }
        if (Math.max(zeros[0], zeros[1]) <= head.length / 4 || Math.min(zeros[0], zeros[1]) > head.length / 16) {
            return StandardCharsets.UTF_8;
        }
        return zeros[1] > zeros[0] ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE;
    }
}
