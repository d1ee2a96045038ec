package dev.pawl.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;

/** Makes a key for mutual TLS with the very command that the manual gives. */
public final class ClusterKeys {
    private ClusterKeys() {}

    /** Writes the store of that name into the folder. */
    public static void make(Path folder, String name, String password) throws Exception {
        String documented = Files.readAllLines(Path.of("docs/cluster.md")).stream()
                .dropWhile(line -> !line.startsWith("keytool"))
                .takeWhile(line -> !line.isEmpty() && !line.startsWith("```"))
                .collect(Collectors.joining("\n"));
        ProcessBuilder keytool =
                new ProcessBuilder("sh", "-c", documented.replace("cluster.p12", name)).directory(folder.toFile());
        keytool.environment().put("PAWL_TLS_PASSWORD", password);
        assertThat(keytool.start().waitFor()).isZero();
        assertThat(folder.resolve(name)).exists();
    }
}
