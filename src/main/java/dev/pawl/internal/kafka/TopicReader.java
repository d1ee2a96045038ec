package dev.pawl.internal.kafka;

import akka.NotUsed;
import akka.stream.ActorAttributes;
import akka.stream.Attributes;
import akka.stream.javadsl.Source;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsResult;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Polls all partitions of a topic. It belongs to no consumer group and commits nothing, so no rebalance can move it:
 * the offsets that count are those stored with the rows. One thread at a time uses it, and it blocks.
 */
public final class TopicReader implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(200);
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    /** How often it asks for new partitions, which also shows whether the brokers are there. */
    private static final Duration SURVEY = Duration.ofSeconds(2);

    private static final int MOST_RECORDS = 10_000;

    /** Only its message tells a wrong checksum from the client's other failures. */
    private static final Pattern DAMAGED = Pattern.compile("for partition \\S+-(\\d+) at offset (\\d+) is invalid");

    private final String topic;
    private final Start origin;
    private final int most;
    private final Admin admin;
    private final KafkaConsumer<byte[], byte[]> consumer;
    private final List<String> notices = new ArrayList<>();
    private final Backlog backlog = new Backlog();
    private Progress start;
    private Map<Integer, Long> offsets;

    /** Where each partition's committed records end, and where all do. */
    private Map<Integer, Long> committed = Map.of();

    private Map<Integer, Long> written = Map.of();
    private long uncommitted;
    private long damaged;
    private String damagedBatch = "";
    private String topicId;
    private long surveyedAt = System.nanoTime() - SURVEY.toNanos();
    private long lost;

    /** The stream is to begin again from the stored offsets, and nothing is wrong. */
    public static final class Again extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    private TopicReader(Map<String, Object> properties, String topic, Start origin, Progress progress) {
        this.topic = topic;
        this.origin = origin;
        this.start = progress;
        this.offsets = progress.offsets();
        this.topicId = progress.topicId();
        properties.putIfAbsent("max.poll.records", MOST_RECORDS);
        properties.putIfAbsent("fetch.max.wait.ms", 100);
        properties.putIfAbsent("fetch.max.bytes", 8 << 20);
        properties.putIfAbsent("metadata.max.age.ms", SURVEY.toMillis());
        properties.putIfAbsent("enable.metrics.push", false);
        this.most = Integer.parseInt(String.valueOf(properties.get("max.poll.records")));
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
            Map<String, Object> properties, String topic, Start origin, Progress progress, String dispatcher) {
        return Source.unfoldResource(
                        () -> new TopicReader(properties, topic, origin, progress),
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
        } else if (cause instanceof org.apache.kafka.common.errors.SslAuthenticationException) {
            return "the TLS handshake with the brokers fails; check the cluster's trust store, its key and the brokers' host names";
        } else if (cause instanceof AuthenticationException || cause instanceof AuthorizationException) {
            return "the brokers refuse the server; check the cluster's credentials and the topic's permissions";
        } else if (cause instanceof org.apache.kafka.common.errors.TimeoutException) {
            return "the brokers do not answer; the topic is followed again once they do";
        }
        return "the Kafka client failed with a " + cause.getClass().getSimpleName()
                + "; check the cluster's configuration, and see the server's log";
    }

    private Fetch poll() throws ExecutionException, InterruptedException {
        if (System.nanoTime() - surveyedAt >= SURVEY.toNanos()) {
            survey();
        }
        List<Fetch.Entry> entries = new ArrayList<>();
        long until = System.nanoTime() + POLL.toNanos();
        backlog.passOn(entries, most);
        while (entries.size() < most && (entries.isEmpty() || !backlog.isDrained()) && System.nanoTime() - until < 0) {
            pollOnce();
            backlog.passOn(entries, most);
        }
        Map<Integer, Long> to = backlog.offsets();
        if (!to.equals(offsets)) {
            // The records of a topic that has just been made anew must not be taken for those of the old one.
            describe();
        }
        long lag = to.entrySet().stream()
                .mapToLong(partition -> Math.max(
                        0,
                        Math.max(
                                        committed.getOrDefault(partition.getKey(), 0L),
                                        written.getOrDefault(partition.getKey(), 0L))
                                - partition.getValue()))
                .sum();
        Fetch fetch = new Fetch(
                topicId,
                offsets,
                to,
                backlog.epochs(),
                entries,
                lost,
                damaged,
                List.copyOf(notices),
                lag,
                Math.min(lag, uncommitted));
        offsets = to;
        lost = 0;
        damaged = 0;
        notices.clear();
        return fetch;
    }

    private void pollOnce() throws ExecutionException, InterruptedException {
        Set<Integer> wanted = backlog.wanted();
        Map<Boolean, List<TopicPartition>> byNeed = consumer.assignment().stream()
                .collect(Collectors.partitioningBy(partition -> wanted.contains(partition.partition())));
        consumer.pause(byNeed.get(false));
        consumer.resume(byNeed.get(true));
        try {
            ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
            records.nextOffsets()
                    .forEach((partition, next) ->
                            backlog.polled(partition.partition(), records.records(partition), next));
            if (records.nextOffsets().entrySet().stream()
                    .anyMatch(partition -> partition.getValue().offset()
                            > committed.getOrDefault(partition.getKey().partition(), 0L))) {
                // One partition has grown, so others may have too, with earlier records.
                findEnds();
            }
        } catch (OffsetOutOfRangeException e) {
            describe();
            Map<TopicPartition, OffsetAndMetadata> forks =
                    e instanceof LogTruncationException cut ? cut.divergentOffsets() : Map.of();
            e.offsetOutOfRangePartitions().forEach((partition, next) -> recover(partition, next, forks.get(partition)));
            findEnds();
        } catch (KafkaException e) {
            skipDamaged(e);
        }
    }

    /**
     * The topic's partitions. Where the topic is another than before, only a new client is sure to have nothing of the
     * old.
     */
    private List<TopicPartition> describe() throws ExecutionException, InterruptedException {
        TopicDescription found = Objects.requireNonNull(
                admin.describeTopics(List.of(topic), new DescribeTopicsOptions().timeoutMs((int) PATIENCE.toMillis()))
                        .allTopicNames()
                        .get()
                        .get(topic));
        if (!topicId.isEmpty() && !topicId.equals(found.topicId().toString())) {
            if (!consumer.assignment().isEmpty()) {
                throw new Again();
            }
            notices.add("the topic was deleted and made anew, and is read from its beginning");
            start = Progress.NONE;
        }
        topicId = found.topicId().toString();
        return found.partitions().stream()
                .map(partition -> new TopicPartition(topic, partition.partition()))
                .toList();
    }

    /** Takes on the partitions that are new, and finds how far all reach. */
    private void survey() throws ExecutionException, InterruptedException {
        // All records of a partition or a topic that is made after the first contact are news.
        Start from = topicId.isEmpty() ? origin : Start.EARLIEST;
        List<TopicPartition> fresh = describe().stream()
                .filter(partition -> !backlog.has(partition.partition()))
                .toList();
        if (!fresh.isEmpty()) {
            consumer.assign(Stream.concat(consumer.assignment().stream(), fresh.stream())
                    .toList());
            from.offsets(consumer, fresh, PATIENCE)
                    .forEach((partition, first) -> seek(
                            partition,
                            new OffsetAndMetadata(
                                    start.offsets().getOrDefault(partition.partition(), first),
                                    Optional.ofNullable(start.epochs().get(partition.partition()))
                                            .map(Long::intValue),
                                    "")));
        }
        written = ends(IsolationLevel.READ_UNCOMMITTED);
        findEnds();
        uncommitted = written.entrySet().stream()
                .mapToLong(end -> Math.max(0, end.getValue() - committed.getOrDefault(end.getKey(), end.getValue())))
                .sum();
        surveyedAt = System.nanoTime();
    }

    private void findEnds() throws InterruptedException {
        committed = ends(IsolationLevel.READ_COMMITTED);
        committed.forEach(backlog::ends);
    }

    /** Those of the partitions that answer. The consumer's own question would wait behind its fetch. */
    private Map<Integer, Long> ends(IsolationLevel level) throws InterruptedException {
        ListOffsetsResult answers = admin.listOffsets(
                consumer.assignment().stream()
                        .collect(Collectors.toMap(partition -> partition, partition -> OffsetSpec.latest())),
                new ListOffsetsOptions(level).timeoutMs((int) SURVEY.toMillis() / 2));
        Map<Integer, Long> ends = new HashMap<>();
        for (TopicPartition partition : consumer.assignment()) {
            try {
                ends.put(
                        partition.partition(),
                        answers.partitionResult(partition).get().offset());
            } catch (ExecutionException e) {
                LoggerFactory.getLogger(TopicReader.class).debug("{} does not say where it ends", partition, e);
            }
        }
        return ends;
    }

    private void seek(TopicPartition partition, OffsetAndMetadata next) {
        consumer.seek(partition, next);
        backlog.seek(partition.partition(), next);
    }

    /**
     * Goes on from the nearest offset that the broker has, and says what is missed.
     *
     * @param fork where the broker's records part from those that were read, if it knows
     */
    private void recover(TopicPartition partition, long wanted, @Nullable OffsetAndMetadata fork) {
        long first = consumer.beginningOffsets(List.of(partition), PATIENCE).getOrDefault(partition, 0L);
        long end = fork != null
                ? fork.offset()
                : consumer.endOffsets(List.of(partition), PATIENCE).getOrDefault(partition, 0L);
        if (wanted < first) {
            lost += first - wanted;
            notices.add("partition " + partition.partition() + ": offsets " + wanted + " to " + (first - 1)
                    + " were deleted before they were read; keep the topic's records for longer");
        } else if (wanted > end) {
            notices.add("partition " + partition.partition() + " was cut back from offset " + wanted + " to " + end
                    + "; the rows that were learnt from it stay");
        }
        seek(partition, new OffsetAndMetadata(Math.max(first, Math.min(wanted, end))));
    }

    /** Nothing in a damaged batch can be trusted, not even its length, so it is left an offset at a time. */
    private void skipDamaged(KafkaException failure) {
        Matcher batch = DAMAGED.matcher(failure.getMessage() + " " + failure.getCause());
        if (!batch.find()) {
            throw failure;
        }
        TopicPartition partition = new TopicPartition(topic, Integer.parseInt(batch.group(1)));
        if (!batch.group().equals(damagedBatch)) {
            notices.add("partition " + partition.partition() + ": the batch at offset " + batch.group(2)
                    + " fails its checksum, and its records were skipped; check the broker's disk");
        }
        damagedBatch = batch.group();
        damaged++;
        seek(
                partition,
                new OffsetAndMetadata(
                        Math.max(consumer.position(partition, PATIENCE), Long.parseLong(batch.group(2))) + 1));
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
}
