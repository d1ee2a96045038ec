package dev.pawl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.Pawl;
import dev.pawl.api.StopReason;
import dev.pawl.testing.Launched;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What only a real process shows. */
@Tag("process")
class LauncherTest {
    @TempDir
    private Path folder;

    @Test
    void itRunsThroughALinkFromAnyFolderWithOrWithoutSimdAndOpenBlas() throws Exception {
        Path link = Files.createSymbolicLink(
                folder.resolve("pawl link"), Path.of("bin/pawl").toAbsolutePath());
        Files.copy(Path.of("docs/examples/houses.csv"), folder.resolve("houses.csv"));
        Object[] args = {
            "fit",
            "houses.csv",
            "--l1",
            100,
            "--solver",
            "svrg-sd",
            "--json",
            "--config",
            Path.of("config/pawl.conf").toAbsolutePath()
        };
        JsonNode fast = new Launched(folder, link, Map.of(), args).finish().json();
        Cli plain = new Launched(
                        folder,
                        link,
                        Map.of(
                                "PAWL_SIMD",
                                "0",
                                "PAWL_OPTS",
                                "-Ddev.ludovic.netlib.blas.allowNative=false",
                                "JAVA_HOME",
                                shim().getParent().getParent().toString()),
                        args)
                .finish();
        assertThat(List.of(
                        fast.get("kernels").asText(),
                        plain.json().get("kernels").asText(),
                        plain.json().get("blas").asText()))
                .containsExactly("simd", "scalar", "java");
        assertThat(plain.err()).containsOnlyOnce("scalar kernels");
        assertThat(plain.json().get("objective").asDouble())
                .isCloseTo(fast.get("objective").asDouble(), withinPercentage(1e-4));
    }

    @Test
    void neitherTheVectorModuleNorAMissingBlasIsAnnouncedAndTheJvmsOwnComplaintsAre() throws Exception {
        Cli version = new Launched(
                        folder, Map.of("PAWL_OPTS", "-Ddev.ludovic.netlib.blas.nativeLib=libabsent.so.3"), "--version")
                .finish();

        assertThat(version.out()).contains("simd kernels, java BLAS");
        assertThat(version.err().lines().filter(line -> !line.contains("building")))
                .isEmpty();
        assertThat(new Launched(folder, Map.of("PAWL_OPTS", "-Xmx1k"), "--version")
                        .finish()
                        .err())
                .containsIgnoringCase("heap");
    }

    /**
     * A script that stands for Java. It refuses to archive classes, which takes long, so the launcher must do without.
     */
    private Path shim() throws IOException {
        Path shim = Files.writeString(
                Files.createDirectories(folder.resolve("jdk/bin")).resolve("java"),
                "#!/bin/sh\ncase $* in *DumpLoadedClassList*) exit 1;; esac\nexec '" + System.getProperty("java.home")
                        + "/bin/java' \"$@\"\n");
        assertThat(shim.toFile().setExecutable(true)).isTrue();
        return shim;
    }

    @Test
    void itRunsWhereJavaIsAShimRemovesOldArchivesAndNeverEndsInSilence() throws Exception {
        new Launched(folder, Map.of(), "--version").finish();
        Path launcher = Files.copy(
                Path.of("bin/pawl"),
                Files.createDirectory(folder.resolve("bin")).resolve("pawl"),
                StandardCopyOption.COPY_ATTRIBUTES);
        Files.createSymbolicLink(
                folder.resolve("lib"), Path.of("target/launcher").toAbsolutePath());
        Path shim = shim();
        Map<String, String> variables = Map.of(
                "JAVA_HOME",
                "",
                "PATH",
                shim.getParent() + ":" + System.getenv("PATH"),
                "XDG_CACHE_HOME",
                folder.toString());
        Cli first = new Launched(folder, launcher, variables, "--version").finish();
        assertThat(first.out()).startsWith("pawl ");
        assertThat(first.err()).contains("building an archive");

        File cache = folder.resolve("pawl").toFile();
        String current = cache.list()[0];
        String ofEarlierBuild = current.replaceFirst("-\\d+(-\\d+.jsa)", "-1$1");
        Files.move(cache.toPath().resolve(current), cache.toPath().resolve(ofEarlierBuild));
        for (String name : List.of("classes-7.jsa", "classes-1-2-3.jsa", "classes-4-5-6.jsa")) {
            Files.createFile(cache.toPath().resolve(name));
        }
        Files.setAttribute(cache.toPath().resolve("classes-4-5-6.jsa"), "lastAccessTime", FileTime.fromMillis(0));
        new Launched(folder, launcher, variables, "--version").finish();
        assertThat(cache.list()).containsExactlyInAnyOrder(current, "classes-1-2-3.jsa");

        Files.writeString(shim, "#!/bin/sh\nexit 1\n");
        assertThat(new Launched(folder, launcher, variables, "--version")
                        .finish()
                        .err())
                .contains("does not start");
    }

