package dev.pawl.internal.kafka;

import akka.NotUsed;
import akka.stream.ActorAttributes;
import akka.stream.Attributes;
import akka.stream.javadsl.Source;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * Polls all partitions of a topic. It belongs to no consumer group and commits nothing, so no rebalance can move it:
 * the offsets that count are those stored with the rows. One thread at a time uses it, and it blocks.
 */
public final class TopicReader implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(200);
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    /** How often it asks for new partitions, which also shows whether the brokers are there. */
    private static final Duration SURVEY = Duration.ofSeconds(2);

    private final String topic;
    private final Admin admin;
    private final KafkaConsumer<byte[], byte[]> consumer;
    private final List<String> notices = new ArrayList<>();
    private Map<Integer, Long> offsets;
    private Map<TopicPartition, Long> ends = Map.of();
    private String topicId;
    private long surveyedAt = System.nanoTime() - SURVEY.toNanos();
    private long lost;

    private TopicReader(Map<String, Object> properties, String topic, Progress progress) {
        this.topic = topic;
        this.offsets = progress.offsets();
        this.topicId = progress.topicId();
        properties.putIfAbsent("max.poll.records", 10_000);
        properties.putIfAbsent("fetch.max.bytes", 8 << 20);
        properties.putIfAbsent("metadata.max.age.ms", SURVEY.toMillis());
        properties.putIfAbsent("enable.metrics.push", false);
        properties.remove("group.id");
        properties.putAll(Map.of(
                "enable.auto.commit",
                false,
                "isolation.level",
                "read_committed",
                "auto.offset.reset",
                "none",
                "allow.auto.create.topics",
                false));
        this.admin = Admin.create(properties);
        try {
            this.consumer = new KafkaConsumer<>(properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        } catch (RuntimeException e) {
            admin.close(Duration.ZERO);
            throw e;
        }
    }

    /** The fetches from where the progress ends, each polled only on demand, on a dispatcher that may block. */
    public static Source<Fetch, NotUsed> source(
            Map<String, Object> properties, String topic, Progress progress, String dispatcher) {
        return Source.unfoldResource(
                        () -> new TopicReader(properties, topic, progress),
                        reader -> Optional.of(reader.poll()),
                        TopicReader::close)
                .withAttributes(ActorAttributes.dispatcher(dispatcher).and(Attributes.inputBuffer(1, 1)));
    }

    /** What a failure means to a user. Kafka's own words may quote the configuration, so none of them is passed on. */
    public static String explain(Throwable failure) {
        Throwable cause = failure;
        while (cause.getCause() != null && !(cause instanceof ApiException)) {
            cause = cause.getCause();
        }
        if (cause instanceof UnknownTopicOrPartitionException) {
            return "the topic does not exist; it is followed once it does";
        } else if (cause instanceof AuthenticationException || cause instanceof AuthorizationException) {
            return "the brokers refuse the server; check the cluster's credentials and the topic's permissions";
        } else if (cause instanceof org.apache.kafka.common.errors.TimeoutException) {
            return "the brokers do not answer; the topic is followed again once they do";
        }
        return "the Kafka client failed with a " + cause.getClass().getSimpleName()
                + "; check the cluster's configuration, and see the server's log";
    }

    private Fetch poll() throws ExecutionException, InterruptedException {
        Map<Integer, Long> from = offsets;
        if (System.nanoTime() - surveyedAt >= SURVEY.toNanos()) {
            survey();
        }
        List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
        try {
            consumer.poll(POLL).forEach(records::add);
        } catch (OffsetOutOfRangeException e) {
            // The offsets of a topic that was made anew must not be taken for those of the old one.
            String before = topicId;
            survey();
            if (before.equals(topicId)) {
                e.offsetOutOfRangePartitions().forEach(this::recover);
            }
        }
        Map<Integer, Long> to = new HashMap<>();
        long lag = 0;
        for (TopicPartition partition : consumer.assignment()) {
            long position = consumer.position(partition, PATIENCE);
            to.put(partition.partition(), position);
            lag += Math.max(0, consumer.currentLag(partition).orElse(ends.getOrDefault(partition, 0L) - position));
        }
        if (to.size() > 1) {
            records.sort(Comparator.comparingLong(ConsumerRecord::timestamp));
        }
        List<Fetch.Entry> entries = records.stream()
                .map(record -> new Fetch.Entry(
                        record.partition(), record.offset(), record.value() == null ? new byte[0] : record.value()))
                .toList();
        Fetch fetch = new Fetch(topicId, from, to, entries, lost, List.copyOf(notices), lag);
        offsets = to;
        lost = 0;
        notices.clear();
        return fetch;
    }

    /** Takes on the partitions that are new, and all of them afresh where the topic is. */
    private void survey() throws ExecutionException, InterruptedException {
        TopicDescription found = Objects.requireNonNull(
                admin.describeTopics(List.of(topic), new DescribeTopicsOptions().timeoutMs((int) PATIENCE.toMillis()))
                        .allTopicNames()
                        .get()
                        .get(topic));
        if (!topicId.isEmpty() && !topicId.equals(found.topicId().toString())) {
            notices.add("the topic was deleted and made anew, and is read from its beginning");
            offsets = Map.of();
            consumer.assign(List.of());
        }
        topicId = found.topicId().toString();
        List<TopicPartition> all = found.partitions().stream()
                .map(partition -> new TopicPartition(topic, partition.partition()))
                .toList();
        List<TopicPartition> fresh = all.stream()
                .filter(partition -> !consumer.assignment().contains(partition))
                .toList();
        if (!fresh.isEmpty()) {
            consumer.assign(Stream.concat(consumer.assignment().stream(), fresh.stream())
                    .toList());
            ends = consumer.endOffsets(all, PATIENCE);
            consumer.beginningOffsets(fresh, PATIENCE)
                    .forEach((partition, first) ->
                            consumer.seek(partition, offsets.getOrDefault(partition.partition(), first)));
        }
        surveyedAt = System.nanoTime();
    }

    /** Goes on from the nearest offset that the broker has, and says what is missed. */
    private void recover(TopicPartition partition, long wanted) {
        long first = consumer.beginningOffsets(List.of(partition), PATIENCE).getOrDefault(partition, 0L);
        long end = consumer.endOffsets(List.of(partition), PATIENCE).getOrDefault(partition, 0L);

        if (wanted < first) {
            lost += first - wanted;
            notices.add("partition " + partition.partition() + ": offsets " + wanted + " to " + (first - 1)
                    + " were deleted before they were read; keep the topic's records for longer");
        } else if (wanted > end) {
            notices.add("partition " + partition.partition() + " was cut back from offset " + wanted + " to " + end
                    + "; the rows that were learnt from it stay");
        }
        consumer.seek(partition, Math.max(first, Math.min(wanted, end)));
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
}
