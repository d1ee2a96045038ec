package dev.pawl.internal.input.parquet;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.KeyValue;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Util;

/**
 * What a file says of itself at its end.
 *
 * @param indexes the names of the columns that pandas wrote for its index, and {@code spans} those of durations
 * @param categories the columns that pandas holds as categories
 */
record Footer(
        List<Field> fields, List<RowGroup> groups, Set<String> indexes, Set<String> spans, Set<String> categories) {
    private static final int TAIL = 8;

    static Footer read(Path file, String name) {
        try (RandomAccessFile in = new RandomAccessFile(file.toFile(), "r")) {
            byte[] tail = new byte[TAIL];
            in.seek(Math.max(0, in.length() - TAIL));
            in.readFully(tail);
            String magic = new String(tail, 4, 4, StandardCharsets.ISO_8859_1);
            int length = ByteBuffer.wrap(tail).order(ByteOrder.LITTLE_ENDIAN).getInt();
            if (magic.equals("PARE")) {
                throw encrypted(name);
            } else if (!magic.equals("PAR1") || length <= 0 || length > in.length() - TAIL) {
                throw new IOException("its footer is missing");
            }
            byte[] bytes = new byte[length];
            in.seek(in.length() - TAIL - length);
            in.readFully(bytes);
            return of(Util.readFileMetaData(new ByteArrayInputStream(bytes), length + 1), name);
        } catch (BadInputException e) {
            throw e;
        } catch (IOException | RuntimeException e) {
            throw unreadable(name, e);
        }
    }

    private static BadInputException encrypted(String name) {
        return new InputFault(name + " is encrypted Parquet; write it again without encryption");
    }

    private static Footer of(FileMetaData facts, String name) throws IOException {
        if (facts.isSetEncryption_algorithm()) {
            throw encrypted(name);
        }
        List<Field> fields = new ArrayList<>();
        Set<String> taken = new HashSet<>();
        Iterator<SchemaElement> elements = facts.getSchema().iterator();
        int leaves = 0;
        for (int count = elements.next().getNum_children(); fields.size() < count; ) {
            SchemaElement element = elements.next();
            String given = Texts.clean(element.getName());
            String column = given.isEmpty() ? "column" + (fields.size() + 1) : given;
            if (!taken.add(column) || fields.size() == Limits.COLUMNS) {
                throw new InputFault(name
                        + (fields.size() < Limits.COLUMNS
                                ? " has two columns named " + Words.quoted(column) + "; rename one"
                                : " has more than the limit of " + Limits.COLUMNS
                                        + " columns; save data this wide as LIBSVM text"));
            }
            fields.add(new Field(column, leaves, element));
            leaves += element.getNum_children() == 0 ? 1 : 0;
            for (long open = element.getNum_children(); open > 0; open--) {
                int children = elements.next().getNum_children();
                open += children;
                leaves += children == 0 ? 1 : 0;
            }
        }
        for (RowGroup group : facts.getRow_groups()) {
            if (group.getNum_rows() < 0
                    || group.getColumnsSize() != leaves
                    || !group.getColumns().stream()
                            .allMatch(chunk -> chunk.isSetMeta_data() && !chunk.isSetFile_path())) {
                throw new IOException("a row group does not match the schema, or lies in another file");
            }
        }
        PandasRemark pandas = PandasRemark.of(remark(facts, "pandas"));
        Set<String> spans = ArrowSchema.spans(remark(facts, "ARROW:schema")).stream()
                .filter(k -> k < fields.size())
                .mapToObj(k -> fields.get(k).name)
                .collect(Collectors.toSet());
        return new Footer(fields, facts.getRow_groups(), pandas.indexes(), spans, pandas.categories());
    }

    /**
     * The refusal of a file that the library could not read. To it, an encoding that it does not know is a missing one.
     */
    static BadInputException unreadable(String name, Exception cause) {
        return String.valueOf(cause.getMessage()).contains("Required field 'encoding'")
                ? new InputFault(
                        name
                                + " uses ALP or another new encoding, which Pawl cannot read; write it with the plain or the dictionary encoding",
                        cause)
                : Input.damaged(name, cause);
    }

    private static String remark(FileMetaData facts, String key) {
        List<KeyValue> all = facts.isSetKey_value_metadata() ? facts.getKey_value_metadata() : List.of();
        return all.stream()
                .filter(entry -> entry.getKey().equals(key) && entry.isSetValue())
                .map(KeyValue::getValue)
                .findFirst()
                .orElse("");
    }

    /** The stored bytes of those columns in a row group. */
    long bytes(int group, List<Field> columns) {
        return columns.stream()
                .mapToLong(field -> field.in(groups.get(group)).getTotal_compressed_size())
                .sum();
    }

    /** What those columns unpack to. A run of equal values takes next to nothing, so each cell counts as a byte. */
    long unpacked(List<Field> columns) {
        double bytes = 0;
        for (RowGroup group : groups) {
            for (Field field : columns) {
                bytes += (double) Math.max(field.in(group).getTotal_uncompressed_size(), group.getNum_rows());
            }
        }
        return (long) bytes;
    }
}
