package dev.pawl.internal.store;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.POJONode;
import dev.pawl.internal.input.schema.LevelNames;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Reads the fields of a JSON object strictly: one of the wrong type is an error that names it. */
public record Fields(JsonNode node) {
    /** The one object in a text. */
    public static Fields of(String text) {
        try {
            JsonNode node = Json.mapper().readTree(text);
            if (!node.isObject()) {
                throw new InputFault("the body must be one JSON object, such as {\"l2\": 0.01}");
            }
            return new Fields(node);
        } catch (JsonProcessingException e) {
            throw new InputFault("the body is not JSON; correct it: " + e.getOriginalMessage(), e);
        }
    }

    /** Whether the field is there and is not null. */
    public boolean has(String name) {
        return node.hasNonNull(name);
    }

    /** A finite number. */
    public double number(String name) {
        return typed(name, Fields::isFinite, "a number").doubleValue();
    }

    /** A whole number. */
    public long whole(String name) {
        return typed(
                        name,
                        value -> value.isNumber() && value.canConvertToExactIntegral() && value.canConvertToLong(),
                        "a whole number")
                .longValue();
    }

    /** True or false. */
    public boolean truth(String name) {
        return typed(name, JsonNode::isBoolean, "true or false").booleanValue();
    }

    /** A text. */
    public String text(String name) {
        return typed(name, JsonNode::isTextual, "a text").textValue();
    }

    /** The constant whose name that text is. */
    public <E extends Enum<E>> E choice(String name, Class<E> type) {
        String text = text(name);
        List<E> all = List.of(type.getEnumConstants());
        return all.stream()
                .filter(constant -> constant.toString().equals(text))
                .findFirst()
                .orElseThrow(() ->
                        new InputFault("\"" + name + "\" must be one of " + all + ", but is " + Words.quoted(text)));
    }

    /** An object. */
    public Fields object(String name) {
        return new Fields(typed(name, JsonNode::isObject, "an object"));
    }

    /** A list of finite numbers. */
    public double[] numbers(String name) {
        return asNumbers(typed(name, list -> areNumbers(list, false), "a list of numbers"));
    }

    /** A list of finite numbers, with NaN for each null. */
    public double[] numbersOrNulls(String name) {
        return asNumbers(typed(name, list -> areNumbers(list, true), "a list of numbers"));
    }

    /** A list of lists of finite numbers. */
    public List<double[]> lists(String name) {
        return items(name, list -> areNumbers(list, false), "lists of numbers")
                .map(Fields::asNumbers)
                .toList();
    }

    private static boolean areNumbers(JsonNode list, boolean orNulls) {
        return (list instanceof POJONode compact && compact.getPojo() instanceof double[] numbers)
                ? Arrays.stream(numbers).allMatch(Double::isFinite)
                : list.isArray() && list.valueStream().allMatch(item -> isFinite(item) || (orNulls && item.isNull()));
    }

    private static double[] asNumbers(JsonNode list) {
        return list instanceof POJONode compact
                ? (double[]) compact.getPojo()
                : list.valueStream()
                        .mapToDouble(item -> item.isNull() ? Double.NaN : item.doubleValue())
                        .toArray();
    }

    /** A list of texts. */
    public List<String> texts(String name) {
        return node.path(name) instanceof POJONode compact && compact.getPojo() instanceof LevelNames levels
                ? levels
                : items(name, JsonNode::isTextual, "texts")
                        .map(JsonNode::textValue)
                        .toList();
    }

    /** A list of objects. */
    public List<Fields> objects(String name) {
        return items(name, JsonNode::isObject, "objects").map(Fields::new).toList();
    }

    private Stream<JsonNode> items(String name, Predicate<JsonNode> fits, String what) {
        return typed(name, list -> list.isArray() && list.valueStream().allMatch(fits), "a list of " + what)
                .valueStream();
    }

    private JsonNode typed(String name, Predicate<JsonNode> fits, String what) {
        JsonNode value = node.path(name);
        if (!fits.test(value)) {
            throw new InputFault("\"" + name + "\" must be " + what);
        }
        return value;
    }

    private static boolean isFinite(JsonNode value) {
        return value.isNumber() && Double.isFinite(value.doubleValue());
    }
}
