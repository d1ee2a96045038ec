package dev.pawl.internal.input.text;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.table.Reading;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

/** Gzip files of several members, as appending and parallel packers make them. */
class GzipTest {
    private static byte[] packed(String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(text.getBytes(StandardCharsets.UTF_8));
        }
        return bytes.toByteArray();
    }

    private static byte[] after(byte[] more) throws IOException {
        byte[] first = packed("x,y\n1,2\n2,3\n");
        return ByteBuffer.allocate(first.length + more.length)
                .put(first)
                .put(more)
                .array();
    }

    @Test
    void everyMemberIsReadAndPaddingIsNot() throws IOException {
        byte[] second = packed("3,5\n");
        assertThat(Reading.of(after(Arrays.copyOf(second, second.length + 512)), ReadOptions.builder())
                        .rows())
                .hasSize(3);
    }

    @Test
    void aDamagedLaterMemberIsRefused() throws IOException {
        byte[] second = packed("3,5\n");
        for (int length = 1; length < second.length; length++) {
            Reading.assertRefused(after(Arrays.copyOf(second, length)), ReadOptions.builder(), "damaged or cut short");
        }
        second[0]++;
        Reading.assertRefused(after(second), ReadOptions.builder(), "damaged or cut short");
    }
}
