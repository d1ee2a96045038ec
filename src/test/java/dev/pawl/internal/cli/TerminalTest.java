package dev.pawl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.cli.options.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

class TerminalTest {
    @Test
    void aFileGetsEachLineOfProgressOnce() throws InterruptedException {
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Terminal terminal = new Terminal(InputStream.nullInputStream(), OutputStream.nullOutputStream(), err, false);
        terminal.progress(() -> "7%");
        Thread.sleep(1100);
        terminal.progress(() -> "7%");
        assertThat(err.toString(StandardCharsets.UTF_8).lines()).containsExactly("7%");
    }
}
