package dev.pawl.internal.cluster;

import dev.pawl.internal.store.Scratch;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The worker processes of {@code --local-cluster}. Each watches its standard input, a pipe from this process, which the
 * system closes however this process ends; so none is left behind, even after kill -9.
 */
public final class LocalProcesses implements AutoCloseable {
    private final List<Process> processes = new java.util.concurrent.CopyOnWriteArrayList<>();
    private @Nullable Scratch scratch;

    /** Starts that many JVMs like this one, each with those arguments to the main class. */
    public void start(int count, String mainClass, List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(option -> !option.matches("-(agentlib|javaagent|XX:StartFlightRecording).*"))
                .forEach(command::add);
        // They are killed at the end, so what their libraries unpack must be somewhere that this process removes.
        Scratch made = Scratch.in(Path.of(System.getProperty("java.io.tmpdir")));
        scratch = made;

        Runtime.getRuntime().addShutdownHook(new Thread(this::close, "pawl-nodes"));
        command.addAll(
                List.of("-Djava.io.tmpdir=" + made.folder(), "-cp", System.getProperty("java.class.path"), mainClass));
        command.addAll(arguments);
        for (int k = 0; k < count; k++) {
            processes.add(new ProcessBuilder(command)
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start());
        }
    }

    /** How many of the wanted nodes can still come: all, unless they are processes of ours that have ended. */
    int attainable(int wanted) {
        return processes.isEmpty()
                ? wanted
                : (int) Math.min(
                        wanted, processes.stream().filter(Process::isAlive).count());
    }

    /** Ends them at once, a paused one too: they hold nothing that is not in the file. */
    @Override
    public void close() {
        processes.forEach(Process::destroyForcibly);
        processes.forEach(process -> process.onExit().join());
        Optional.ofNullable(scratch).ifPresent(Scratch::close);
    }
}