    @Test
    void anInterruptKeepsTheBestModel() throws Exception {
        Cli.run(
                "generate",
                "--rows",
                30_000,
                "--features",
                100,
                "--condition",
                1e12,
                "--output",
                folder.resolve("hard.libsvm"));
        Path temporary = Files.createDirectory(folder.resolve("tmp"));
        try (Launched fit = new Launched(
                folder,
                Map.of("PAWL_OPTS", "-Djava.io.tmpdir=" + temporary),
                "fit",
                "hard.libsvm",
                "--solver",
                "saga",
                "--l2",
                1e-12,
                "--max-passes",
                1_000_000,
                "--model",
                "model.json")) {
            fit.awaitError("epoch [1-9]");
            // SIGTERM takes the same way as Ctrl-C, which a process started in the background would ignore.
            fit.signal("TERM");
            assertThat(fit.finish().exit()).isEqualTo(3);
        }
        assertThat(Pawl.load(folder.resolve("model.json")).stopReason()).isEqualTo(StopReason.CANCELLED);
        assertThat(temporary).isEmptyDirectory();
    }

    @Test
    @Tag("long")
    void dataTooLargeForTheHeapIsToldTheSizeThatFitsItAndThreeNodesFitItAsItIs() throws Exception {
        Cli.run("generate", "--rows", 600_000, "--features", 20, "--output", folder.resolve("big.libsvm"));
        Map<String, String> small = Map.of("PAWL_OPTS", "-Xmx112m");
        Launched refused = new Launched(folder, small, "fit", "big.libsvm", "--l2", 0.01);
        refused.finish().refused("needs a heap of about");
        JsonNode alone = new Launched(
                        folder,
                        Map.of("PAWL_OPTS", refused.awaitError("(-Xmx\\d+m)")),
                        "fit",
                        "big.libsvm",
                        "--l2",
                        0.01,
                        "--solver",
                        "svrg-sd",
                        "--json")
                .finish()
                .json();
        JsonNode shared = new Launched(
                        folder,
                        small,
                        "fit",
                        "big.libsvm",
                        "--l2",
                        0.01,
                        "--solver",
                        "svrg-sd",
                        "--json",
                        "--local-cluster",
                        3)
                .finish()
                .json();
        assertThat(shared.get("objective").asDouble())
                .isCloseTo(alone.get("objective").asDouble(), withinPercentage(1e-4));
    }

    @Test
    void itHonoursTheEnvironmentAndKeepsItsArchiveInAnyTimeZone() throws Exception {
        new Launched(folder, Map.of(), "--version").finish();
        Map<String, String> variables = Map.of(
                "TZ",
                "Asia/Tokyo",
                "LC_ALL",
                "",
                "LANG",
                "xx_XX.UTF-8",
                "JAVA_TOOL_OPTIONS",
                "-XX:MaxRAMPercentage=40",
                "_JAVA_OPTIONS",
                "-XX:+UseSerialGC -XX:+PrintCommandLineFlags");
        // The shell makes the folder, since the tests' own JVM may not be able to spell it.
        String script =
                "g=t/g=$(printf '\\303\\244'); mkdir -p $g; printf 'x,y\\n1,2\\n2,5\\n' >$g/1.csv; exec \"$0\" fit t";
        Cli fit = new Launched(
                        folder,
                        Path.of("/bin/sh"),
                        variables,
                        "-c",
                        script,
                        Path.of("bin/pawl").toAbsolutePath())
                .finish();
        assertThat(fit.exit()).as(fit.err()).isZero();
        assertThat(fit.out() + fit.err())
                .contains("MaxRAMPercentage=40", "+UseSerialGC")
                .doesNotContain("building");
    }
}
