package dev.pawl.internal.cluster;

import dev.pawl.api.BadInputException;
import dev.pawl.api.Settings;
import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.input.schema.Census;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.model.ModelFile;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.report.Summaries;
import dev.pawl.internal.wording.Wording;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The newest snapshot of a run, as a model file in a folder. Writing never holds up the coordinator. */
final class Checkpoint {
    private static final long PAUSE_MILLIS = 200;

    private final Path file;
    private final ModelOrigin origin;
    private final Settings settings;
    private final AtomicReference<@Nullable Solution> unwritten = new AtomicReference<>();
    private final Consumer<String> news;

    Checkpoint(Path folder, ModelOrigin origin, Settings settings, Consumer<String> news) {
        try {
            Files.createDirectories(folder);
        } catch (IOException e) {
            throw new BadInputException(
                    "--checkpoint " + folder + " is not a folder that can be made; name another", e);
        }
        this.file = folder.resolve("checkpoint.json");
        this.origin = origin;
        this.settings = settings;
        this.news = news;
    }

    /** The snapshot that an earlier run of the same problem left, if any. One of another problem is refused. */
    @Nullable
    LinearModel resume() {
        if (!Files.exists(file)) {
            return null;
        }
        FittedModel saved = ModelFile.read(file);
        boolean sameData = saved.provenance().dataHash().equals(origin.hash())
                && withoutMeans(saved.schema()).equals(withoutMeans(origin.schema()))
                && names(saved.labels()).equals(names(origin.labels()));
        if (!sameData || !problem(saved.provenance().settings()).equals(problem(settings))) {
            throw new BadInputException(file + " belongs to "
                    + (sameData
                            ? "another problem, "
                                    + Summaries.problem(saved.provenance().settings())
                            : "other data") + "; remove it, or give another --checkpoint");
        }
        news.accept("resuming from the checkpoint, at the objective " + saved.objective());
        return saved.linear();
    }

    /** Has the snapshot written soon, unless a newer one comes first. */
    void offer(Solution snapshot, Executor blocking) {
        if (unwritten.getAndSet(snapshot) == null) {
            CompletableFuture.delayedExecutor(
                            snapshot.epochs() == 0 ? 0 : PAUSE_MILLIS, TimeUnit.MILLISECONDS, blocking)
                    .execute(this::flush);
        }
    }

    /** Writes the newest snapshot now. A failure to is told, and does not end the run. */
    synchronized void flush() {
        Solution snapshot = unwritten.getAndSet(null);
        try {
            if (snapshot != null) {
                origin.model(snapshot, settings, List.of())
                        .worded(Wording.COMMAND_LINE)
                        .save(file);
            }
        } catch (IOException e) {
            news.accept("the checkpoint could not be written: " + e.getMessage());
        }
    }

    /** The same means, summed by other nodes, differ in their last digits. */
    private static Object withoutMeans(Schema schema) {
        return schema instanceof Schema.Named named
                ? List.of(named.table().filledFrom(new Census()), named.terms() == null ? List.of() : named.features())
                : schema;
    }

    private static List<String> names(@Nullable Labels labels) {
        return labels == null ? List.of() : labels.names();
    }

    private static String problem(Settings of) {
        return Summaries.problem(of)
                + of.penaltyFactor()
                + of.lower()
                + of.upper()
                + of.nonnegative()
                + of.classWeight();
    }
}
