package dev.pawl.internal.service.http;

import akka.http.javadsl.model.ContentType;
import akka.http.javadsl.model.HttpHeader;
import akka.http.javadsl.model.HttpRequest;
import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.json.JsonRows;
import dev.pawl.internal.input.libsvm.Libsvm;
import dev.pawl.internal.input.table.Layout;
import dev.pawl.internal.input.table.LayoutFinder;
import dev.pawl.internal.input.table.SkippedLines;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.ChunkReader;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.input.text.LineException;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.input.text.Syntax;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The rows in a request's body, read by the same parsers as files. */
public final class Body {
    public static final String SOURCE = "the batch";

    /** Up to this size, plain text is parsed where it lies, without the buffers and threads that a file gets. */
    private static final int SMALL = 1 << 16;
    /** The parsed rows may take this many times the limit on bodies: a cell is two bytes or more, and becomes eight. */
    private static final int GROWTH = 6;

    private final Type type;
    private final byte[] raw;
    private final byte[] bytes;
    private final List<Chunk> chunks = new ArrayList<>();
    private final List<String> notices = new ArrayList<>();
    private final long limit;
    private long parsedBytes;
    private int linesAbove;

    /** What a body may be written in. */
    public enum Type {
        CSV,
        NDJSON,
        JSON,
        LIBSVM
    }

    /** Remembers the layout of the last plain header, since a client sends the same one again and again. */
    public static final class LayoutMemory {
        private volatile @Nullable Known last;

        private record Known(byte[] header, List<String> verbatim, Layout layout) {}
    }

    public Body(ContentType contentType, byte[] raw, long limit) {
        this(
                type(contentType),
                contentType
                        .getCharsetOption()
                        .map(charset -> charset(charset.value()))
                        .filter(charset -> !charset.equals(StandardCharsets.UTF_8)),
                raw,
                limit);
    }

    public Body(Type type, Optional<Charset> stated, byte[] raw, long limit) {
        this.type = type;
        this.limit = limit;
        this.raw = raw;
        boolean plain =
                stated.isEmpty() && raw.length > 1 && raw[0] >= ' ' && raw[1] != 0 && !(raw[0] == 'B' && raw[1] == 'Z');
        this.bytes = plain ? raw : decoded(raw, stated);
    }

    /** The type of a request's rows, unless it or their packing is not known. */
    public static Type type(HttpRequest request) {
        if (!request.getHeader("content-encoding")
                .map(HttpHeader::value)
                .orElse("gzip")
                .matches("(?i)(x-)?gzip|identity")) {
            throw new Refusal(415, "the only Content-Encoding is gzip; use it, or none");
        }
        return type(request.entity().getContentType());
    }

    private static Type type(ContentType contentType) {
        return switch (contentType.mediaType().mainType() + "/"
                + contentType.mediaType().subType()) {
            case "text/csv" -> Type.CSV;
            case "application/x-ndjson" -> Type.NDJSON;
            case "application/json" -> Type.JSON;
            case "text/x-libsvm" -> Type.LIBSVM;
            default ->
                throw new Refusal(
                        415,
                        "the Content-Type must be text/csv, application/json, application/x-ndjson or text/x-libsvm");
        };
    }

