package dev.pawl.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import akka.Done;
import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.actor.testkit.typed.javadsl.TestProbe;
import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import akka.stream.javadsl.Sink;
import com.typesafe.config.ConfigFactory;
import dev.pawl.api.Dataset;
import dev.pawl.api.Epoch;
import dev.pawl.api.Loss;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.method.printed.PrintedMethods;
import dev.pawl.internal.plan.FitRuns;
import dev.pawl.internal.shard.Shard;
import dev.pawl.internal.shard.pass.SumGram;
import dev.pawl.internal.shard.step.RunSteps;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Sample;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The actors, with a probe in the place of the one that misbehaves. */
class EngineTest {
    private static final ActorTestKit KIT = ActorTestKit.create(
            ConfigFactory.load(ConfigFactory.parseString("akka.actor.testkit.typed.single-expect-default = 30 s")));
    private static final Sample SAMPLE = Sample.dense(1, 8000, 10, Loss.SQUARED);
    private static final Settings SETTINGS = Settings.builder()
            .solver(Solver.SVRG_SD)
            .l2(1e-3)
            .tol(1e-12)
            .epochLength(1)
            .build();
    private static final double MINIMUM = SAMPLE.minimum(SETTINGS);
    private static final Rows ROWS = LoadedData.of(SAMPLE.dataset()).numeric();

    private final Engine engine = new Engine(KIT.system());

    @AfterAll
    static void stop() {
        KIT.shutdownTestKit();
    }

    @Test
    void aSlowWorkerHoldsUpNoOtherAndDoesFewerBlocks() {
        TestProbe<Worker.Work> slow = KIT.createTestProbe();
        TestProbe<Worker.Work> fast = KIT.createTestProbe();
        AtomicBoolean holding = new AtomicBoolean(true);
        List<Behavior<Worker.Work>> real = workers(2);
        ActorRef<Worker.Work> behind = KIT.spawn(real.get(0));
        Behavior<Worker.Work> held = Behaviors.receiveMessage(work -> {
            (work.task() instanceof RunSteps && holding.getAndSet(false) ? slow.ref() : behind).tell(work);
            return Behaviors.same();
        });
        Running run = start(
                SETTINGS,
                List.of(held, Behaviors.monitor(Worker.Work.class, fast.ref(), real.get(1))),
                DecreaseActor.create());
        Worker.Work first = slow.receiveMessage();
        for (int steps = ((RunSteps) first.task()).steps(); steps < ROWS.count(); ) {
            steps += fast.receiveMessage().task() instanceof RunSteps block ? block.steps() : 0;
        }
        behind.tell(first);
        assertOptimal(run);
    }

    @ParameterizedTest
    @EnumSource(
            value = Solver.class,
            names = {"SVRG_SD", "SAGA_SD", "GRAM", "SAGA"})
    void aWorkerThatFailsIsRestartedAndTheRunConverges(Solver solver) {
        Settings settings =
                Settings.builder().solver(solver).l2(1e-3).tol(1e-12).build();
        List<Behavior<Worker.Work>> workers = new ArrayList<>(workers(
                PrintedMethods.isPrinted(settings) ? 1 : settings.workers().orElse(2)));
        workers.set(0, failing(workers.get(0), count -> count % 7 == 1));
        assertThat(assertOptimal(start(settings, workers, DecreaseActor.create()))
                        .notices())
                .anyMatch(notice -> notice.contains("restarted"));
    }

    @Test
    void aWorkerThatAlwaysFailsFailsTheRunAndItsTrace() {
        Running run = start(SETTINGS, List.of(failing(workers(1).get(0), count -> count > 2)), DecreaseActor.create());
        assertThatThrownBy(() -> Actors.await(run.solution())).isInstanceOf(ArrayIndexOutOfBoundsException.class);
        assertThatThrownBy(() -> Actors.await(run.trace().source().run(KIT.system())))
                .isInstanceOf(ArrayIndexOutOfBoundsException.class);
    }

    @Test
    void workersGoOnWithoutALateThetaWhichIsThenDropped() {
        ActorRef<DecreaseActor.Command> real = KIT.spawn(DecreaseActor.create());
        Deque<DecreaseActor.ComputeTheta> asked = new ArrayDeque<>();
        AtomicInteger late = new AtomicInteger();
        // Each θ is answered, absurdly, only once the next epoch has asked for its own.
        Running run = start(SETTINGS, workers(2), Behaviors.receiveMessage(command -> {
            if (command instanceof DecreaseActor.ComputeTheta ask) {
                asked.forEach(
                        old -> old.replyTo().tell(new DecreaseActor.ThetaComputed(old.iterate(), old.query(), 1e6)));
                late.addAndGet(asked.size());
                asked.clear();
                asked.add(ask);
            } else {
                real.tell(command);
            }
            return Behaviors.same();
        }));
        assertOptimal(run);
        assertThat(late.get()).isPositive();
        assertThat(run.trace().soFar()).allMatch(epoch -> epoch.theta() == 1);
    }

