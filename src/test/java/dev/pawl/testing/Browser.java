package dev.pawl.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A real, headless Chromium. A test that asks for it is skipped where there is none on the PATH. */
public final class Browser {
    private Browser() {}

    /** The page's markup after its scripts have run for a moment, without the scripts. Any script error fails. */
    public static String render(URI page, Path scratch) throws Exception {
        Optional<Path> chromium = Arrays.stream(System.getenv("PATH").split(":"))
                .flatMap(folder -> Stream.of("chromium", "chromium-browser", "google-chrome")
                        .map(name -> Path.of(folder, name)))
                .filter(Files::isExecutable)
                .findFirst();
        assumeTrue(chromium.isPresent(), "there is no Chromium");
        Path profile = Files.createTempDirectory(scratch, "profile");
        List<String> command = new ArrayList<>(List.of(
                chromium.get().toString(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--user-data-dir=" + profile,
                "--enable-logging=stderr",
                "--dump-dom"));
        // A served page keeps a stream of events open, so virtual time must not wait for the network to rest.
        command.addAll(
                page.getScheme().equals("file") ? List.of() : List.of("--virtual-time-budget=60000", "--timeout=6000"));
        if ("root".equals(System.getProperty("user.name"))) {
            command.add("--no-sandbox");
        }
        command.add(page.toString());
        Process process = new ProcessBuilder(command)
                .redirectOutput(profile.resolve("dom").toFile())
                .redirectError(profile.resolve("log").toFile())
                .start();
        try {
            assertThat(process.waitFor(90, TimeUnit.SECONDS)).isTrue();
        } finally {
            process.destroyForcibly();
        }
        assertThat(Files.readString(profile.resolve("log"))).doesNotContain("Uncaught", "Content Security Policy");
        return Files.readString(profile.resolve("dom")).replaceAll("(?s)<(script|style).*?</\\1>", "");
    }
}
