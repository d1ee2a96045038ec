package dev.pawl.internal.cli.options;

import akka.actor.typed.ActorSystem;
import akka.stream.javadsl.FileIO;
import akka.stream.javadsl.Sink;
import akka.util.ByteString;
import dev.pawl.api.Epoch;
import dev.pawl.api.Fit;
import dev.pawl.internal.fit.Fitting;
import dev.pawl.internal.report.Table;
import dev.pawl.internal.report.TraceFormat;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Where a fit's trace goes on the command line: to a line of progress, and to a file. */
public final class TraceSinks {
    /** A fit that is over sooner than this shows no progress, and is spared the start of a stream. */
    private static final long QUIET_MILLIS = 500;

    private TraceSinks() {}

    /** Waits until the fit is over or has lasted long enough to show its progress. */
    public static CompletableFuture<?> toTerminal(Fitting fit, Terminal terminal, Supplier<ActorSystem<?>> system) {
        boolean over = fit.fitted()
                .handle((model, failure) -> true)
                .completeOnTimeout(false, QUIET_MILLIS, TimeUnit.MILLISECONDS)
                .join();
        return over
                ? fit.fitted()
                : fit.trace()
                        .runForeach(epoch -> terminal.progress(() -> line(epoch)), system.get())
                        .toCompletableFuture();
    }

    /** The file is opened with the first record, so a fit that is refused overwrites nothing. */
    public static CompletableFuture<?> toFile(Fit fit, Path file, ActorSystem<?> system) {
        TraceFormat format = TraceFormat.of(file);
        return fit.trace()
                .zipWithIndex()
                .map(pair ->
                        ByteString.fromString((pair.second() == 0 ? format.header() : "") + format.line(pair.first())))
                .runWith(Sink.lazySink(() -> FileIO.toPath(file)), system)
                .thenCompose(written -> written)
                .toCompletableFuture();
    }

    private static String line(Epoch epoch) {
        return "epoch " + epoch.epoch() + "  passes " + Table.figure(epoch.passes(), 3) + "  objective "
                + Table.figure(epoch.objective(), 10) + "  gap "
                + Table.figure(epoch.gap().orElse(Double.NaN), 2) + "  " + Table.figure(epoch.seconds(), 2) + " s";
    }
}
