package dev.pawl.internal.kafka;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;

/**
 * The records that have been polled and not yet passed on, merged by their time stamps. A poll drains one partition
 * after another, so a record is passed on only while every other partition has one waiting too, or has none to give.
 */
final class Backlog {
    /** Past this many bytes, records are passed on though some partition has yet to speak. */
    private static final long MOST_BYTES = 64 << 20;

    /** So they are where a partition has given nothing for this long, as when its leader is down. */
    private static final Duration SILENCE = Duration.ofSeconds(10);

    private final Map<Integer, Partition> partitions = new TreeMap<>();
    private long bytes;
    private long turns;

    private static final class Partition {
        final Deque<ConsumerRecord<byte[], byte[]>> waiting = new ArrayDeque<>();

        /** After what has been passed on, and after what has been polled. */
        OffsetAndMetadata passed;

        OffsetAndMetadata polled;

        /** The end of what is committed, as far as that is known. */
        long end;

        long heardAt = System.nanoTime();

        /** When it last passed a record on, so that partitions take turns within a millisecond. */
        long turn;

        Partition(OffsetAndMetadata start) {
            passed = start;
            polled = start;
        }

        boolean isOwed() {
            return waiting.isEmpty() && polled.offset() < end;
        }
    }

    boolean has(int partition) {
        return partitions.containsKey(partition);
    }

    /** Has a partition go on from there. Whatever waits from that offset on is dropped. */
    void seek(int number, OffsetAndMetadata next) {
        Partition partition = partitions.computeIfAbsent(number, unseen -> new Partition(next));
        while (!partition.waiting.isEmpty() && partition.waiting.getLast().offset() >= next.offset()) {
            bytes -= size(partition.waiting.removeLast());
        }
        polled(number, List.of(), next);
    }

    /** Takes what a poll brought of a partition. */
    void polled(int number, List<ConsumerRecord<byte[], byte[]>> records, OffsetAndMetadata next) {
        Partition partition = Objects.requireNonNull(partitions.get(number));
        partition.waiting.addAll(records);
        bytes += records.stream().mapToLong(Backlog::size).sum();
        partition.polled = next;
        partition.passed = partition.waiting.isEmpty() ? next : partition.passed;
        partition.heardAt = System.nanoTime();
    }

    private static long size(ConsumerRecord<byte[], byte[]> record) {
        return 128L + Math.max(0, record.serializedValueSize()) + Math.max(0, record.serializedKeySize());
    }

    /** Takes where a partition's committed records end. */
    void ends(int number, long end) {
        Partition partition = Objects.requireNonNull(partitions.get(number));
        partition.heardAt = partition.isOwed() ? partition.heardAt : System.nanoTime();
        partition.end = end;
    }

    /** The partitions to poll: those that hold the merge up, or else all that have nothing waiting. */
    Set<Integer> wanted() {
        Set<Integer> owed = those(this::holdsUp);
        return owed.isEmpty() ? those(partition -> partition.waiting.isEmpty()) : owed;
    }

    private Set<Integer> those(Predicate<Partition> test) {
        return partitions.entrySet().stream()
                .filter(entry -> test.test(entry.getValue()))
                .map(Map.Entry::getKey)
                .collect(Collectors.toSet());
    }

    private boolean holdsUp(Partition partition) {
        return partition.isOwed() && bytes < MOST_BYTES && System.nanoTime() - partition.heardAt < SILENCE.toNanos();
    }

    /** Whether nothing waits, and nothing is known to be on its way. */
    boolean isDrained() {
        return partitions.values().stream().allMatch(partition -> partition.waiting.isEmpty() && !partition.isOwed());
    }

    /** Passes on the records that no earlier one can follow, until the list is that long. A tombstone holds no row. */
    void passOn(List<Fetch.Entry> entries, int most) {
        Queue<Partition> heads = new PriorityQueue<>(Comparator.<Partition>comparingLong(
                        partition -> partition.waiting.getFirst().timestamp())
                .thenComparingLong(partition -> partition.turn));
        partitions.values().stream()
                .filter(partition -> !partition.waiting.isEmpty())
                .forEach(heads::add);
        for (boolean held = partitions.values().stream().anyMatch(this::holdsUp);
                !held && !heads.isEmpty() && entries.size() < most; ) {
            Partition next = heads.remove();
            ConsumerRecord<byte[], byte[]> record = next.waiting.remove();
            bytes -= size(record);
            next.turn = ++turns;
            if (record.value() != null) {
                entries.add(new Fetch.Entry(record.partition(), record.offset(), record.value()));
            }
            if (next.waiting.isEmpty()) {
                next.passed = next.polled;
                next.heardAt = System.nanoTime();
                held = holdsUp(next);
            } else {
                next.passed = new OffsetAndMetadata(record.offset() + 1, record.leaderEpoch(), "");
                heads.add(next);
            }
        }
    }

    /** For each partition, the offset after what has been passed on. */
    Map<Integer, Long> offsets() {
        Map<Integer, Long> offsets = new HashMap<>();
        partitions.forEach((number, partition) -> offsets.put(number, partition.passed.offset()));
        return offsets;
    }

    /** The leader epochs of the records before those, where they are known. */
    Map<Integer, Long> epochs() {
        Map<Integer, Long> epochs = new HashMap<>();
        partitions.forEach((number, partition) ->
                partition.passed.leaderEpoch().ifPresent(epoch -> epochs.put(number, (long) epoch)));
        return epochs;
    }
}
