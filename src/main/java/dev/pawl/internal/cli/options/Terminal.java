package dev.pawl.internal.cli.options;

import dev.pawl.internal.wording.Wording;
import dev.pawl.internal.wording.Words;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The three standard streams, a line of live progress, and what Ctrl-C does. */
public final class Terminal {
    private static final long LIVE_NANOS = 50_000_000;
    private static final long LOGGED_NANOS = 1_000_000_000;
    private static final int GRACE_SECONDS = 60;

    private final InputStream in;
    private final OutputStream bytesOut;
    private final PrintWriter out;
    private final PrintWriter err;
    private final boolean live;
    private boolean ownsProcess;
    private volatile @Nullable Runnable onInterrupt;
    private volatile boolean interrupted;
    private long progressShownAt = System.nanoTime() - LOGGED_NANOS;
    private boolean progressOnScreen;
    private String lastProgress = "";

    /**
     * A terminal that, where it is live, rewrites one line of progress, and otherwise adds one a second if it has
     * changed.
     */
    public Terminal(InputStream in, OutputStream out, OutputStream err, boolean live) {
        this.in = in;
        this.bytesOut = out;
        this.out = new PrintWriter(out, false, StandardCharsets.UTF_8);
        this.err = new PrintWriter(err, true, StandardCharsets.UTF_8);
        this.live = live;
    }

    /** The terminal of this process. The launcher says whether standard error is a screen. */
    public static Terminal ofProcess() {
        Terminal terminal = new Terminal(
                System.in, new FileOutputStream(FileDescriptor.out), System.err, Boolean.getBoolean("pawl.screen"));
        terminal.ownsProcess = true;
        return terminal;
    }

    public InputStream in() {
        return in;
    }

    public PrintWriter out() {
        return out;
    }

    /** Standard output as a stream, which unlike a writer says when its reader has gone or the disk is full. */
    public OutputStream bytesOut() {
        return bytesOut;
    }

    public PrintWriter err() {
        return err;
    }

    /** From now on SIGINT and SIGTERM run this, and the process ends only once the command has. */
    public void onInterrupt(Runnable action) {
        onInterrupt = action;
        if (ownsProcess) {
            ownsProcess = false;
            Signals.onStop(this::interrupt);
        }
        if (interrupted) {
            action.run();
        }
    }

    public boolean isInterrupted() {
        return interrupted;
    }

    /** A command that does not end in time is ended. */
    private void interrupt() {
        CompletableFuture.delayedExecutor(GRACE_SECONDS, TimeUnit.SECONDS).execute(() -> System.exit(ExitCode.FAILED));
        interrupted = true;
        Optional.ofNullable(onInterrupt).ifPresent(Runnable::run);
    }

    public synchronized void progress(Supplier<String> line) {
        long now = System.nanoTime();
        if (now - progressShownAt >= (live ? LIVE_NANOS : LOGGED_NANOS)) {
            String text = line.get();
            progressShownAt = now;
            progressOnScreen = live;
            err.print(live ? "\r" + text + "\033[K" : text.equals(lastProgress) ? "" : text + System.lineSeparator());
            lastProgress = text;
            err.flush();
        }
    }

    public synchronized void endProgress() {
        if (progressOnScreen) {
            progressOnScreen = false;
            err.print("\r\033[K");
            err.flush();
        }
    }

    public void notices(List<String> notices) {
        notices.forEach(notice -> say("note: " + notice));
    }

    public void error(String message) {
        say("pawl: " + message);
    }

    public synchronized void say(String line) {
        endProgress();
        err.println(Words.plain(Wording.COMMAND_LINE.of(line)));
    }
}
