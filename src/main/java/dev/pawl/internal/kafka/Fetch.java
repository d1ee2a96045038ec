package dev.pawl.internal.kafka;

import java.util.List;
import java.util.Map;

/**
 * What one poll of a topic brought: all committed records between two sets of offsets.
 *
 * @param epochs the leader epochs at the second set
 * @param damaged the records in batches with a wrong checksum
 * @param entries by their time stamps, so that partitions are learnt side by side
 * @param lag the offsets that were still to be read after these, of which the {@code uncommitted} wait for a
 *     transaction to end
 */
public record Fetch(
        String topicId,
        Map<Integer, Long> from,
        Map<Integer, Long> to,
        Map<Integer, Long> epochs,
        List<Entry> entries,
        long lostOffsets,
        long damaged,
        List<String> notices,
        long lag,
        long uncommitted) {
    /** One record. */
    public record Entry(int partition, long offset, byte[] value) {
        @Override
        public String toString() {
            return "partition " + partition + ", offset " + offset;
        }
    }
}
