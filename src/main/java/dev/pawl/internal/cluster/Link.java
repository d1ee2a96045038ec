package dev.pawl.internal.cluster;

import akka.actor.typed.ActorRef;
import com.typesafe.config.Config;
import dev.pawl.internal.store.Bytes;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * One end of an ordered, reliable channel for messages of any size. Artery drops a message that is too large, that
 * meets a full queue, or whose connection breaks. So messages are cut into frames, only a window of those is under way
 * at a time, and frames that were lost are sent again. One actor owns each end.
 *
 * <p>Silence does not show a loss: on a slow link, sending again what is merely late would choke it for good. So a
 * sender that has waited sends a tiny probe. Frames arrive in order, so what has not come before the probe never will.
 */
final class Link {
    /** Artery's limit is 256 KiB with its own headers. */
    static final int FRAME_BYTES = 192 << 10;
    /** How often the owner calls {@link #tick}. */
    static final Duration TICK = Duration.ofMillis(500);

    private static final int WINDOW = 32;
    private static final int TICKS_TO_PROBE = 3;

    /** The serials of a probe and of its echo. Both hold the last serial that was sent, and the count of resends. */
    private static final long PROBE = -1;

    private static final long ECHO = -2;

    private final ActorRef<Frame> self;
    private final Consumer<Frame> wire;
    private final Deque<Piece> unsent = new ArrayDeque<>();
    private final Deque<Piece> underWay = new ArrayDeque<>();
    private ByteArrayOutputStream arriving = new ByteArrayOutputStream();
    private long serials;
    private long received;
    private long acknowledged;
    private int idleTicks;
    private long resends;
    private int silentTicks;

    private record Piece(long serial, boolean last, byte[] bytes) {}

    Link(ActorRef<Frame> self, Consumer<Frame> wire) {
        this.self = self;
        this.wire = wire;
    }

    void send(byte[] message) {
        for (int at = 0; at == 0 || at < message.length; at += FRAME_BYTES) {
            int end = Math.min(message.length, at + FRAME_BYTES);
            unsent.add(new Piece(++serials, end == message.length, Arrays.copyOfRange(message, at, end)));
        }
        fillWindow();
    }

    /** Takes a frame, and gives the message that it completes, if any. */
    Optional<byte[]> receive(Frame frame) {
        silentTicks = 0;
        while (!underWay.isEmpty() && underWay.element().serial() <= frame.acknowledged()) {
            underWay.remove();
            idleTicks = 0;
        }
        Optional<byte[]> message = Optional.empty();
        if (frame.serial() == received + 1) {
            received++;
            arriving.writeBytes(frame.bytes());
            if (frame.last()) {
                message = Optional.of(arriving.toByteArray());
                arriving = new ByteArrayOutputStream();
            }
        } else if (frame.serial() == PROBE) {
            transmit(new Piece(ECHO, false, frame.bytes()));
        } else if (frame.serial() == ECHO && frame.bytes().length == 2 * Long.BYTES) {
            Bytes.Reader probe = new Bytes.Reader(frame.bytes());
            if (probe.getLong() > frame.acknowledged() && probe.getLong() == resends) {
                resends++;
                idleTicks = 0;
                underWay.forEach(this::transmit);
            }
        }
        fillWindow();
        // Most acknowledgements ride on the answer; a long message needs its own, to keep the window moving.
        if (received - acknowledged >= WINDOW / 2) {
            acknowledge();
        }
        return message;
    }

    /** Acknowledges, which also shows that this end is alive, and probes where frames have long gone unacknowledged. */
    void tick() {
        silentTicks++;
        if (!underWay.isEmpty() && ++idleTicks >= TICKS_TO_PROBE) {
            idleTicks = 0;
            transmit(new Piece(
                    PROBE,
                    false,
                    new Bytes.Writer(2 * Long.BYTES)
                            .putLong(underWay.getLast().serial())
                            .putLong(resends)
                            .toArray()));
        } else {
            acknowledge();
        }
    }

    /** Whether the other end has been silent for longer than the configuration allows a node to be. */
    boolean isLost(Config config) {
        return TICK.multipliedBy(silentTicks - 2L)
                        .compareTo(config.getDuration("akka.cluster.failure-detector.acceptable-heartbeat-pause"))
                > 0;
    }

    private void fillWindow() {
        while (!unsent.isEmpty() && underWay.size() < WINDOW) {
            underWay.add(unsent.element());
            transmit(unsent.remove());
        }
    }

    private void acknowledge() {
        transmit(new Piece(0, false, new byte[0]));
    }

    private void transmit(Piece piece) {
        acknowledged = received;
        wire.accept(new Frame(self, piece.serial(), received, piece.last(), piece.bytes()));
    }
}
