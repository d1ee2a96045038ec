package dev.pawl;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.cli.Cli;
import dev.pawl.testing.Launched;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the tutorial's commands in one shell. Each block must print the lines that the page shows under it. */
@Tag("process")
class TutorialTest {
    private static final Pattern STEP = Pattern.compile("(?s)```sh\n(.*?)```\n(?:\n```text\n(.*?)```)?");
    private static final Pattern NUMBER = Pattern.compile("-?\\d+\\.\\d+(e-\\d+)?|\\d+e-\\d+");
    private static final String END = "the end of a step";

    @Test
    void everyStepPrintsWhatThePageShows(@TempDir Path folder) throws Exception {
        List<MatchResult> steps = STEP.matcher(Files.readString(Path.of("docs/tutorial.md"))
                        .replace("8080", Integer.toString(Launched.freePort())))
                .results()
                .toList();
        for (String name : List.of("bin", "docs")) {
            Files.createSymbolicLink(folder.resolve(name), Path.of(name).toAbsolutePath());
        }
        String script = steps.stream()
                .map(step -> step.group(1) + "echo " + END + "\n")
                .collect(Collectors.joining("", "set -e\nexec 2>&1\ntrap 'kill $(jobs -p) || true' EXIT\n", "wait\n"));
        Cli run = new Launched(folder, Path.of("bash"), Map.of("no_proxy", "127.0.0.1"), "-c", script).finish();
        assertThat(run.exit()).as(run.out()).isZero();

        assertThat(run.out()).doesNotContain("Broken pipe");

        String[] outputs = run.out().split(END);
        assertThat(steps).hasSizeGreaterThan(5).hasSizeLessThan(outputs.length);
        for (int k = 0; k < steps.size(); k++) {
            List<String> printed = outputs[k].lines().toList();
            String shown = steps.get(k).group(2);
            assertThat(shown == null ? List.<String>of() : shown.lines().toList())
                    .as(outputs[k])
                    .allMatch(line -> line.equals("…") || printed.stream().anyMatch(real -> agree(line, real)));
        }
    }

    /** The words must be the same, and decimals within 3%. A gap may be any that is small. */
    private static boolean agree(String shown, String real) {
        double[] expected = decimals(shown);
        double[] found = decimals(real);
        return words(shown).equals(words(real))
                && IntStream.range(0, expected.length)
                        .allMatch(k -> Math.abs(found[k] - expected[k]) <= 0.03 * Math.abs(expected[k]) + 1e-6);
    }

    private static String words(String line) {
        return NUMBER.matcher(line).replaceAll("#").replaceAll(" +", " ");
    }

    private static double[] decimals(String line) {
        return NUMBER.matcher(line)
                .results()
                .mapToDouble(number -> Double.parseDouble(number.group()))
                .toArray();
    }
}
