package dev.pawl.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import com.typesafe.config.ConfigFactory;
import dev.pawl.api.Loss;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.engine.Trace;
import dev.pawl.internal.engine.Worker;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.plan.FitRuns;
import dev.pawl.internal.shard.Shard;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Sample;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Local sends skip serialisation and never drop, so both are tried here. */
class TransportTest {
    @Property(tries = 20, seed = "1")
    void aLinkDeliversEveryMessageOnceAndInOrderOverALossyWire(@ForAll long seed) {
        Random random = new Random(seed);
        List<Deque<Frame>> wires = List.of(new ArrayDeque<>(), new ArrayDeque<>());
        List<Link> ends = wires.stream()
                .map(wire -> new Link(Actors.SYSTEM.deadLetters(), frame -> {
                    assertThat(frame.bytes().length).isLessThanOrEqualTo(Link.FRAME_BYTES);
                    IntStream.range(0, random.nextInt(10) == 0 ? 2 * random.nextInt(2) : 1)
                            .forEach(copy -> wire.add(frame));
                }))
                .toList();
        List<byte[]> sent = IntStream.of(0, 1, Link.FRAME_BYTES, 40 * Link.FRAME_BYTES + 1, 7)
                .mapToObj(byte[]::new)
                .toList();
        sent.forEach(random::nextBytes);
        sent.forEach(ends.get(0)::send);
        List<byte[]> echoed = new ArrayList<>();
        for (int tick = 0; tick < 1000; tick++) {
            while (!wires.get(0).isEmpty() || !wires.get(1).isEmpty()) {
                Optional.ofNullable(wires.get(0).poll())
                        .flatMap(ends.get(1)::receive)
                        .ifPresent(ends.get(1)::send);
                Optional.ofNullable(wires.get(1).poll())
                        .flatMap(ends.get(0)::receive)
                        .ifPresent(echoed::add);
            }
            ends.forEach(Link::tick);
        }
        assertThat(echoed).hasSameSizeAs(sent);
        IntStream.range(0, sent.size()).forEach(k -> assertThat(Arrays.mismatch(echoed.get(k), sent.get(k)))
                .isEqualTo(-1));
    }

    /** Three frames get through in a tick, as at 8 Mbit/s, and for some seconds none does. */
    @Test
    void aPauseOnASlowLinkSendsNothingTwice() {
        Deque<Frame> slow = new ArrayDeque<>();
        Deque<Frame> back = new ArrayDeque<>();
        Link sender = new Link(Actors.SYSTEM.deadLetters(), slow::add);
        Link receiver = new Link(Actors.SYSTEM.deadLetters(), back::add);
        sender.send(new byte[100 * Link.FRAME_BYTES]);
        List<byte[]> delivered = new ArrayList<>();
        int frames = 0;
        for (int tick = 0; tick < 60; tick++) {
            for (int end = frames + (tick >= 5 && tick < 14 ? 0 : 3); frames < end && !slow.isEmpty(); ) {
                frames += slow.element().serial() > 0 ? 1 : 0;
                receiver.receive(slow.remove()).ifPresent(delivered::add);
            }
            while (!back.isEmpty()) {
                sender.receive(back.remove());
            }
            sender.tick();
            receiver.tick();
        }
        assertThat(delivered).hasSize(1);
        assertThat(frames).isEqualTo(100);
    }

