package dev.pawl.internal.cluster;

import akka.actor.typed.ActorRef;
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
 * at a time, and frames that are not acknowledged are sent again. One actor owns each end.
 */
final class Link {
    /** Artery's limit is 256 KiB with its own headers. */
    static final int FRAME_BYTES = 192 << 10;
    /** How often the owner calls {@link #tick}. */
    static final Duration TICK = Duration.ofMillis(500);

    private static final int WINDOW = 32;
    private static final int TICKS_TO_RESEND = 4;

    private final ActorRef<Frame> self;
    private final Consumer<Frame> wire;
    private final Deque<Piece> unsent = new ArrayDeque<>();
    private final Deque<Piece> underWay = new ArrayDeque<>();
    private ByteArrayOutputStream arriving = new ByteArrayOutputStream();
    private long serials;
    private long received;
    private long acknowledged;
    private int idleTicks;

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
        } else if (frame.serial() != 0) {
            // Sent again, so an acknowledgement may have been lost.
            acknowledged = Math.min(acknowledged, received - 1);
        }
        fillWindow();
        // Most acknowledgements ride on the answer; a long message needs its own, to keep the window moving.
        if (received - acknowledged >= WINDOW / 2) {
            acknowledge();
        }
        return message;
    }

    /** Acknowledges what no answer has, and sends again what has long gone unacknowledged. */
    void tick() {
        if (!underWay.isEmpty() && ++idleTicks >= TICKS_TO_RESEND) {
            idleTicks = 0;
            underWay.forEach(this::transmit);
        }
        if (received > acknowledged) {
            acknowledge();
        }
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
