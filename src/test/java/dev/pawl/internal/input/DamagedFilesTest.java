package dev.pawl.internal.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.api.BadInputException;
import dev.pawl.api.Loss;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.internal.input.files.DataFiles;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.table.Reading;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.ModelFile;
import dev.pawl.internal.model.Scorer;
import dev.pawl.testing.Actors;
import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded fuzzing: whatever is done to a file, the outcome is a result or a {@link BadInputException}. */
@Tag("thorough")
class DamagedFilesTest {
    private static final int ROUNDS = Integer.getInteger("pawl.fuzzRounds", 1000);
    private static final String LIBSVM = "1 qid:1 1:0.5 3:2 # a\n-1 2:1e-3\n+1\n-1 0:4 3:1\n";
    private static final String COMMAS =
            "day,x,kind,y\n2024-01-01,1.5,\"a,b\",no\n2024-01-02,,c,yes\n2024-01-03,3,c,no\n";
    private static final String SEMICOLONS = "Title\r\n\r\n;x;y\r\n;[m];[s]\r\n1;1.234,5;0\r\n2;7%;1\r\n3;(2);1\r\n";
    private static final String BLANKS = "Some prose here\nand more\nData: x y\n 1 0\n 2 1\n 3 0\n 4 1\n";
    private static final List<String> PIECES = List.of(
            "\"",
            "\"\"",
            ",",
            ";",
            "\t",
            " ",
            "|",
            "\n",
            "\r",
            ":",
            "#",
            ".",
            "-",
            "e",
            "0",
            "9",
            "1e400",
            "NA",
            "inf",
            "\0",
            "\32",
            "ÿ",
            "â",
            "Â",
            "Total",
            "sep=;\n",
            "null",
            "[]",
            "{",
            "}",
            "99999999999");

    @ParameterizedTest
    @ValueSource(strings = {LIBSVM, COMMAS, SEMICOLONS, BLANKS})
    void damagedDataIsReadOrRefused(String text) {
        fuzz(text, damaged -> assertThat(Reading.of(damaged.getBytes(ISO_8859_1), ReadOptions.builder())
                        .data()
                        .rows())
                .isPositive());
    }

    @ParameterizedTest
    @ValueSource(strings = {LIBSVM, COMMAS, SEMICOLONS, BLANKS})
    void damagedRowsAreScoredOrRefused(String text) {
        for (FittedModel model : List.of(fit(LIBSVM), fit(text))) {
            fuzz(text, damaged -> score(model, damaged));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {LIBSVM, COMMAS})
    void aDamagedModelFilePredictsOrIsRefused(String text) {
        fuzz(
                ModelFile.json(fit(text)).toString(),
                damaged -> score(
                        ModelFile.parse(
                                () -> ModelFile.fields(
                                        new ByteArrayInputStream(damaged.getBytes(StandardCharsets.UTF_8))),
                                "model"),
                        text));
    }

    private static FittedModel fit(String text) {
        return (FittedModel) Actors.fit(
                Reading.of(text).data(), Settings.builder().loss(Loss.LOGISTIC).l2(0.1));
    }

    private static void score(FittedModel model, String text) {
        Scorer scorer = new Scorer(model, Encoder.Purpose.PREDICT);
        DataFiles input = DataFiles.of(new ByteArrayInputStream(text.getBytes(ISO_8859_1)), "data");
        try (DataSource source = scorer.open(input, ReadOptions.defaults())) {
            source.read(
                    false, chunk -> assertThat(scorer.score(chunk).margins()).hasSize(chunk.rows()));
        }
    }

    private static void fuzz(String text, Consumer<String> use) {
        SplittableRandom random = new SplittableRandom(text.hashCode());
        int refused = 0;
        for (int round = 0; round < ROUNDS; round++) {
            String damaged = damage(text, random);
            try {
                use.accept(damaged);
            } catch (BadInputException e) {
                assertThat(e.getMessage()).doesNotContain("\n");
                refused++;
            } catch (RuntimeException e) {
                throw new AssertionError("crashed on: " + damaged, e);
            }
        }
        assertThat(refused).as("both outcomes occur").isStrictlyBetween(0, ROUNDS);
    }

    private static String damage(String text, SplittableRandom random) {
        StringBuilder damaged = new StringBuilder(text);
        for (int edits = random.nextInt(1, 5); edits > 0; edits--) {
            int at = random.nextInt(damaged.length() + 1);
            int cut = random.nextInt(10) == 0 ? random.nextInt(text.length()) : random.nextInt(3);
            damaged.replace(at, at + cut, random.nextInt(4) == 0 ? "" : PIECES.get(random.nextInt(PIECES.size())));
        }
        return damaged.toString();
    }
}
