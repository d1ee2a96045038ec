package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.testing.Broker;
import dev.pawl.testing.Launched;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** Tests against a real broker, of which each class has its own. */
abstract class WithBroker {
    private static final int[] TARGETS = {2, 3, 7, 8, 9, 14};

    @TempDir
    static Path brokerFolder;

    static Broker broker;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() throws Exception {
        broker = new Broker(brokerFolder);
    }

    @AfterAll
    static void stop() {
        broker.close();
    }

    static String config() {
        return "pawl.service.kafka.main { bootstrap.servers = \"" + broker.address() + "\" }\n";
    }

    static String following(String topic, String format) {
        return "{'source':{'kafka':'main','topic':'" + topic + "','format':'" + format + "'}}";
    }

    static List<String> rows(String pattern) {
        return new ArrayList<>(IntStream.range(0, 6)
                .mapToObj(i -> pattern.formatted(i + 1, TARGETS[i]))
                .toList());
    }

    static void send(String topic, int partition, List<String> records) {
        try (KafkaProducer<String, String> producer = broker.producer(Map.of())) {
            records.forEach(record -> producer.send(new ProducerRecord<>(topic, partition, null, record)));
        }
    }

    static JsonNode await(Client client, String name, Predicate<JsonNode> condition) throws Exception {
        Launched.eventually(
                name, () -> condition.test(client.get("/v1/models/" + name).ok()));
        return client.get("/v1/models/" + name).ok();
    }

    static void assertLine(JsonNode model, int rows, double intercept, double slope) {
        assertThat(model.get("acceptedRows").asInt()).as(model.toString()).isEqualTo(rows);
        assertThat(new double[] {
                    model.get("intercept").asDouble(),
                    model.at("/coefficients/0").asDouble()
                })
                .containsExactly(new double[] {intercept, slope}, within(1e-6));
    }
}
