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
 * @param skipped the records that could not be taken
 * @param lostOffsets those that the broker deleted before they were read
 * @param notices the latest that name such records and offsets
 * @param columns the names for CSV records that have no header of their own; empty until they are known
 */
public record Progress(
        String topicId,
        Map<Integer, Long> offsets,
        long skipped,
        long lostOffsets,
        List<String> notices,
        List<String> columns) {
    /** Before anything is read. */
    public static final Progress NONE = new Progress("", Map.of(), 0, 0, List.of(), List.of());

    private static final int KEPT_NOTICES = 20;

    /** The progress after a fetch, of whose records some were skipped for those reasons. */
    public Progress after(Fetch fetch, List<String> faults, List<String> names) {
        List<String> all = Stream.of(notices, fetch.notices(), faults)
                .flatMap(List::stream)
                .toList();
        return new Progress(
                fetch.topicId(),
                fetch.to(),
                skipped + faults.size(),
                lostOffsets + fetch.lostOffsets(),
                List.copyOf(all.subList(Math.max(0, all.size() - KEPT_NOTICES), all.size())),
                names);
    }

    /** Whether a fetch begins where this ends. */
    public boolean leadsTo(Fetch fetch) {
        return offsets.equals(fetch.from());
    }

    /** As JSON, for the store and for the model's users. */
    public Json json() {
        Json byPartition = new Json();
        new TreeMap<>(offsets).forEach((partition, offset) -> byPartition.put(partition.toString(), offset));
        return new Json()
                .put("topicId", topicId)
                .put("offsets", byPartition)
                .put("skipped", skipped)
                .put("lostOffsets", lostOffsets)
                .put("notices", notices)
                .put("columns", columns);
    }

    /** From that JSON. */
    public static Progress of(Fields fields) {
        Fields offsets = fields.object("offsets");
        Map<Integer, Long> byPartition = new HashMap<>();
        offsets.node()
                .fieldNames()
                .forEachRemaining(name -> byPartition.put(Integer.valueOf(name), offsets.whole(name)));
        return new Progress(
                fields.text("topicId"),
                byPartition,
                fields.whole("skipped"),
                fields.whole("lostOffsets"),
                fields.texts("notices"),
                fields.texts("columns"));
    }
}
