package dev.pawl.internal.kafka;

import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;

/**
 * Where a topic is first read from: in each partition, the first record of that time or later, or else its end.
 *
 * @param millis since 1970
 */
public record Start(long millis) {
    /** Every record, even one without a time stamp. */
    public static final Start EARLIEST = new Start(0);

    private static final Start LATEST = new Start(Long.MAX_VALUE);

    /** As a definition has it. */
    public static Start of(String text) {
        try {
            return switch (text) {
                case "earliest" -> EARLIEST;
                case "latest" -> LATEST;
                default ->
                    new Start(Math.max(0, OffsetDateTime.parse(text).toInstant().toEpochMilli()));
            };
        } catch (DateTimeException | ArithmeticException e) {
            throw new InputFault(
                    "\"start\" must be earliest, latest, or a time with its zone such as 2024-03-31T14:05:00Z, but is "
                            + Words.quoted(text),
                    e);
        }
    }

    Map<TopicPartition, Long> offsets(Consumer<?, ?> consumer, List<TopicPartition> partitions, Duration patience) {
        if (equals(EARLIEST)) {
            return consumer.beginningOffsets(partitions, patience);
        }
        // The ends are asked for first, so that no record falls between the two questions.
        Map<TopicPartition, Long> offsets = new HashMap<>(consumer.endOffsets(partitions, patience));
        if (!equals(LATEST)) {
            consumer.offsetsForTimes(
                            partitions.stream().collect(Collectors.toMap(partition -> partition, partition -> millis)),
                            patience)
                    .forEach((partition, found) ->
                            offsets.computeIfPresent(partition, (same, end) -> found == null ? end : found.offset()));
        }
        return offsets;
    }

    @Override
    public String toString() {
        return equals(EARLIEST)
                ? "earliest"
                : equals(LATEST) ? "latest" : Instant.ofEpochMilli(millis).toString();
    }
}
