package dev.pawl.internal.input;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.Pawl;
import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.cli.Cli;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.files.DataFiles;
import dev.pawl.internal.input.table.Reading;
import dev.pawl.testing.RealData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ParquetTest {
    static final Path SAMPLES = Path.of("src/test/resources/tables");

    @TempDir
    private Path folder;

    static Reading read(Path file, ReadOptions.Builder options) {
        return new Reading(LoadedData.of(Pawl.read(file, options.build())));
    }

    private static Reading sample(String name) {
        return read(SAMPLES.resolve(name), ReadOptions.builder());
    }

    @ParameterizedTest
    @ValueSource(strings = {"none", "snappy", "gzip", "brotli", "lz4", "zstd"})
    void everyCodecEncodingAndTypeGivesTheRowsOfTheCsv(String codec) {
        ReadOptions.Builder options = ReadOptions.builder().na(List.of("-200")).missing(ReadOptions.Missing.DROP);
        Reading parquet = read(SAMPLES.resolve("kinds-" + codec + ".parquet"), options);
        Reading csv = read(SAMPLES.resolve("kinds.csv"), options);
        assertThat(parquet.features()).isEqualTo(csv.features()).contains("city=Chur", "flag=true", "spelt");
        assertThat(parquet.rows()).isEqualTo(csv.rows()).hasSizeGreaterThan(20);
        assertThat(sample("kinds-" + codec + ".parquet").notices())
                .contains(sample("kinds.csv")
                        .notices()
                        .lines()
                        .filter(line -> line.startsWith("filled"))
                        .toList());
    }

    @Test
    void decimalsAreTheirTexts() {
        assertThat(sample("decimals.parquet").rows())
                .containsExactly(
                        "12.34 12.34 12.34 -> 25", "-0.05 -0.05 -0.05 -> 1", "7.5 7.5 7.5 -> 17", "100 100 100 -> 199");
    }

    @Test
    void anIndexTimesAndNestedColumnsAreLeftOutAndNeverTheTarget() {
        Reading nested =
                read(SAMPLES.resolve("nested.parquet"), ReadOptions.builder().ignore(List.of("id")));
        assertThat(nested.rows())
                .isEqualTo(sample("index.parquet").rows())
                .startsWith("1 -> 2")
                .hasSize(6);
        assertThat(nested.notices()).contains("'list'", "'record'", "'map'", "'day': it holds dates", "'at'");
        assertThat(read(SAMPLES.resolve("nested.parquet"), ReadOptions.builder().text(List.of("at")))
                        .features())
                .contains("at=2024-01-06 06:00:00");
        Cli.run("fit", SAMPLES.resolve("nested.parquet"), "--target", "day").refused("'day'", "cannot have that role");
    }

    @Test
    void predictKeepsCellsThatNoDoubleHolds() {
        Path rows = SAMPLES.resolve("nested.parquet");
        Cli.run("fit", SAMPLES.resolve("index.parquet"), "--model", folder.resolve("m"), "--json")
                .json();
        assertThat(Cli.run("predict", folder.resolve("m"), rows, "--keep", "day,id")
                        .out())
                .startsWith("day,id,prediction\n2024-01-01,1152921504606846977,1.5238");
        assertThat(Cli.run("evaluate", folder.resolve("m"), rows, "--json")
                        .json()
                        .get("rows")
                        .asInt())
                .isEqualTo(6);
    }

    @Test
    void aDamagedPageIsRefusedUnlessItsColumnIsNotRead() throws IOException {
        byte[] bytes = Files.readAllBytes(SAMPLES.resolve("kinds-snappy.parquet"));
        bytes[100]++;
        Reading.assertRefused(bytes, ReadOptions.builder(), "row group 1", "checksum");
        assertThat(Reading.of(bytes, ReadOptions.builder().ignore(List.of("wide")))
                        .rows())
                .hasSize(150);
        Reading.assertRefused(Arrays.copyOf(bytes, 900), ReadOptions.builder(), "cut short");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "kinds-none.parquet",
                "kinds-zstd.parquet",
                "kinds-lz4.parquet",
                "nested.parquet",
                "dates-1900.xlsx"
            })
    void anyDamageIsRefusedOrRead(String name) throws IOException {
        Random random = new Random(1);
        int refused = 0;
        for (int round = 0; round < 150; round++) {
            byte[] bytes = Files.readAllBytes(SAMPLES.resolve(name));
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
            try {
                Reading.of(bytes, ReadOptions.builder());
            } catch (BadInputException e) {
                refused++;
            }
        }
        assertThat(refused).isPositive();
    }

    @Test
    void faultsNameTheRowAndEndlessRunsAreRefused() {
        Cli.run("fit", SAMPLES.resolve("kinds-gzip.parquet"), "--weight", "single")
                .refused("kinds-gzip.parquet, row ", "'single'");
        Cli.run("fit", SAMPLES.resolve("endless.parquet")).refused("200 times its size");
        assertThat(Reading.of("PARENT,y\n1,2\n3,5\n").features()).containsExactly("PARENT");
    }

    @ParameterizedTest
    @CsvSource({"byte_array_decimal", "fixed_length_decimal", "int32_decimal", "int64_decimal"})
    void otherWritersDecimalsCountFromOne(String name) {
        assertThat(cells(name))
                .containsExactlyElementsOf(
                        IntStream.rangeClosed(1, 24).mapToObj(String::valueOf).toList());
    }

    @ParameterizedTest
    @CsvSource({
        "alltypes_plain, 8, 10",
        "alltypes_plain.snappy, 2, 10",
        "alltypes_dictionary, 2, 10",
        "byte_stream_split.zstd, 300, 2",
        "concatenated_gzip_members, 513, 1",
        "datapage_v2.snappy, 5, 4",
        "int32_with_null_pages, 1000, 1",
        "lz4_raw_compressed, 4, 3"
    })
    void otherWritersFilesAreReadWhole(String name, int rows, int columns) {
        assertThat(cells(name)).hasSize(rows * columns);
    }

    private static List<String> cells(String name) {
        List<String> cells = new ArrayList<>();
        try (DataSource source = new DataSource(
                DataFiles.of(List.of(RealData.file("parquet/" + name + ".parquet")), null, false),
                ReadOptions.defaults(),
                List.of())) {
            source.read(false, chunk -> Arrays.stream(((Cells) chunk).flat())
                    .mapToObj(((Cells) chunk)::spell)
                    .forEach(cells::add));
        }
        return cells;
    }

    @Test
    void pandasCategoriesAreLevelsAndItsIndexIsNoTarget() {
        assertThat(sample("categories.parquet").features()).containsExactly("x", "store=101", "store=205", "store=309");
        assertThat(sample("index-named.parquet").notices()).contains("the target is the last column, 'y'");
        assertThat(sample("index-dask.parquet").features()).containsExactly("x");
    }

    @Test
    void longKeysKeepTheirDigits() {
        assertThat(read(SAMPLES.resolve("keys.parquet"), ReadOptions.builder().text(List.of("shop")))
                        .features())
                .containsExactly("shop=1234567890123456701", "shop=1234567890123456702", "shop=1234567890123459999");
    }

    @Test
    void anEncodingThatIsTooNewIsNamed() throws IOException {
        // A page's header has the encodings 8, 3 and 3, in Thrift's zigzag form. That of ALP is 10.
        String bytes = HexFormat.of().formatHex(Files.readAllBytes(SAMPLES.resolve("keys.parquet")));
        Reading.assertRefused(
                HexFormat.of().parseHex(bytes.replace("151015061506", "151415061506")),
                ReadOptions.builder(),
                "uses ALP");
    }
}
