package dev.pawl.internal.input.text;

import static dev.pawl.internal.input.table.Reading.assertRefused;
import static dev.pawl.internal.input.table.Reading.lines;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.Pawl;
import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.table.Reading;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InputTest {
    private static byte[] packed(String kind, String... members) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (String member : members) {
            try (OutputStream out = new org.apache.commons.compress.compressors.CompressorStreamFactory()
                    .createCompressorOutputStream(kind.equals("gzip") ? "gz" : kind, bytes)) {
                out.write(member.getBytes(UTF_8));
            }
        }
        return bytes.toByteArray();
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "bzip2", "xz", "zstd"})
    void everyMemberOfAnArchiveIsRead(String kind) throws IOException {
        byte[] bytes = packed(kind, "\ufeffx,y\n1,2\n3", ",4\n", "5,6\n");
        assertThat(Reading.of(bytes, ReadOptions.builder()).rows()).containsExactly("1 -> 2", "3 -> 4", "5 -> 6");
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "bzip2", "xz", "zstd"})
    void anArchiveThatIsCutShortIsRefused(String kind) throws IOException {
        byte[] bytes = packed(kind, "x,y\n" + lines(2000, k -> k + "," + k * k));
        for (int length : new int[] {8, bytes.length / 2, bytes.length - 3}) {
            assertRefused(Arrays.copyOf(bytes, length), ReadOptions.builder(), "data", "cut short");
        }
    }

    @Test
    void anArchiveThatUnpacksPastTheLimitIsRefused() throws IOException {
        byte[] member = packed("gzip", "\n".repeat(1 << 20));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        for (long size = 0; size <= Limits.UNPACKED_BYTES; size += 1 << 20) {
            bytes.write(member);
        }
        byte[] buffer = new byte[1 << 20];
        try (Input input = Input.open("data", new ByteArrayInputStream(bytes.toByteArray()), 0, Optional.empty())) {
            for (long size = 0; size < Limits.UNPACKED_BYTES; size += buffer.length) {
                assertThat(input.read(buffer, 0, buffer.length)).isEqualTo(buffer.length);
            }
            assertThatThrownBy(() -> input.read(buffer, 0, buffer.length))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining("unpack it first");
        }
    }

    @Test
    void aPathThatIsNoFileIsRefused(@TempDir Path folder) {
        assertThatThrownBy(() -> Pawl.read(folder, ReadOptions.defaults()))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("holds no data file");
        assertThatThrownBy(() -> Pawl.read(folder.resolve("gone.csv"), ReadOptions.defaults()))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("gone.csv does not exist");
    }
}
