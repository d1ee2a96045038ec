package dev.pawl.internal.input.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.pawl.internal.input.cells.NameIndex;
import dev.pawl.internal.input.text.Limits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the rows in one object that holds a whole table, as pandas and web services write it. */
final class JsonDocument {
    private static final List<String> LISTS = List.of("data", "rows", "records", "results", "items");

    private JsonDocument() {}

    /**
     * The rows of a text that supports marks, as an array of objects; empty where it is no such document, and then it
     * is left at its start.
     *
     * @param expected names that only a row would have a plain cell for
     */
    static Optional<InputStream> rows(InputStream text, String source, Collection<String> expected) {
        text.mark(2 * Limits.LINE_BYTES);
        try (JsonParser parser = JsonObjects.FACTORY.createParser(text)) {
            JsonNode rows = holdsContainer(parser, expected) ? reread(text) : null;
            if (rows != null) {
                return Optional.of(new ByteArrayInputStream(Reading.MAPPER.writeValueAsBytes(rows)));
            }
        } catch (IOException e) {
            // Read as rows, the text gets a message with its place.
            return rewound(text, source);
        }
        return rewound(text, source);
    }

    private static Optional<InputStream> rewound(InputStream text, String source) {
        JsonHeader.rewind(text, source);
        return Optional.empty();
    }

    /** Loaded only for such a document. */
    private static final class Reading {
        static final ObjectMapper MAPPER = new ObjectMapper(JsonObjects.FACTORY
                .rebuild()
                .disable(JsonWriteFeature.WRITE_NAN_AS_STRINGS)
                .build());
    }

    /** Whether the text is one object, with a list or an object in it and no cell that is expected. */
    private static boolean holdsContainer(JsonParser parser, Collection<String> expected) throws IOException {
        NameIndex columns = new NameIndex(List.copyOf(expected));
        boolean nested = false;
        parser.nextToken();
        for (String name; (name = parser.nextFieldName()) != null; parser.skipChildren()) {
            boolean plain = parser.nextToken().isScalarValue();
            if (plain && columns.find(name) >= 0) {
                return false;
            }
            nested |= !plain;
        }
        return nested && parser.nextToken() == null;
    }

    private static @Nullable JsonNode reread(InputStream text) throws IOException {
        text.reset();
        JsonNode document = Reading.MAPPER.readTree(text);
        for (String name : LISTS) {
            JsonNode list = document.path(name);
            if (list.path(0).isObject() && list.isArray()) {
                return list;
            } else if (list.path(0).isArray() && document.path("columns").isArray()) {
                return named(list, document.path("columns"));
            }
        }
        if (!document.valueStream()
                .allMatch(part -> part.isContainerNode() && part.valueStream().allMatch(JsonNode::isValueNode))) {
            return null;
        }
        return isByRows(document)
                ? Reading.MAPPER.createArrayNode().addAll(document.valueStream().toList())
                : turned(document);
    }

    private static @Nullable JsonNode named(JsonNode lists, JsonNode columns) {
        ArrayNode rows = Reading.MAPPER.createArrayNode();
        for (JsonNode cells : lists) {
            if (cells.size() != columns.size()) {
                return null;
            }
            ObjectNode row = rows.addObject();
            IntStream.range(0, cells.size()).forEach(k -> row.set(columns.get(k).asText(), cells.get(k)));
        }
        return rows;
    }

    /**
     * A column holds one kind of value, and is not named by a number as a row is. Where neither tells, it is pandas'
     * default.
     */
    private static boolean isByRows(JsonNode document) {
        JsonNode first = document.elements().next();
        return first.isObject()
                && !isCounted(first)
                && (isCounted(document)
                        || first.valueStream()
                                        .filter(cell -> !cell.isNull())
                                        .map(JsonNode::getNodeType)
                                        .distinct()
                                        .count()
                                > 1);
    }

    private static boolean isCounted(JsonNode object) {
        return object.propertyStream().allMatch(field -> field.getKey().matches("-?\\d+"));
    }

    /** Columns are objects by the rows' names, or lists of one length. */
    private static @Nullable JsonNode turned(JsonNode columns) {
        JsonNode first = columns.elements().next();
        Map<String, ObjectNode> rows = new LinkedHashMap<>();
        for (Map.Entry<String, JsonNode> column : columns.properties()) {
            JsonNode cells = column.getValue();
            if (cells.size() != first.size() || cells.isArray() != first.isArray()) {
                return null;
            }
            BiConsumer<String, JsonNode> set =
                    (row, cell) -> rows.computeIfAbsent(row, unseen -> Reading.MAPPER.createObjectNode())
                            .set(column.getKey(), cell);
            cells.forEachEntry(set);
            IntStream.range(0, cells.isArray() ? cells.size() : 0)
                    .forEach(row -> set.accept(Integer.toString(row), cells.get(row)));
        }
        return rows.size() == first.size() ? Reading.MAPPER.createArrayNode().addAll(rows.values()) : null;
    }
}
