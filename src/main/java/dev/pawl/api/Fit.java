package dev.pawl.api;

import akka.NotUsed;
import akka.stream.javadsl.Source;
import java.util.concurrent.CompletionStage;

/** A fit that is under way. */
public interface Fit {
    /** The model, once the fit ends for any {@link StopReason}. It fails where the data cannot be solved at all. */
    CompletionStage<Model> model();

    /**
     * Every epoch from the first, for any number of readers, now or later. The stream ends with the fit. A slow reader
     * misses nothing and never slows the solver.
     */
    Source<Epoch, NotUsed> trace();

    /** Ends the fit with the best model so far. */
    void cancel();
}
