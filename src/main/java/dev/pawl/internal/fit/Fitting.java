package dev.pawl.internal.fit;

import akka.NotUsed;
import akka.stream.javadsl.Source;
import dev.pawl.api.Epoch;
import dev.pawl.api.Fit;
import dev.pawl.api.Model;
import dev.pawl.api.Settings;
import dev.pawl.internal.data.Heap;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.engine.Callbacks;
import dev.pawl.internal.engine.Launcher;
import dev.pawl.internal.engine.Running;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.plan.SettingChecks;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/** The one implementation of {@link Fit}. */
public record Fitting(Running running, CompletableFuture<FittedModel> fitted) implements Fit {
    /** Checks that the settings, the data and the heap suit each other, and starts the engine. */
    public static Fitting start(Launcher engine, LoadedData data, Settings settings, HeadStart headStart) {
        SettingChecks.check(settings);
        if (data.awaitsTerms()) {
            throw new InputFault(Setting.TERMS.as("auto") + " chooses by cross-validation; use cv, or name the terms");
        }
        ModelOrigin origin = ModelOrigin.of(data, settings);
        Rows rows = origin.learnt(data.numeric(), settings);
        List<String> notices = new ArrayList<>();
        Settings whole = HuberScale.filled(settings, rows, origin, engine.tuning(), notices);
        return of(
                solve(engine, rows, origin.resolved(whole), origin, headStart, data.source()), origin, whole, notices);
    }

    /** The fit behind a run, with those notices before its own. */
    public static Fitting of(Running running, ModelOrigin origin, Settings settings, List<String> notices) {
        return new Fitting(
                running, running.solution().thenApply(solution -> origin.model(solution, settings, notices)));
    }

    /** Starts the engine on rows that fit in the heap. */
    public static Running solve(
            Launcher engine, Rows rows, Settings settings, ModelOrigin origin, HeadStart headStart, String source) {
        int classes = origin.classes();
        long bytes = rows.bytes();
        int[] used = headStart.statistics() == null && origin.schema().levels().isEmpty()
                ? UsedColumns.of(rows, settings)
                : null;
        double needed = Heap.toSolve(
                settings.unitRows() || used != null ? 2 * bytes : bytes,
                rows.count() * (1 + classes / 3),
                Heap.columns(
                        rows,
                        used != null ? (used.length + rows.width() / 20L) * classes : (long) rows.width() * classes));
        if (!Heap.holds(needed)) {
            throw Heap.tooSmall(source, needed);
        }
        return used != null
                ? UsedColumns.solve(engine, rows, used, settings, headStart)
                : engine.start(rows, settings, headStart);
    }

    @Override
    public CompletionStage<Model> model() {
        return Callbacks.handOver(fitted);
    }

    @Override
    public Source<Epoch, NotUsed> trace() {
        return running.trace().source();
    }

    @Override
    public void cancel() {
        running.cancel().run();
    }
}
