package dev.pawl.internal.engine;

import akka.actor.ClassicActorSystemProvider;
import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.DispatcherSelector;
import akka.actor.typed.javadsl.Adapter;
import com.typesafe.config.Config;
import dev.pawl.api.Settings;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Method;
import dev.pawl.internal.method.Run;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.plan.FitRuns;
import dev.pawl.internal.plan.Plan;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.wording.InputFault;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToIntFunction;

/**
 * Starts runs on an actor system. The command line, the service, embedded use and the cluster all come through here.
 */
public final class Engine implements Launcher {
    /** The dispatcher of all numerical work. */
    public static final DispatcherSelector COMPUTE = DispatcherSelector.fromConfig("pawl.compute-dispatcher");

    private static final AtomicLong RUNS = new AtomicLong();

    private final ActorSystem<?> system;
    private final Tuning tuning;

    /** An engine on the caller's actor system, typed or classic. */
    public Engine(ClassicActorSystemProvider provider) {
        this.system = Adapter.toTyped(provider.classicSystem());
        this.tuning = tuning(system.settings().config());
    }

    /** The constants in a configuration. */
    public static Tuning tuning(Config config) {
        ToIntFunction<String> within = key -> {
            int value = config.getInt("pawl.engine." + key);
            if (value < 1 || (key.equals("gram-columns") && value > 16_000)) {
                throw new InputFault("pawl.engine." + key + " is out of range at " + value + "; see config/pawl.conf");
            }
            return value;
        };
        return new Tuning(
                within.applyAsInt("staleness-per-worker"),
                within.applyAsInt("block-work"),
                within.applyAsInt("history"),
                within.applyAsInt("gram-columns"));
    }

    /** The actor system. */
    public ActorSystem<?> system() {
        return system;
    }

    @Override
    public Tuning tuning() {
        return tuning;
    }

    /** The threads of numerical work, for jobs that need no actor. */
    public Executor compute() {
        return system.dispatchers().lookup(COMPUTE);
    }

    @Override
    public Running start(Rows rows, Settings settings, HeadStart headStart) {
        if (SlightRuns.suit(rows, settings)) {
            return new SlightRuns(tuning, compute()).start(rows, settings, headStart);
        }
        List<Shard> shards =
                rows.deal(Plan.workers(settings, rows, Runtime.getRuntime().availableProcessors())).stream()
                        .map(slices -> new Shard(slices, rows.width()))
                        .toList();
        return start(rows, shards, settings, headStart);
    }

    /** Starts to solve rows that are dealt to those shards. */
    public Running start(Rows rows, List<Shard> shards, Settings settings, HeadStart headStart) {
        List<Behavior<Worker.Work>> workers =
                shards.stream().map(Worker::create).toList();
        Trace trace = new Trace();
        Run run = FitRuns.of(settings, tuning, rows, workers.size(), headStart, trace::add);

        return start(run, workers, trace);
    }

    /** Starts a run on those workers, and closes its trace when it ends. */
    public Running start(Run run, List<Behavior<Worker.Work>> workers, Trace trace) {
        return start(run, workers, DecreaseActor.create(), trace);
    }

    Running start(Run run, List<Behavior<Worker.Work>> workers, Behavior<DecreaseActor.Command> decrease, Trace trace) {
        CompletableFuture<Solution> outcome = new CompletableFuture<>();
        return Running.of(outcome, trace, launch(run, workers, decrease, outcome));
    }

    /** Starts any method on those shards. It completes the outcome, and gives what cancels it. */
    public <R> Runnable start(Method<R> method, List<Shard> shards, CompletableFuture<R> outcome) {
        return launch(method, shards.stream().map(Worker::create).toList(), DecreaseActor.create(), outcome);
    }

    /** The same on one stand-in for all workers. */
    public <R> Runnable start(Method<R> method, Behavior<Worker.Work> workers, CompletableFuture<R> outcome) {
        return launch(method, List.of(workers), DecreaseActor.create(), outcome);
    }

    private <R> Runnable launch(
            Method<R> method,
            List<Behavior<Worker.Work>> workers,
            Behavior<DecreaseActor.Command> decrease,
            CompletableFuture<R> outcome) {
        ActorRef<Coordinator.Command> coordinator = system.systemActorOf(
                Coordinator.create(method, workers, decrease, outcome), "pawl-run-" + RUNS.incrementAndGet(), COMPUTE);
        return () -> coordinator.tell(new Coordinator.Cancel());
    }
}
