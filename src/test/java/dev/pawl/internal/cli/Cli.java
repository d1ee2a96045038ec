package dev.pawl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.internal.cli.options.Terminal;
import dev.pawl.internal.store.Json;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Runs the command line inside the test's JVM. */
public record Cli(int exit, String out, String err) {
    /** Runs one command; each argument goes as its text. */
    public static Cli run(Object... args) {
        return withInput("", args);
    }

    /** The same, with that standard input. */
    public static Cli withInput(String input, Object... args) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Terminal terminal =
                new Terminal(new ByteArrayInputStream(input.getBytes(StandardCharsets.UTF_8)), out, err, false);
        int exit = Main.run(terminal, Arrays.stream(args).map(String::valueOf).toArray(String[]::new));
        return new Cli(exit, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
    }

    /** The output as JSON, of a command that must have succeeded. */
    public JsonNode json() {
        assertThat(exit).as(err).isZero();
        return parse(out);
    }

    /** Any JSON. */
    public static JsonNode parse(String text) {
        try {
            return Json.mapper().readTree(text);
        } catch (IOException e) {
            throw new AssertionError("not JSON: " + text, e);
        }
    }

    /** Asserts exit 2, with those words in the message and no stack trace. */
    public void refused(String... words) {
        assertThat(exit).as(err).isEqualTo(2);
        assertThat(err).contains(words).doesNotContain("\tat ");
    }
}
