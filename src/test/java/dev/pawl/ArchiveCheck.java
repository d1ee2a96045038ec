package dev.pawl;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.cli.Cli;
import dev.pawl.internal.service.Client;
import dev.pawl.internal.store.Resources;
import dev.pawl.testing.ClusterKeys;
import dev.pawl.testing.Launched;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs after packaging: the unpacked archive, on each JDK here, and with the very commands of the Docker files. */
class ArchiveCheck {
    @TempDir
    private static Path folder;

    private static Path launcher;
    private static Map<String, String> variables;

    @BeforeAll
    static void unpack() throws Exception {
        Path home = Files.createDirectories(folder.resolve("a place"));
        String archive = "target/pawl-" + Resources.version() + ".tar.gz";
        assertThat(new ProcessBuilder("tar", "-xzf", archive, "-C", home.toString(), "--strip-components=1")
                        .start()
                        .waitFor())
                .isZero();
        launcher = home.resolve("bin/pawl");
        variables = Map.of(
                "XDG_CACHE_HOME",
                folder.resolve("cache").toString(),
                "PAWL_TOKEN",
                "0123456789abcdef",
                "PAWL_TLS_PASSWORD",
                "a password");
        Files.createDirectories(folder.resolve("input"));
        Files.createDirectories(folder.resolve("data"));
        // This first start also archives the classes, which each node of the cluster would otherwise do at once.
        assertThat(new Launched(folder, launcher, variables, "generate", "--output", "input/rows.libsvm")
                        .finish()
                        .exit())
                .isZero();
    }

    @Test
    void theArchiveFitsAFileFromAnotherFolderOnEveryJdk() throws Exception {
        Path own = Path.of(System.getProperty("java.home"));
        List<Path> jdks;
        try (Stream<Path> neighbours = Files.list(own.getParent())) {
            jdks = Stream.concat(
                            Stream.of(own),
                            neighbours.filter(
                                    jdk -> jdk.getFileName().toString().contains("25")
                                            && Files.exists(jdk.resolve("bin/java"))))
                    .distinct()
                    .toList();
        }
        for (Path jdk : jdks) {
            Map<String, String> chosen = new HashMap<>(variables);
            chosen.put("JAVA_HOME", jdk.toString());
            Cli fit = new Launched(
                            folder,
                            launcher,
                            chosen,
                            "fit",
                            "input/rows.libsvm",
                            "--l1",
                            0.01,
                            "--solver",
                            "svrg-sd",
                            "--json")
                    .finish();
            assertThat(fit.json().get("kernels").asText()).isEqualTo("simd");
            assertThat(fit.err()).doesNotContain("WARNING");
        }
    }

    @Test
    void theImagesCommandServesAndPassesItsHealthCheck() throws Exception {
        int port = Launched.freePort();
        try (Launched service =
                new Launched(folder, launcher, variables, command("docker/Dockerfile", "CMD [\"serve", port))) {
            service.awaitError("listening");
            String health = Stream.of(command("docker/Dockerfile", "HEALTHCHECK", port))
                    .map(String::valueOf)
                    .filter(word -> word.startsWith("http"))
                    .findFirst()
                    .orElseThrow();
            new Client(port).get(URI.create(health).getPath()).ok();
            new Client(port).get("/v1/models").problem(401);
            service.signal("TERM");
            assertThat(service.finish().exit()).isZero();
        }
    }

    @Test
    void theComposeFilesClusterWritesItsModel() throws Exception {
        ClusterKeys.make(folder.resolve("input"), "cluster.p12", variables.get("PAWL_TLS_PASSWORD"));
        int port = Launched.freePort();
        Object[] worker = command("docker/cluster.yaml", "command: [\"worker", port);
        try (Launched coordinator = new Launched(
                        folder, launcher, variables, command("docker/cluster.yaml", "command: [\"fit", port));
                Launched first = new Launched(folder, launcher, variables, worker);
                Launched second = new Launched(folder, launcher, variables, worker)) {
            assertThat(List.of(
                            coordinator.finish().exit(),
                            first.finish().exit(),
                            second.finish().exit()))
                    .containsOnly(0);
        }
        assertThat(Pawl.load(folder.resolve("data/model.json")).converged()).isTrue();
    }

    /** The command on that line, with the container's folders and addresses turned into the test's own on loopback. */
    private static Object[] command(String file, String start, int port) throws IOException {
        String line = Files.readAllLines(Path.of(file)).stream()
                .map(String::strip)
                .filter(text -> text.startsWith(start))
                .findFirst()
                .orElseThrow();
        return Cli.parse(line.substring(line.indexOf('[')))
                .valueStream()
                .map(word -> word.asText()
                        .replaceFirst("^/(data|input)", "$1")
                        .replaceAll("0\\.0\\.0\\.0|coordinator", "127.0.0.1")
                        .replaceAll("8080|2552", Integer.toString(port)))
                .toArray();
    }
}