    @Test
    void aCancelKeepsTheBestModelThoughAWorkerNeverAnswers() {
        TestProbe<Worker.Work> stuck = KIT.createTestProbe();
        ActorRef<Worker.Work> real = KIT.spawn(workers(1).get(0));
        AtomicInteger blocks = new AtomicInteger();
        Running run = start(
                SETTINGS,
                List.of(Behaviors.receiveMessage(work -> {
                    (work.task() instanceof RunSteps && blocks.incrementAndGet() > 6 ? stuck.ref() : real).tell(work);
                    return Behaviors.same();
                })),
                DecreaseActor.create());
        stuck.receiveMessage();
        run.cancel().run();
        Solution solution = Actors.await(run.solution());
        List<Epoch> trace = run.trace().soFar();
        assertThat(solution.reason()).isEqualTo(StopReason.CANCELLED);
        assertThat(solution.objective())
                .isLessThan(trace.get(0).objective())
                .isEqualTo(trace.get(trace.size() - 1).objective());
        assertThat(SAMPLE.objective(
                        SETTINGS,
                        solution.linear().coefficients(),
                        solution.linear().intercept()))
                .isCloseTo(solution.objective(), within(1e-12));
    }

    @Test
    void aCancelAtOnceStillGivesAModel() {
        Running run = engine.start(ROWS, SETTINGS.toBuilder().tol(0).build(), HeadStart.NONE);
        run.cancel().run();
        Solution solution = Actors.await(run.solution());
        assertThat(solution.gap().orElseThrow()).isGreaterThanOrEqualTo(solution.objective() - MINIMUM - 1e-12);
    }

    @Test
    void aStalledTraceReaderHoldsUpNothingAndMissesNothing() {
        Running run = engine.start(ROWS, SETTINGS, HeadStart.NONE);
        CompletableFuture<Done> released = new CompletableFuture<>();
        CompletionStage<List<Epoch>> read = run.trace()
                .source()
                .mapAsync(1, epoch -> released.thenApply(done -> epoch))
                .runWith(Sink.seq(), KIT.system());
        assertOptimal(run);
        released.complete(Done.done());
        List<Epoch> trace = Actors.await(read);
        assertThat(trace.stream().map(Epoch::epoch))
                .containsExactlyElementsOf(
                        IntStream.range(0, trace.size()).boxed().toList())
                .hasSizeGreaterThan(2);
        assertThat(trace)
                .isSortedAccordingTo(
                        Comparator.comparingDouble(Epoch::objective).reversed())
                .anyMatch(epoch -> epoch.theta() != 1);
    }

    @ParameterizedTest
    @EnumSource(
            value = Solver.class,
            names = {"SVRG_SD", "SAGA_SD"})
    void oneWorkerAndASeedRepeatToTheLastBit(Solver solver) {
        Dataset data = Sample.dense(2, 20_000, 12, Loss.LOGISTIC).dataset();
        IntFunction<double[]> fit = seed -> Actors.fit(
                        data,
                        Settings.builder()
                                .loss(Loss.LOGISTIC)
                                .l1(1e-4)
                                .solver(solver)
                                .workers(1)
                                .seed(seed))
                .coefficients();
        double[] first = fit.apply(1);
        IntStream.range(0, 3).forEach(again -> assertThat(fit.apply(1)).containsExactly(first));
        assertThat(fit.apply(2)).isNotEqualTo(first);
    }

    private static List<Behavior<Worker.Work>> workers(int count) {
        return ROWS.deal(count).stream()
                .map(slices -> Worker.create(new Shard(slices, ROWS.width())))
                .toList();
    }

    /** Swaps some tasks for one that throws inside the real worker. */
    private static Behavior<Worker.Work> failing(Behavior<Worker.Work> real, IntPredicate fails) {
        AtomicInteger count = new AtomicInteger();
        return Behaviors.setup(context -> {
            ActorRef<Worker.Work> child = context.spawn(real, "real");
            return Behaviors.<Worker.Work>receiveMessage(work -> {
                child.tell(
                        fails.test(count.incrementAndGet())
                                ? new Worker.Work(work.worker(), new SumGram(new int[] {99}, null, 1), work.replyTo())
                                : work);
                return Behaviors.same();
            });
        });
    }

    private Running start(
            Settings settings, List<Behavior<Worker.Work>> workers, Behavior<DecreaseActor.Command> decrease) {
        Trace trace = new Trace();
        return engine.start(
                FitRuns.of(settings, engine.tuning(), ROWS.width(), workers.size(), HeadStart.NONE, trace::add),
                workers,
                decrease,
                trace);
    }

    private static Solution assertOptimal(Running run) {
        Solution solution = Actors.await(run.solution());
        assertThat(solution.reason()).isEqualTo(StopReason.CONVERGED);
        assertThat(solution.objective()).isCloseTo(MINIMUM, within(1e-11));
        return solution;
    }
}
