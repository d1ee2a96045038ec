package dev.pawl.internal.kafka;

import java.util.List;
import java.util.Map;

/**
 * What one poll of a topic brought: all committed records between two sets of offsets.
 *
 * @param entries by their time stamps, so that partitions are learnt side by side
 * @param lag the offsets that were still to be read after these
 */
public record Fetch(
        String topicId,
        Map<Integer, Long> from,
        Map<Integer, Long> to,
        List<Entry> entries,
        long lostOffsets,
        List<String> notices,
        long lag) {
    /** One record. A tombstone has no bytes. */
    public record Entry(int partition, long offset, byte[] value) {
        @Override
        public String toString() {
            return "partition " + partition + ", offset " + offset;
        }
    }
}