    /** With every task and result sent through bytes, each method must reach the very same model. */
    @ParameterizedTest
    @CsvSource({
        "SVRG_SD, LOGISTIC, 300",
        "SAGA_SD, SQUARED, 5",
        "GRAM, SQUARED, 5",
        "GRAM, SQUARED, 300",
        "NEWTON, LOGISTIC, 5"
    })
    void everyTaskAndResultSurvivesTheWire(Solver solver, Loss loss, int width) {
        Sample sample = Sample.random(new Random(1), 200, width, 4.0 / width, loss, true, false);
        Arrays.stream(sample.rows()).forEach(row -> row[0] += 1e6);
        Settings settings =
                Settings.builder().solver(solver).loss(loss).l2(0.1).workers(1).build();
        Rows rows = LoadedData.of(sample.dataset()).numeric();
        Shard shard = new Shard(rows.slices(), rows.width());
        Behavior<Worker.Work> remote = Behaviors.receiveMessage(work -> {
            work.replyTo()
                    .tell(new Worker.Worked(
                            0,
                            across(((Protocol.Do) across(new Protocol.Do(0, work.task())))
                                    .task()
                                    .run(shard))));
            return Behaviors.same();
        });
        Engine engine = new Engine(Actors.SYSTEM);
        Solution far = Actors.await(engine.start(
                        FitRuns.of(settings, engine.tuning(), rows.width(), 1, HeadStart.NONE, epoch -> {}),
                        List.of(remote),
                        new Trace())
                .solution());
        assertThat(far.linear().coefficients())
                .containsExactly(Actors.await(engine.start(
                                        FitRuns.of(
                                                settings,
                                                engine.tuning(),
                                                rows.width(),
                                                1,
                                                HeadStart.NONE,
                                                epoch -> {}),
                                        List.of(Worker.create(new Shard(rows.slices(), rows.width()))),
                                        new Trace())
                                .solution())
                        .linear()
                        .coefficients());
    }

    @Test
    void everyOtherMessageDoesToo() {
        for (Object message :
                List.of(new Protocol.Goodbye(), new Protocol.Failure("é", true, false), Map.of(1L, Set.of("a")))) {
            assertThat(across(message)).isEqualTo(message);
        }
        assertThatThrownBy(() -> across(Path.of("."))).hasMessageContaining("cannot cross");
    }

    @Test
    void aLongVectorThatHasNotChangedIsNotSentAgain() {
        Random random = new Random(1);
        Wire sender = Wire.toNode();
        Wire receiver = Wire.toCoordinator();
        double[][] vectors = Stream.generate(() -> random.doubles(20_000).toArray())
                .limit(20)
                .toArray(double[][]::new);
        for (int turn = 0; turn < 200; turn++) {
            double[] vector = vectors[random.nextInt(vectors.length)];
            boolean changes = random.nextInt(5) == 0;
            vector[random.nextInt(vector.length)] += changes ? 1 : 0;
            if (turn % 30 == 0) {
                assertThatThrownBy(() -> sender.write(new Protocol.Envelope(1, List.of(vector, Path.of(".")))))
                        .hasMessageContaining("cannot cross");
            }
            byte[] first = sender.write(new Protocol.Envelope(1, vector));
            byte[] again = sender.write(new Protocol.Envelope(1, vector));
            assertThat(first.length).isGreaterThan(changes ? 160_000 : 0);
            assertThat(again.length).isLessThan(100);
            for (byte[] message : List.of(first, again)) {
                double[] arrived = (double[]) receiver.read(message).content();
                assertThat(Arrays.equals(arrived, vector)).isTrue();
                Arrays.fill(arrived, 0);
            }
            assertThatThrownBy(() -> Wire.toCoordinator().read(again)).hasMessageContaining("damaged");
        }
    }

    @Test
    void anAddressOffLoopbackIsRefusedWithoutKeys() throws IOException {
        // The check is on the address alone: nothing is bound or called.
        InetAddress documentation = InetAddress.getByAddress(new byte[] {(byte) 192, 0, 2, 1});
        assertThatThrownBy(() ->
                        new Membership(ConfigFactory.empty(), getClass().getClassLoader(), null).check(documentation))
                .hasMessageContaining("mutual TLS");
    }

    static Object across(Object content) {
        return Wire.toCoordinator()
                .read(Wire.toNode().write(new Protocol.Envelope(1, content)))
                .content();
    }
}
