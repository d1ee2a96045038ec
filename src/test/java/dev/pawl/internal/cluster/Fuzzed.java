package dev.pawl.internal.cluster;

import dev.pawl.Pawl;
import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Row;
import dev.pawl.internal.cluster.rows.Errand;
import dev.pawl.internal.data.MomentSums;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.fit.RowView;
import dev.pawl.internal.input.DataSource;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.files.DataFiles;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.table.Reading;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.ModelFile;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.service.FuzzedRecords;
import dev.pawl.internal.shard.pass.MultiplyHessian;
import dev.pawl.internal.store.ChunkCodec;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * The parsers that Pawl wrote, as {@code src/bench/fuzz} feeds them. Each must refuse its bytes as bad input, or give
 * something that can be used without any other failure.
 */
public final class Fuzzed {
    private static final String CHOSEN = System.getProperty("pawl.fuzz", "");
    private static final String TABLE =
            "# note\nid,x,\"kind\",y\n1,\"1,234.5\",a,3\n2,NA,\"b \"\"c\"\"\",4\n3,12%,a,5\nTotal,,,12\n";
    private static final String LIBSVM = "+1 qid:7 9:2 4:1e-3 # remark\n-1\n1 0:1\n";
    private static final String ARFF =
            "% r\n@relation r\n@attribute 'a b' numeric\n@attribute k {u,'v w'}\n@attribute d date\n@attribute y real\n@data\n1,u,?,2\n{1 'v w', 3 4}\n";

    private Fuzzed() {}

    /** Writes the seeds of the parser that the first argument names into the folder that the second does. */
    public static void main(String[] args) throws IOException {
        int count = 0;
        for (byte[] seed : seeds(args[0])) {
            Files.write(Path.of(args[1], "seed-" + count++), seed);
        }
    }

    /** Jazzer's entry point. */
    public static void fuzzerTestOneInput(byte[] bytes) {
        feed(CHOSEN, bytes);
    }

    /** Whether the parser took the bytes. */
    static boolean feed(String parser, byte[] bytes) {
        try {
            switch (parser) {
                case "model" ->
                    predict(ModelFile.parse(() -> ModelFile.fields(new ByteArrayInputStream(bytes)), "model"));
                case "chunk" -> use(ChunkCodec.read(bytes, "chunk", 1));
                case "frame" -> deliver(bytes);
                case "records" -> {
                    return FuzzedRecords.feed(bytes);
                }
                case "sheet" -> Pawl.read(new ByteArrayInputStream(workbook(bytes)), "data", ReadOptions.defaults());
                default -> Pawl.read(new ByteArrayInputStream(bytes), "data", ReadOptions.defaults());
            }
            return true;
        } catch (BadInputException refused) {
            return false;
        }
    }

    /** A checksum would hide all changes to a packed sheet from its reader. */
    private static byte[] workbook(byte[] sheet) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            zip.putNextEntry(new ZipEntry("xl/workbook.xml"));
            zip.write("<sheet name='S' id='1'/>".getBytes(StandardCharsets.UTF_8));
            zip.putNextEntry(new ZipEntry("xl/_rels/workbook.xml.rels"));
            zip.write("<Relationship Id='1' Target='s.xml'/>".getBytes(StandardCharsets.UTF_8));
            zip.putNextEntry(new ZipEntry("xl/s.xml"));
            zip.write(sheet);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    private static void predict(FittedModel model) {
        model.predict(Row.sparse(new int[] {0, 3}, new double[] {1, 2}));
        if (model.schema() instanceof Schema.Named named) {
            model.predict(Row.named(named.table().columns().stream()
                    .collect(Collectors.toMap(
                            Column::name, column -> column.isText() ? "new" : 1, (first, second) -> first))));
        }
    }

    private static void use(Chunk chunk) {
        if (chunk instanceof Cells cells) {
            Arrays.stream(cells.flat()).forEach(cells::spell);
            cells.range(0, cells.rows());
        } else if (chunk instanceof IndexedChunk indexed && indexed.block().width() < 10_000) {
            MomentSums.of(new Rows(List.of(indexed.inBase(0, 10_000)), 10_000).slices(), new double[10_001]);
        }
    }

