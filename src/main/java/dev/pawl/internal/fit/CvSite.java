package dev.pawl.internal.fit;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.engine.Running;
import dev.pawl.internal.input.RowGroups;
import dev.pawl.internal.input.schema.LeftOut;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.path.PathResult;
import dev.pawl.internal.path.PathRun;
import dev.pawl.internal.shard.Gatherer;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Where the rows of a cross-validation are: in this process, or on the nodes of a cluster. */
public interface CvSite {
    /** The data. */
    ModelOrigin origin();

    /** The user's settings with all that the rows had to give, of which the notices are told. */
    Settings settings(List<String> notices);

    /** The threads that may wait for the site. Two jobs on them may use it side by side. */
    Executor executor();

    /** The user's columns that the rows have, rising; null for all. */
    int @Nullable [] used();

    /** The features that have missing cells. */
    int[] marked();

    /** The groups or folds that the user gave. */
    @Nullable
    RowGroups groups();

    /** What the columns say that are no features. */
    LeftOut leftOut();

    /** Deals the rows to folds, and tells the notices what it assumed. */
    Folds deal(List<String> notices);

    /** Runs tasks on the rows of a view. */
    Gatherer on(RowView view);

    /** Starts a fit of a view's rows, as one of {@link #lanes} at a time. */
    Running solve(RowView view, Settings settings, HeadStart start);

    /** The fits that are worth running side by side. */
    int lanes();

    /** The rows of a view, where this process holds them. */
    @Nullable
    Rows local(RowView view);

    Tuning tuning();

    /** Starts a path with that solver, and gives what cancels it. */
    Runnable follow(CvRows rows, PathRun path, CompletableFuture<PathResult> outcome);

    /** Starts the fit of all rows as they were read. */
    Fitting refit(Settings settings, HeadStart start);
}
