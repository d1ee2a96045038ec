package dev.pawl.internal.cli.options;

import java.util.List;
import org.slf4j.LoggerFactory;
import sun.misc.Signal;

/**
 * Takes over the signals that would end the process. A shutdown hook could choose the exit code only by halting, which
 * skips the removal of temporary files. {@code sun.misc.Signal} is kept in the JDK for just this.
 */
final class Signals {
    private Signals() {}

    static void onStop(Runnable action) {
        for (String name : List.of("INT", "TERM", "HUP")) {
            try {
                Signal.handle(new Signal(name), signal -> action.run());
            } catch (IllegalArgumentException e) {
                LoggerFactory.getLogger(Signals.class).debug("this JVM does not let SIG{} be handled", name, e);
            }
        }
    }
}
