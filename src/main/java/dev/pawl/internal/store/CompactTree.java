package dev.pawl.internal.store;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.pawl.internal.input.cells.TextPool;
import dev.pawl.internal.input.schema.LevelNames;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Reads JSON as a tree in which a list of numbers is one array and a list of levels one pool, and not a node for each
 * item. {@link Fields} reads both.
 */
public final class CompactTree {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .build();
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    private final JsonParser parser;
    private final String levels;
    private final String unread;

    private CompactTree(JsonParser parser, String levels, String unread) {
        this.parser = parser;
        this.levels = levels;
        this.unread = unread;
    }

    /**
     * The one value of a stream.
     *
     * @param levels the name of the fields that list levels, and {@code unread} that of those which nobody needs
     */
    public static Fields read(InputStream json, String levels, String unread) throws IOException {
        try (JsonParser parser = FACTORY.createParser(json)) {
            JsonNode root = parser.nextToken() == null
                    ? NODES.missingNode()
                    : new CompactTree(parser, levels, unread).value("");
            if (parser.nextToken() != null) {
                throw new JsonParseException(parser, "there is more after the value");
            }
            return new Fields(root);
        }
    }

    private JsonNode value(String name) throws IOException {
        return switch (parser.currentToken()) {
            case START_OBJECT -> object();
            case START_ARRAY -> name.equals(unread) ? skipped() : name.equals(levels) ? texts() : list();
            case VALUE_STRING -> NODES.textNode(parser.getText());
            case VALUE_NUMBER_INT -> NODES.numberNode(parser.getBigIntegerValue());
            case VALUE_NUMBER_FLOAT -> NODES.numberNode(parser.getDoubleValue());
            case VALUE_TRUE, VALUE_FALSE -> NODES.booleanNode(parser.getBooleanValue());
            default -> NODES.nullNode();
        };
    }

    private JsonNode object() throws IOException {
        ObjectNode object = NODES.objectNode();
        for (String name; (name = parser.nextFieldName()) != null; ) {
            parser.nextToken();
            object.set(name, value(name));
        }
        return object;
    }

    private JsonNode skipped() throws IOException {
        parser.skipChildren();
        return NODES.nullNode();
    }

    private JsonNode texts() throws IOException {
        TextPool pool = new TextPool();
        for (String text; (text = parser.nextTextValue()) != null; ) {
            pool.append(text);
        }
        LevelNames names = new LevelNames(pool);
        return parser.currentToken() == JsonToken.END_ARRAY
                ? NODES.pojoNode(names)
                : rest(names.stream().map(NODES::textNode));
    }

    private JsonNode list() throws IOException {
        DoubleStream.Builder numbers = DoubleStream.builder();
        while (parser.nextToken().isNumeric()) {
            numbers.add(parser.getDoubleValue());
        }
        double[] all = numbers.build().toArray();
        return parser.currentToken() == JsonToken.END_ARRAY && all.length > 0
                ? NODES.pojoNode(all)
                : rest(Arrays.stream(all).mapToObj(NODES::numberNode));
    }

    /** A list whose items are not all of one kind, from the first of another kind on. */
    private JsonNode rest(Stream<? extends JsonNode> earlier) throws IOException {
        ArrayNode list = NODES.arrayNode();
        earlier.forEach(list::add);
        for (; parser.currentToken() != JsonToken.END_ARRAY; parser.nextToken()) {
            list.add(value(""));
        }
        return list;
    }
}
