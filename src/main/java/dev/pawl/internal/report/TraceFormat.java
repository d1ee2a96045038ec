package dev.pawl.internal.report;

import dev.pawl.api.Epoch;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.nio.file.Path;
import java.util.Locale;

/** A trace as lines of text. */
public enum TraceFormat {
    /** With a header; the gap is empty where there is none. */
    CSV,
    /** One object a line. */
    JSON_LINES;

    /** The format that the file's extension asks for. */
    public static TraceFormat of(Path file) {
        String name = file.toString().toLowerCase(Locale.ROOT);
        if (!name.matches(".*\\.(csv|jsonl|ndjson|json)")) {
            throw new InputFault("the trace file " + Words.plain(file.toString())
                    + " has no known extension; end it with .csv or .jsonl");
        }
        return name.endsWith(".csv") ? CSV : JSON_LINES;
    }

    /** An epoch as JSON. */
    public static Json json(Epoch epoch) {
        return new Json()
                .put("epoch", epoch.epoch())
                .put("passes", epoch.passes())
                .put("seconds", epoch.seconds())
                .put("objective", epoch.objective())
                .put("gap", epoch.gap())
                .put("theta", epoch.theta());
    }

    /** What comes before the first record. */
    public String header() {
        return this == CSV ? "epoch,passes,seconds,objective,gap,theta\n" : "";
    }

    /** One record, with its line end. */
    public String line(Epoch epoch) {
        if (this == JSON_LINES) {
            return json(epoch) + "\n";
        }
        String gap = epoch.gap().isPresent() ? Double.toString(epoch.gap().getAsDouble()) : "";
        return epoch.epoch() + "," + epoch.passes() + "," + epoch.seconds() + "," + epoch.objective() + "," + gap + ","
                + epoch.theta() + "\n";
    }
}
