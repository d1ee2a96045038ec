package dev.pawl.internal.kafka;

import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * How far a topic has been read. It is stored in one transaction with the rows that were read.
 *
 * @param topicId tells the topic from a later one of the same name; "" before the first contact
 * @param offsets for each partition, that of the next record
 * @param epochs the leader epoch of the record before that, by which a broker tells that it has lost its last records
 * @param skippedShare that of the last hundred records or so
 * @param skipped the records that could not be taken
 * @param lostOffsets those that the broker deleted before they were read
 * @param notices the latest that name such records and offsets
 * @param columns the names for CSV records that have no header of their own; empty until they are known
 */
public record Progress(
        String topicId,
        Map<Integer, Long> offsets,
        Map<Integer, Long> epochs,
        long skipped,
        long lostOffsets,
        List<String> notices,
        List<String> columns,
        double skippedShare) {
    /** Before anything is read. */
    public static final Progress NONE = new Progress("", Map.of(), Map.of(), 0, 0, List.of(), List.of(), 0);

    private static final int KEPT_NOTICES = 20;
    private static final int RECENT = 100;

    /** The progress after a fetch, of whose records some were skipped for those reasons. */
    public Progress after(Fetch fetch, List<String> faults, List<String> remarks, List<String> names) {
        List<String> all = Stream.of(
                        notices,
                        fetch.notices(),
                        remarks.stream()
                                .filter(remark -> !notices.contains(remark))
                                .toList(),
                        faults)
                .flatMap(List::stream)
                .toList();
        int count = fetch.entries().size();
        // Until a hundred records have come, the share is that of all.
        long before = Math.min(
                RECENT, offsets.values().stream().mapToLong(Long::longValue).sum());
        return new Progress(
                fetch.topicId(),
                fetch.to(),
                fetch.epochs(),
                skipped + faults.size() + fetch.damaged(),
                lostOffsets + fetch.lostOffsets(),
                List.copyOf(all.subList(Math.max(0, all.size() - KEPT_NOTICES), all.size())),
                names,
                count == 0
                        ? skippedShare
                        : (skippedShare * (double) before + faults.size()) / (double) (before + count));
    }

    /** Whether a fetch begins where this ends. */
    public boolean leadsTo(Fetch fetch) {
        return offsets.equals(fetch.from());
    }

    /** As JSON, for the store and for the model's users. */
    public Json json() {
        return new Json()
                .put("topicId", topicId)
                .put("offsets", json(offsets))
                .put("leaderEpochs", json(epochs))
                .put("skippedShare", skippedShare)
                .put("skipped", skipped)
                .put("lostOffsets", lostOffsets)
                .put("notices", notices)
                .put("columns", columns);
    }

    /** From that JSON. */
    public static Progress of(Fields fields) {
        return new Progress(
                fields.text("topicId"),
                byPartition(fields.object("offsets")),
                fields.has("leaderEpochs") ? byPartition(fields.object("leaderEpochs")) : Map.of(),
                fields.whole("skipped"),
                fields.whole("lostOffsets"),
                fields.texts("notices"),
                fields.texts("columns"),
                fields.has("skippedShare") ? fields.number("skippedShare") : 0);
    }

    private static Json json(Map<Integer, Long> numbers) {
        Json byPartition = new Json();
        new TreeMap<>(numbers).forEach((partition, number) -> byPartition.put(partition.toString(), number));
        return byPartition;
    }

    private static Map<Integer, Long> byPartition(Fields numbers) {
        Map<Integer, Long> byPartition = new HashMap<>();
        numbers.node()
                .fieldNames()
                .forEachRemaining(name -> byPartition.put(Integer.valueOf(name), numbers.whole(name)));
        return byPartition;
    }
}
