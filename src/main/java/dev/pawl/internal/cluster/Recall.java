package dev.pawl.internal.cluster;

import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.store.Bytes;
import java.lang.reflect.Array;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The long vectors that last went one way along a link. One that has not changed goes again as its digest alone, as a
 * snapshot does between its pass and its sweep. Each end has a recall of its own, and they stay in step because a link
 * keeps its order. One thread uses it at a time.
 */
final class Recall {
    /** A shorter vector costs less to send than to hash. */
    private static final int FEWEST_ENTRIES = 1 << 14;

    /** More than an epoch's messages have. With the next limit it bounds the receiver's memory. */
    private static final int MOST_KEPT = 12;

    private static final int MOST_ENTRIES = 1 << 22;

    private final boolean doubles;

    /** By digest, the least recently used first. The sender keeps no bytes. */
    private final Map<String, byte[]> kept = new LinkedHashMap<>(2 * MOST_KEPT, 1, true);

    /** A vector on the wire. Its bytes are empty where the receiver has them. */
    record Vector(String digest, byte[] bytes) {}

    private Recall(boolean doubles) {
        this.doubles = doubles;
    }

    /** For what the coordinator sends. */
    static Recall ofRequests() {
        return new Recall(true);
    }

    /** For what a node sends. Its doubles are sums at a new point, which the coordinator would keep in vain. */
    static Recall ofAnswers() {
        return new Recall(false);
    }

    boolean suits(@Nullable Object value) {
        return (value instanceof int[] || value instanceof float[] || (doubles && value instanceof double[]))
                && Array.getLength(value) >= FEWEST_ENTRIES
                && Array.getLength(value) <= MOST_ENTRIES;
    }

    /** What to send for a vector that has those bytes. */
    Vector send(byte[] bytes) {
        String digest = HexFormat.of().formatHex(Input.sha256().digest(bytes));
        return new Vector(digest, keep(digest, new byte[0]) == null ? bytes : new byte[0]);
    }

    /** The bytes of a vector that has come. */
    byte[] receive(Vector vector) {
        byte[] bytes = vector.bytes().length > 0 ? vector.bytes() : kept.get(vector.digest());
        if (bytes == null) {
            throw Bytes.Reader.damaged("they name a vector that was not sent");
        }
        keep(vector.digest(), bytes);
        return bytes;
    }

    /** Has the sender start afresh, after a message that never left. */
    void forget() {
        kept.clear();
    }

    private byte @Nullable [] keep(String digest, byte[] bytes) {
        byte[] before = kept.put(digest, bytes);
        if (kept.size() > MOST_KEPT) {
            kept.remove(kept.keySet().iterator().next());
        }
        return before;
    }
}