    /** The first byte is the frame's serial, and the rest its content. */
    private static void deliver(byte[] bytes) {
        Link link = new Link(null, frame -> {});
        link.send(new byte[1]);
        if (bytes.length > 0) {
            link.receive(new Frame(null, bytes[0], 0, true, Arrays.copyOfRange(bytes, 1, bytes.length)))
                    .ifPresent(Wire.toCoordinator()::read);
        }
    }

    static List<byte[]> seeds(String parser) throws IOException {
        Path samples = Path.of("src/test/resources/formats");
        return switch (parser) {
            case "model" ->
                List.of(
                        Files.readAllBytes(samples.resolve("model-1-table.json")),
                        Files.readAllBytes(samples.resolve("model-1-libsvm.json")),
                        Files.readAllBytes(samples.resolve("model-2-classes.json")),
                        Files.readAllBytes(samples.resolve("model-2-counts.json")),
                        Files.readAllBytes(samples.resolve("model-4-rules.json")));
            case "chunk" ->
                Stream.of(TABLE, LIBSVM, "1 1:2 2:3\n").map(Fuzzed::chunk).toList();
            case "frame" ->
                Stream.of(
                                new Protocol.Begin(2, RowView.PLAIN),
                                new Protocol.Failure("why", true, false),
                                new Errand.Keep(Set.of(1)),
                                new Protocol.Do(
                                        0,
                                        new MultiplyHessian(
                                                new LinearModel[] {new LinearModel(new double[8], 1)}, null, 1)),
                                MissingMarks.of(
                                        ReadOptions.builder().na(List.of("x=-")).build()))
                        .map(Fuzzed::frame)
                        .toList();
            case "table" ->
                texts(
                        TABLE,
                        "sep=;\na;b\n1,5;2\n3;(4)\n",
                        "1  2\t\"n \\\"m\\\"\"\n3  ?\t\"o\"\n4 5\t7\n",
                        "d,p,y\n" + Reading.lines(8, k -> k + 1 + "/2/2024," + k + " hp," + k)
                                + "Subtotal,,28\nMean,,3.5\n");
            case "json" ->
                texts(
                        "{\"x\":1,\"k\":\"a\",\"m\":[],\"y\":2}\n{\"x\":12345678901234567890,\"y\":3}\n",
                        "{\"x\":{\"0\":1,\"1\":2},\"y\":{\"0\":2,\"1\":null}}",
                        "{\"columns\":[\"x\",\"y\"],\"data\":[[1,2],[3,4]]}");
            case "records" ->
                texts(
                        "0{\"x\":1,\"y\":2}~[{\"x\":\"2\",\"m\":{},\"y\":3}]",
                        "1x,y~1,2~y,x~3,4~x;y\n5;6",
                        "21 1:2 4:1~3 2:1\n4");
            case "sheet" ->
                texts(
                        "<s><row r='1'><c r='A1' t='inlineStr'><is><t>x_x0041_</t></is></c><c t='str'><f/><v>y</v></c></row><row><c s='0'><v>1</v></c><c t='b'><v>1</v></c></row>"
                                + "<row><c><v>2.5</v></c><c t='b'><v>0</v></c></row><mergeCell ref=\"A2:A3\"/></s>");
            case "parquet" ->
                List.of(
                        Files.readAllBytes(samples.resolve("../tables/kinds-none.parquet")),
                        Files.readAllBytes(samples.resolve("../tables/categories.parquet")),
                        Files.readAllBytes(samples.resolve("../tables/decimals.parquet")));
            default -> List.of((parser.equals("arff") ? ARFF : LIBSVM).getBytes(StandardCharsets.UTF_8));
        };
    }

    private static List<byte[]> texts(String... texts) {
        return Stream.of(texts)
                .map(text -> text.getBytes(StandardCharsets.UTF_8))
                .toList();
    }

    private static byte[] chunk(String text) {
        List<Chunk> chunks = new ArrayList<>();
        DataFiles input = DataFiles.of(new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8)), "seed");
        try (DataSource source = new DataSource(input, ReadOptions.defaults(), List.of())) {
            source.read(true, chunks::add);
        }
        return ChunkCodec.write(chunks.get(0));
    }

    private static byte[] frame(Object content) {
        byte[] message = Wire.toNode().write(new Protocol.Envelope(1, content));
        return ByteBuffer.allocate(1 + message.length)
                .put((byte) 1)
                .put(message)
                .array();
    }
}
