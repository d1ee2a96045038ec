package dev.pawl.internal.input.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.Pawl;
import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Wording;
import dev.pawl.internal.wording.Words;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What the reader made of a text, which its messages call "data". */
public record Reading(LoadedData data) {
    /** Reads with no options. */
    public static Reading of(String text) {
        return of(text, ReadOptions.builder());
    }

    /** Reads UTF-8. */
    public static Reading of(String text, ReadOptions.Builder options) {
        return of(text.getBytes(UTF_8), options);
    }

    /** Reads the bytes of a file. */
    public static Reading of(byte[] bytes, ReadOptions.Builder options) {
        return new Reading(LoadedData.of(Pawl.read(new ByteArrayInputStream(bytes), "data", options.build())));
    }

    /** Asserts that the text is bad input, with those words in the message. */
    public static void assertRefused(String text, String... words) {
        assertRefused(text.getBytes(UTF_8), ReadOptions.builder(), words);
    }

    /** The same for bytes and options. */
    public static void assertRefused(byte[] bytes, ReadOptions.Builder options, String... words) {
        assertThatThrownBy(() -> of(bytes, options))
                .isInstanceOf(BadInputException.class)
                .satisfies(refusal -> assertThat(Wording.COMMAND_LINE.of(InputFault.template(refusal)))
                        .contains(words));
    }

    /** That many lines, each with its line feed. */
    public static String lines(int count, IntFunction<String> line) {
        return IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n", "", "\n"));
    }

    /** Each row as its features and its target, such as "1.5 0 -> 3". */
    public List<String> rows() {
        List<String> rows = new ArrayList<>();
        int[] columns = new int[data.features()];
        double[] values = new double[data.features()];
        for (Block block : data.numeric().blocks()) {
            for (int row = 0; row < block.rows(); row++) {
                double[] dense = new double[data.features()];
                for (int k = block.nonzeros(row, columns, values) - 1; k >= 0; k--) {
                    dense[columns[k]] = values[k];
                }
                rows.add(Arrays.stream(dense).mapToObj(Words::number).collect(Collectors.joining(" ")) + " -> "
                        + Words.number(block.targets()[row]));
            }
        }
        return rows;
    }

    /** The names of the features. */
    public List<String> features() {
        return data.schema().features();
    }

    /** The notices, one a line. */
    public String notices() {
        return String.join("\n", Wording.COMMAND_LINE.of(data.remarks()));
    }
}
