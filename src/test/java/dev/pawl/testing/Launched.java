package dev.pawl.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.cli.Cli;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A real {@code bin/pawl} process. Closing it kills it. */
public final class Launched implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(3);

    private final Process process;
    private final Path out;
    private final Path err;

    /** Starts the launcher with those variables and arguments, and keeps its output in the folder. */
    public Launched(Path folder, Map<String, String> variables, Object... args) throws IOException {
        this(folder, Path.of("bin/pawl").toAbsolutePath(), variables, args);
    }

    /** The same for any launcher. It runs in the folder. */
    public Launched(Path folder, Path launcher, Map<String, String> variables, Object... args) throws IOException {
        out = Files.createTempFile(folder, "out", ".txt");
        err = Files.createTempFile(folder, "err", ".txt");
        ProcessBuilder builder = new ProcessBuilder(Stream.concat(Stream.of(launcher), Stream.of(args))
                .map(String::valueOf)
                .toList());
        builder.environment().putAll(variables);
        process = builder.directory(folder.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
    }

    /** Waits until the condition holds. */
    public static void eventually(String what, Callable<Boolean> condition) throws Exception {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!condition.call()) {
            assertThat(System.nanoTime() - deadline).as("waiting for " + what).isNegative();
            Thread.sleep(10);
        }
    }

    /** Waits for the pattern on standard error, and gives its last group. */
    public String awaitError(String pattern) throws Exception {
        Pattern compiled = Pattern.compile(pattern);
        eventually(
                pattern,
                () -> !process.isAlive()
                        || compiled.matcher(Files.readString(err)).find());
        Matcher matcher = compiled.matcher(Files.readString(err));
        assertThat(matcher.find()).as(pattern + " in " + Files.readString(err)).isTrue();
        return matcher.group(matcher.groupCount());
    }

    /** Sends a signal by its name. */
    public void signal(String name) throws Exception {
        assertThat(new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid())
                        .start()
                        .waitFor())
                .isZero();
    }

    /** The process, which is the JVM itself. */
    public Process process() {
        return process;
    }

    /** Waits for the end. */
    public Cli finish() throws Exception {
        assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .as(Files.readString(err))
                .isTrue();
        return new Cli(process.exitValue(), Files.readString(out), Files.readString(err));
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    /** A port of loopback that was free a moment ago. */
    public static int freePort() {
        try (java.net.ServerSocket socket =
                new java.net.ServerSocket(0, 1, java.net.InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
