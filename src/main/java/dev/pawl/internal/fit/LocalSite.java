package dev.pawl.internal.fit;

import dev.pawl.api.CvSettings;
import dev.pawl.api.Settings;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.engine.Running;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.input.RowGroups;
import dev.pawl.internal.input.schema.LeftOut;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.path.PathResult;
import dev.pawl.internal.path.PathRun;
import dev.pawl.internal.shard.Gatherer;
import dev.pawl.internal.shard.Shard;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** A cross-validation of rows in this process, where a path may also copy them by columns. */
final class LocalSite implements CvSite {
    private final Engine engine;
    private final LoadedData data;
    private final Settings given;
    private final CvSettings cv;
    private final ModelOrigin origin;
    private final Rows signed;
    private final int @Nullable [] used;
    private final Rows narrow;
    private final ViewedRows rows;
    private volatile List<int[]> parts = List.of();
    private volatile int foldCount;

    LocalSite(Engine engine, LoadedData data, Settings given, CvSettings cv) {
        this.engine = engine;
        this.data = data;
        this.given = given;
        this.cv = cv;
        this.origin = ModelOrigin.of(data, given);
        this.signed = origin.learnt(data.numeric(), given);
        this.used = data.filled().isEmpty() && origin.schema().levels().isEmpty()
                ? UsedColumns.of(signed, origin.resolved(given))
                : null;
        this.narrow = used == null ? signed : signed.on(used);
        this.rows = new ViewedRows(narrow, data.filled());
    }

    @Override
    public ModelOrigin origin() {
        return origin;
    }

    @Override
    public Settings settings(List<String> notices) {
        return HuberScale.filled(given, signed, origin, engine.tuning(), notices);
    }

    @Override
    public Executor executor() {
        return engine.compute();
    }

    @Override
    public int @Nullable [] used() {
        return used;
    }

    @Override
    public int[] marked() {
        return ViewedRows.marked(data.filled());
    }

    @Override
    public @Nullable RowGroups groups() {
        return data.groups();
    }

    @Override
    public LeftOut leftOut() {
        return data.leftOut();
    }

    @Override
    public Folds deal(List<String> notices) {
        Folds folds = FoldDealer.of(
                FoldDealer.labels(signed.blocks(), origin.labels()),
                data.groups(),
                origin.labels(),
                given,
                cv,
                notices);
        parts = signed.blocks().stream().map(folds.byBlock(signed)).toList();
        foldCount = folds.size();
        return folds;
    }

    @Override
    public Gatherer on(RowView view) {
        return Gatherer.of(ViewedRows.shards(RowView.PLAIN.equals(view) ? narrow : rows.of(view, parts), parts, 1)
                .get(0));
    }

    @Override
    public Running solve(RowView view, Settings settings, HeadStart start) {
        return Fitting.solve(
                engine, rows.of(view, parts), settings.toBuilder().workers(1).build(), origin, start, "a fold");
    }

    @Override
    public int lanes() {
        return given.workers().orElse(Runtime.getRuntime().availableProcessors());
    }

    @Override
    public Rows local(RowView view) {
        return rows.of(view, parts);
    }

    @Override
    public Tuning tuning() {
        return engine.tuning();
    }

    @Override
    public Runnable follow(CvRows prepared, PathRun path, CompletableFuture<PathResult> outcome) {
        Rows shared = rows.of(prepared.shared(), parts);
        List<Shard> shards = new ArrayList<>(ViewedRows.shards(shared, parts, lanes()));
        // However few the rows, there are folds and columns to share.
        while (shards.size() < Math.min(lanes(), foldCount)) {
            shards.add(new Shard(List.of(), shared.width()));
        }
        return engine.start(path, shards, outcome);
    }

    @Override
    public Fitting refit(Settings settings, HeadStart start) {
        return Fitting.start(engine, data, settings, start);
    }
}
