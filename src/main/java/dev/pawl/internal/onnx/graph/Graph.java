package dev.pawl.internal.onnx.graph;

import dev.pawl.internal.store.Resources;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** An ONNX graph in the making. Each value goes by a name, which is never that of one of the user's columns. */
public final class Graph {
    /** ONNX's numbers for the types of tensors. */
    public static final int STRING = 8;

    public static final int DOUBLE = 11;
    /** The width of an input whose rows may have any one number of values. */
    public static final int ANY_WIDTH = -1;

    private static final int INT64 = 7;

    /** Those of ONNX 1.8, from 2020, which every runtime in use has. */
    private static final int IR_VERSION = 7;

    private static final int OPSET = 13;
    private static final int ML_OPSET = 2;
    private static final String ML = "ai.onnx.ml";

    private final Message graph = new Message().text(2, "pawl");
    private final Set<String> taken;
    private int values;
    private boolean encodes;

    /** A graph that will have inputs of those names. */
    public Graph(Collection<String> inputs) {
        taken = new HashSet<>(inputs);
    }

    private String fresh(String wanted) {
        return taken.add(wanted) ? wanted : fresh(wanted + "_");
    }

    /** Declares an input with that many values for each row. */
    public String input(String name, int type, int width) {
        graph.message(11, describe(name, type, width));
        return name;
    }

    /** Makes a value an output. */
    public void output(String name, String value, int type, int width) {
        String output = fresh(name);
        graph.message(1, new Message().text(1, value).text(2, output).text(4, "Identity"));
        graph.message(12, describe(output, type, width));
    }

    private static Message describe(String name, int type, int width) {
        Message shape = new Message()
                .message(1, new Message().text(2, "rows"))
                .message(
                        1, width == ANY_WIDTH ? new Message().text(2, name + " width") : new Message().whole(1, width));
        return new Message()
                .text(1, name)
                .message(
                        2, new Message().message(1, new Message().whole(1, type).message(2, shape)));
    }

    /** A constant of that shape; with none, a single number. */
    public String constant(double[] numbers, int... shape) {
        ByteBuffer raw = ByteBuffer.allocate(Math.multiplyExact(Double.BYTES, numbers.length))
                .order(ByteOrder.LITTLE_ENDIAN);
        raw.asDoubleBuffer().put(numbers);
        return tensor(new Message().bytes(9, raw.array()), DOUBLE, shape);
    }

    public String constant(double number) {
        return constant(new double[] {number});
    }

    public String constant(List<String> texts) {
        Message tensor = new Message();
        texts.forEach(text -> tensor.text(6, text));
        return tensor(tensor, STRING, texts.size());
    }

    /** The list of axes that holds only the second, along a row. */
    public String alongRows() {
        return tensor(new Message().whole(7, 1), INT64, 1);
    }

    private String tensor(Message tensor, int type, int... shape) {
        String name = fresh("v" + values++);
        Arrays.stream(shape).forEach(length -> tensor.whole(1, length));
        graph.message(5, tensor.whole(2, type).text(8, name));
        return name;
    }

    public String apply(String operator, String... arguments) {
        return node(new Message(), operator, List.of(arguments));
    }

    /** NaN alone differs from itself. */
    public String isNumber(String numbers) {
        return apply("Equal", numbers, numbers);
    }

    /** Numbers without their fractions, as places in a table. */
    public String toWhole(String numbers) {
        return cast(numbers, INT64);
    }

    /** The largest whole numbers that are no larger, with NaN kept. Runtimes have no Floor for doubles. */
    public String floor(String numbers) {
        String cut = cast(toWhole(numbers), DOUBLE);
        String below = apply("Where", apply("Greater", cut, numbers), apply("Sub", cut, constant(1)), cut);
        return apply("Where", isNumber(numbers), below, numbers);
    }

    private String cast(String numbers, int type) {
        return node(
                new Message()
                        .message(5, new Message().text(1, "to").whole(3, type).whole(20, 2)),
                "Cast",
                List.of(numbers));
    }

    /** The same for an operator that works along each row. */
    public String applyToRows(String operator, List<String> arguments) {
        return node(
                new Message()
                        .message(5, new Message().text(1, "axis").whole(3, 1).whole(20, 2)),
                operator,
                arguments);
    }

    /** The place of each text, and that one for any other. */
    public String lookUp(String texts, Map<String, Integer> places, int otherwise) {
        Message keys = new Message().text(1, "keys_strings").whole(20, 8);
        Message numbers = new Message().text(1, "values_int64s").whole(20, 7);
        places.forEach((text, place) -> {
            keys.text(9, text);
            numbers.whole(8, place);
        });
        encodes = true;
        Message unknown =
                new Message().text(1, "default_int64").whole(3, otherwise).whole(20, 2);
        return node(
                new Message().text(7, ML).message(5, keys).message(5, numbers).message(5, unknown),
                "LabelEncoder",
                List.of(texts));
    }

    private String node(Message node, String operator, List<String> arguments) {
        String name = fresh("v" + values++);
        arguments.forEach(argument -> node.text(1, argument));
        graph.message(1, node.text(2, name).text(4, operator));
        return name;
    }

    /** The whole file, with those facts about the model. */
    public byte[] model(Map<String, String> facts) {
        Message model = new Message()
                .whole(1, IR_VERSION)
                .text(2, "pawl")
                .text(3, Resources.version())
                .message(7, graph);
        model.message(8, new Message().text(1, "").whole(2, OPSET));
        if (encodes) {
            model.message(8, new Message().text(1, ML).whole(2, ML_OPSET));
        }
        facts.forEach(
                (key, value) -> model.message(14, new Message().text(1, key).text(2, value)));
        return model.toBytes();
    }
}