    private static Charset charset(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw new Refusal(415, "the charset " + Words.quoted(name) + " is not known; send UTF-8");
        }
    }

    private byte[] decoded(byte[] raw, Optional<Charset> stated) {
        // A few bytes of xz can claim hundreds of megabytes before any limit on the text applies.
        if (raw.length > 1 && raw[0] == (byte) 0xfd && raw[1] == '7') {
            throw new InputFault(SOURCE + " is packed with xz; unpack it, or pack it with gzip");
        }
        try (Input input = Input.open(SOURCE, new ByteArrayInputStream(raw), raw.length, stated)) {
            ByteArrayOutputStream text = new ByteArrayOutputStream();
            byte[] buffer = new byte[SMALL];
            for (int read; (read = input.read(buffer, 0, buffer.length)) > 0; ) {
                text.write(buffer, 0, read);
                if (text.size() > limit) {
                    throw tooLarge(limit);
                }
            }
            return text.toByteArray();
        }
    }

    public static Refusal tooLarge(long limit) {
        return new Refusal(
                413,
                "the batch is larger than the limit of " + limit + " bytes, as sent, unpacked or parsed; split it");
    }

    /** Parses the rows. To be learnt from, LIBSVM lines need their labels. */
    public List<Chunk> parse(boolean learning, ReadOptions columns, LayoutMemory memory) {
        if (type == Type.NDJSON || type == Type.JSON) {
            Set<String> nested = JsonRows.read(bytes, SOURCE, columns, type == Type.JSON, this::add);
            if (!nested.isEmpty()) {
                notices.add("left out the lists and objects in " + Words.listed(nested));
            }
        } else if (type == Type.LIBSVM) {
            read(new Libsvm(learning), 0);
        } else {
            Layout layout = layout(columns, memory);
            linesAbove = layout.skippedLines();
            notices.addAll(layout.notices());
            SkippedLines skipped = new SkippedLines();
            read(layout.counting(skipped), layout.skippedBytes());
            notices.addAll(skipped.notices());
            // Under a spreadsheet's table that is a note. In a batch it is more likely a row that was damaged.
            skipped.firstNote().ifPresent(line -> {
                throw new Place(SOURCE, line, layout.names().get(0))
                        .fault("the line is text outside the table's columns; complete the row, or remove it");
            });
        }
        return chunks;
    }

    private Layout layout(ReadOptions columns, LayoutMemory memory) {
        boolean unquoted = lacksQuotes();
        LayoutMemory.Known known = memory.last;
        if (unquoted
                && known != null
                && known.verbatim().equals(columns.verbatim())
                && Arrays.equals(
                        known.header(),
                        0,
                        known.header().length,
                        bytes,
                        0,
                        Math.min(bytes.length, known.header().length))) {
            return known.layout();
        }
        // The first lines are enough, unless they are so long that few of them fit.
        int head = bytes.length <= SMALL ? bytes.length : Syntax.wholeLines(bytes, SMALL);
        Layout layout = LayoutFinder.layout(
                SOURCE,
                Arrays.copyOf(bytes, head < SMALL - 4096 ? bytes.length : head),
                columns.toBuilder().header(true).build(),
                List.of());
        // Between commas and without quotes, no later row can be written in another way.
        if (unquoted
                && layout.dialect().separator() == ','
                && layout.skippedLines() == 1
                && layout.unnamed().isEmpty()
                && bytes[layout.skippedBytes() - 1] == '\n') {
            memory.last =
                    new LayoutMemory.Known(Arrays.copyOf(bytes, layout.skippedBytes()), columns.verbatim(), layout);
        }
        return layout;
    }

    private boolean lacksQuotes() {
        int at = 0;
        while (at < bytes.length && bytes[at] != '"') {
            at++;
        }
        return at == bytes.length;
    }

    private void read(Syntax syntax, int from) {
        int length = bytes.length - from;
        if (length > SMALL) {
            try (Input input = Input.open(
                    SOURCE, new ByteArrayInputStream(bytes), bytes.length, Optional.of(StandardCharsets.UTF_8))) {
                ChunkReader reader = new ChunkReader(input);
                reader.head();
                reader.skip(from, linesAbove);
                reader.read(syntax, this::add);
            }
            return;
        }
        byte[] text = Arrays.copyOfRange(bytes, from, bytes.length + 1);
        text[length] = '\n';
        try {
            add(syntax.newParser().parse(text, length).placed().apply(linesAbove + 1L));
        } catch (LineException fault) {
            throw fault.in(SOURCE, linesAbove + 1L);
        }
    }

    private void add(Chunk chunk) {
        parsedBytes += chunk.bytes();
        if (parsedBytes > GROWTH * limit) {
            throw tooLarge(limit);
        }
        if (chunk.rows() > 0) {
            chunks.add(chunk);
        }
    }

    /** The SHA-256 of the text, however it was packed. */
    public String digest() {
        return HexFormat.of().formatHex(Input.sha256().digest(bytes));
    }

    /** That of the bytes as they came, which is what version 1 of the database kept. */
    public String digestAsSent() {
        return HexFormat.of().formatHex(Input.sha256().digest(raw));
    }

    /** What was assumed about the rows. */
    public List<String> notices() {
        return notices;
    }

    /** Where a row of LIBSVM text stands, by its number from 0. */
    public Place placeOfRow(long row) {
        List<String> lines = lines();
        int line = IntStream.range(0, lines.size())
                .filter(index -> holdsRow(lines.get(index)))
                .skip(row)
                .findFirst()
                .orElse(0);
        return new Place(SOURCE, line + 1L, "1");
    }

    /** The 400 for bad input, with its row in the batch and its column where it has a place. */
    public Refusal refusal(BadInputException bad) {
        Json where = new Json();
        if (bad instanceof Place.Fault fault) {
            Place place = fault.place();
            where.putAll(
                    place.line() < 0
                            ? new Json().put("row", -place.line())
                            : new Json().put("row", rowOf(place.line())).put("line", place.line()));
            if (!place.column().isEmpty()) {
                where.put("column", place.column());
            }
        }
        return new Refusal(400, InputFault.template(bad), where);
    }

    private long rowOf(long lineNumber) {
        long before = 0;
        boolean quoted = false;
        for (String line :
                lines().stream().limit(lineNumber - 1).skip(linesAbove).toList()) {
            before += !quoted && holdsRow(line) ? 1 : 0;
            quoted ^=
                    type == Type.CSV && line.chars().filter(mark -> mark == '"').count() % 2 == 1;
        }
        return before + 1;
    }

    /** Refuses LIBSVM text for a model whose definition needs named columns. */
    public static void check(Type type, ReadOptions columns) {
        if (type == Type.LIBSVM
                && (columns.weight().isPresent()
                        || !columns.ignore().isEmpty()
                        || !columns.text().isEmpty()
                        || !columns.verbatim().isEmpty()
                        || !columns.number().isEmpty()
                        || columns.time().isPresent()
                        || !columns.na().isEmpty()
                        || !columns.notNa().isEmpty())) {
            throw new Refusal(
                    400,
                    "the model's definition names columns or missing cells, and LIBSVM text has none; send CSV or JSON");
        }
    }

    private List<String> lines() {
        return new String(bytes, StandardCharsets.ISO_8859_1).lines().toList();
    }

    private boolean holdsRow(String line) {
        return !line.isBlank() && !(type == Type.LIBSVM && line.strip().startsWith("#"));
    }
}
