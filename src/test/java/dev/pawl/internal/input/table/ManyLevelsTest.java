package dev.pawl.internal.input.table;

import static dev.pawl.internal.input.table.Reading.lines;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.Pawl;
import dev.pawl.api.Model;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.CodedBlock;
import dev.pawl.testing.Actors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Columns of identifiers: very many, hashed, or longer than a double. */
class ManyLevelsTest {
    private static final Settings FAINT =
            Settings.builder().l2(1e-12).standardize(false).build();

    @Test
    void everyLevelKeepsItsNameAndItsRowsAcrossChunks() {
        SplittableRandom random = new SplittableRandom(1);
        int[] users = random.ints(150_000, 0, 30_000).toArray();
        IntFunction<String> name = user -> user % 1000 == 0 ? "" : user % 7 == 0 ? "Üser " + user : "u" + user;
        Reading reading = Reading.of("x,user,shop,y\n"
                + lines(users.length, k -> (k + 0.5) + "," + name.apply(users[k]) + ",s" + k % 3 + "," + k));
        List<String> features = reading.features();
        assertThat(new HashSet<>(features)).hasSameSizeAs(features).hasSizeGreaterThan(29_000);
        int[] columns = new int[3];
        for (Block block : reading.data().numeric().blocks()) {
            assertThat(block).isInstanceOf(CodedBlock.class);
            for (int row = 0; row < block.rows(); row++) {
                int k = (int) block.targets()[row];
                block.nonzeros(row, columns, new double[3]);
                assertThat(features.get(columns[1]) + " " + features.get(columns[2]))
                        .isEqualTo("user=" + (users[k] % 1000 == 0 ? "(missing)" : name.apply(users[k])) + " shop=s"
                                + k % 3);
            }
        }
    }

    @Test
    void anIdentifierIsJudgedOnAllItsRows() {
        // Sorted by day, every user comes once before any comes again.
        String text = "user,serial,y\n" + lines(60_000, k -> "u" + k % 15_000 + ",n" + Math.max(k, 3000) + ",1");
        assertThat(Reading.of(text).features()).hasSize(15_000).allMatch(name -> name.startsWith("user="));
        Reading numbered = Reading.of("user_id,y\n" + lines(60_000, k -> k % 15_000 + ",1"));
        assertThat(numbered.features()).containsExactly("user_id");
        assertThat(numbered.notices()).contains("named like an identifier", "--text user_id");
    }

    @Test
    void keysThatANumberCannotTellApartDrawANotice() {
        Reading numbered = Reading.of("depot,y\n" + lines(60, k -> (1L << 53) + k % 7 + ",1"));
        assertThat(numbered.features()).containsExactly("depot");
        assertThat(numbered.notices()).contains("last digits are lost", "--text depot");
        assertThat(Reading.of("depot,y\n" + lines(60, k -> (1L << 52) + k % 7 + ",1"))
                        .notices())
                .doesNotContain("last digits");
    }

    @Test
    void hashesThatLookLikeNumbersAreTextsOfTheirOwn(@TempDir Path folder) throws IOException {
        List<String> hashes = List.of(
                "12e45678",
                "0e123456",
                "0e654321",
                "00000100",
                "1e000002",
                "12345678",
                "ab12cd34",
                "ffff0000",
                "9a000001",
                "deadbeef");
        Model model = fit(hashes, ReadOptions.builder(), folder);
        assertThat(model.features())
                .containsExactlyElementsOf(
                        hashes.stream().sorted().map(hash -> "key=" + hash).toList());
        assertEachPredictsItsOwn(model, hashes);
        assertThat(predicted(model, "0e999999")).as("unseen, so the mean").isCloseTo(4.5, within(1e-4));
    }

    @Test
    void aWordAmongHashesLeavesThemTexts(@TempDir Path folder) throws IOException {
        List<String> keys = List.of("0e123456", "0e654321", "12e45678", "ab12cd34", "ffff0000", "unknown");
        Model model = fit(keys, ReadOptions.builder(), folder);
        assertThat(model.features())
                .containsExactlyElementsOf(
                        keys.stream().map(key -> "key=" + key).toList());
        assertEachPredictsItsOwn(model, keys);
    }

    @Test
    void keysKeepDigitsThatADoubleLoses(@TempDir Path folder) throws IOException {
        List<String> keys = List.of("1234567890123456701", "1234567890123456702", "1234567890123459999");
        Model model = fit(keys, ReadOptions.builder().text(List.of("key")), folder);
        assertEachPredictsItsOwn(model, keys);
        assertThat(predicted(model, "1234567890123459998"))
                .as("unseen, so the mean")
                .isCloseTo(1, within(1e-4));
    }

    @Test
    void outsideHashesSuchCellsAreStillNumbers() {
        String text = "x,y\n1000e3,1\n000123,2\n123,3\n";
        assertThat(Reading.of(text).rows()).containsExactly("1000000 -> 1", "123 -> 2", "123 -> 3");
        assertThat(Reading.of(text, ReadOptions.builder().text(List.of("x"))).features())
                .containsExactly("x=123", "x=1000000");
    }

    private static Model fit(List<String> keys, ReadOptions.Builder options, Path folder) throws IOException {
        String text = "key,y\n" + lines(3 * keys.size(), k -> keys.get(k % keys.size()) + "," + k % keys.size());
        Pawl.fit(Actors.SYSTEM, Reading.of(text, options).data(), FAINT)
                .model()
                .toCompletableFuture()
                .join()
                .save(folder.resolve("model.json"));
        return Pawl.load(folder.resolve("model.json"));
    }

    private static void assertEachPredictsItsOwn(Model model, List<String> keys) {
        keys.forEach(key -> assertThat(predicted(model, key)).as(key).isCloseTo(keys.indexOf(key), within(1e-4)));
    }

    private static double predicted(Model model, String key) {
        return model.predict(Row.named(Map.of("key", key))).value();
    }
}
