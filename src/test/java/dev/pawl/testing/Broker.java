package dev.pawl.testing;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.serialization.StringSerializer;

/**
 * A real Kafka broker in a JVM of its own, on loopback, with a plain listener, one that wants a password, and one for
 * mutual TLS.
 */
public final class Broker implements AutoCloseable {
    /** That of the user "pawl". */
    public static final String PASSWORD = "correct-horse-battery";

    private final Path folder;
    private final int[] ports = new int[4];
    private Launched process;

    /** Starts one that keeps its data in the folder. */
    public Broker(Path folder) throws Exception {
        this.folder = folder;
        Arrays.setAll(ports, k -> Launched.freePort());
        ClusterKeys.make(folder, "broker.p12", PASSWORD);
        Files.writeString(
                folder.resolve("broker.properties"),
                """
                process.roles=broker,controller
                node.id=1
                listeners=PLAINTEXT://127.0.0.1:%1$d,SECURE://127.0.0.1:%2$d,SSL://127.0.0.1:%5$d,\
                CONTROLLER://127.0.0.1:%3$d
                advertised.listeners=PLAINTEXT://127.0.0.1:%1$d,SECURE://127.0.0.1:%2$d,SSL://127.0.0.1:%5$d
                listener.security.protocol.map=PLAINTEXT:PLAINTEXT,SECURE:SASL_PLAINTEXT,SSL:SSL,CONTROLLER:PLAINTEXT
                ssl.keystore.location=broker.p12
                ssl.keystore.password=%4$s
                ssl.truststore.location=broker.p12
                ssl.truststore.password=%4$s
                ssl.client.auth=required
                sasl.enabled.mechanisms=PLAIN
                listener.name.secure.plain.sasl.jaas.config=\
                org.apache.kafka.common.security.plain.PlainLoginModule required user_pawl="%4$s";
                controller.listener.names=CONTROLLER
                controller.quorum.voters=1@127.0.0.1:%3$d
                log.dirs=broker-data
                auto.create.topics.enable=false
                transaction.state.log.replication.factor=1
                transaction.state.log.min.isr=1
                transaction.state.log.num.partitions=1
                log.retention.bytes=268435456
                log.segment.bytes=67108864
                log.retention.check.interval.ms=10000
                log.segment.delete.delay.ms=1000
                broker.session.timeout.ms=2000
                broker.heartbeat.interval.ms=500
                """
                        .formatted(ports[0], ports[1], ports[2], PASSWORD, ports[3]));
        start();
    }

    /** The broker's process: formats the storage, unless that is done, and runs until its parent has gone. */
    public static void main(String[] args) {
        ProcessHandle.current().parent().ifPresent(parent -> parent.onExit()
                .thenRun(() -> Runtime.getRuntime().halt(0)));
        kafka.tools.StorageTool.execute(
                new String[] {"format", "-g", "-t", "AAAAAAAAAAAAAAAAAAAAAg", "-c", args[0]}, System.out);
        kafka.Kafka.main(args);
    }

    /** Starts the process, and waits until it answers. */
    public void start() throws Exception {
        process = new Launched(
                folder,
                Path.of(System.getProperty("java.home"), "bin/java"),
                Map.of(),
                "-Xmx512m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                Broker.class.getName(),
                "broker.properties");
        try (Admin admin = admin()) {
            Launched.eventually(
                    "the broker", () -> !admin.describeCluster().nodes().get().isEmpty());
        }
    }

    /** The plain listener. */
    public String address() {
        return "127.0.0.1:" + ports[0];
    }

    /** The one that wants a password. */
    public String secureAddress() {
        return "127.0.0.1:" + ports[1];
    }

    /** The one for TLS, whose key and trust are both in {@code broker.p12} in its folder. */
    public String tlsAddress() {
        return "127.0.0.1:" + ports[3];
    }

    /** A client for topics. */
    public Admin admin() {
        return Admin.create(Map.<String, Object>of("bootstrap.servers", address()));
    }

    /** Makes a topic. */
    public void create(String topic, int partitions) throws Exception {
        try (Admin admin = admin()) {
            admin.createTopics(List.of(new NewTopic(topic, partitions, (short) 1)))
                    .all()
                    .get();
        }
    }

    /** A producer of texts, with those further properties. */
    public KafkaProducer<String, String> producer(Map<String, Object> more) {
        Map<String, Object> properties = new HashMap<>(more);
        properties.put("bootstrap.servers", address());
        // On a topic that has just been made, a later batch may overtake one that is retried, which then never lands.
        properties.putIfAbsent("max.in.flight.requests.per.connection", 1);
        return new CheckedProducer(properties);
    }

    /** Stops the broker, changes the one segment of each topic's first partition, and starts it again. */
    public void damage(Map<String, UnaryOperator<byte[]>> changes) throws Exception {
        process.signal("TERM");
        process.process().waitFor();
        for (Map.Entry<String, UnaryOperator<byte[]>> change : changes.entrySet()) {
            Path segment = folder.resolve("broker-data/" + change.getKey() + "-0/00000000000000000000.log");
            Files.write(segment, change.getValue().apply(Files.readAllBytes(segment)));
        }
        start();
    }

    /** Kills the process. */
    @Override
    public void close() {
        process.close();
    }

    /** Fails when it is closed if a record was not stored, so that no loss of its own is blamed on a reader. */
    private static final class CheckedProducer extends KafkaProducer<String, String> {
        private final AtomicReference<Exception> failure = new AtomicReference<>();

        CheckedProducer(Map<String, Object> properties) {
            super(properties, new StringSerializer(), new StringSerializer());
        }

        @Override
        public Future<RecordMetadata> send(ProducerRecord<String, String> record) {
            return send(record, (stored, cause) -> failure.compareAndSet(null, cause));
        }

        @Override
        public void close() {
            super.close();
            if (failure.get() != null) {
                throw new AssertionError("the test's own producer lost a record", failure.get());
            }
        }
    }
}
