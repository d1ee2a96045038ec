package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.api.Loss;
import dev.pawl.api.Model;
import dev.pawl.api.Settings;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Broker;
import dev.pawl.testing.ClusterKeys;
import dev.pawl.testing.Launched;
import dev.pawl.testing.Sample;
import java.nio.file.Files;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Formats, logins and restarts. */
@Tag("process")
class KafkaTest extends WithBroker {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "a | json | {\"x\":%d,\"y\":%d} | {\"x\":3,\"y}",
                "b | json | [{\"x\":%d,\"y\":%d}] | {\"x\":\"3o\",\"y\":7}",
                "c | csv | %d,%d | garbled",
                "d | csv | x;y~%d;%d | x;y~3;\"7",
                "e | libsvm | %2$d 1:%1$d | 7 1:x"
            })
    void aBadRecordIsSkippedCountedAndNamedAndStaysSoAfterARestart(String topic, String format, String row, String bad)
            throws Exception {
        List<String> records = rows(row.replace('~', '\n'));
        records.set(2, bad.replace('~', '\n'));
        broker.create(topic, 1);
        send(topic, 0, records);
        for (int start = 0; start < 2; start++) {
            try (Served served = Served.in(folder, config(), null)) {
                served.client().put("m", following(topic, format)).ok();
                await(served.client(), "m", model -> model.at("/source/lag").asInt(-1) == 0);
                JsonNode model = served.client().through("m", 5);

                assertLine(model, 5, -1.046512, 2.290698);
                assertThat(model.at("/source/notices").valueStream().map(JsonNode::asText))
                        .singleElement()
                        .asString()
                        .startsWith("partition 0, offset 2 was skipped: ");
                assertThat(served.client().get("/metrics").body())
                        .contains(
                                "pawl_kafka_skipped_records_total{model=\"m\"} 1",
                                "pawl_kafka_lag_records{model=\"m\"} 0");
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"first, earliest, 0", "last, latest, 4", "timed, PT2S, 2", "ahead, PT10M, 4"})
    void aStartPassesOverEarlierRecordsOnceAndNotAgainAfterARestart(String topic, String when, int passed)
            throws Exception {
        List<String> records = rows("{\"x\":%d,\"y\":%d}");
        // The broker deletes records of long ago.
        OffsetDateTime begun = OffsetDateTime.now(ZoneOffset.ofHours(2)).minusHours(1);
        long first = begun.toInstant().toEpochMilli();
        String start = when.startsWith("PT") ? begun.plus(Duration.parse(when)).toString() : when;
        String definition = "{'source':{'kafka':'main','topic':'" + topic + "','start':'" + start + "'}}";
        broker.create(topic, 1);
        try (KafkaProducer<String, String> producer = broker.producer(Map.of())) {
            IntStream.range(0, 4)
                    .forEach(k ->
                            producer.send(new ProducerRecord<>(topic, 0, first + 1000L * k, null, records.get(k))));
        }
        try (Served served = Served.in(folder, config(), null)) {
            served.client().put("m", definition).ok();
            served.client()
                    .put("zoneless", definition.replace(start, "2024-01-01T00:00"))
                    .problem(400);
            await(served.client(), "m", model -> model.at("/source/lag").asInt(-1) == 0);
        }
        send(topic, 0, records.subList(4, 6));
        try (Served served = Served.in(folder, config(), null)) {
            served.client().put("m", definition).ok();
            JsonNode model = await(
                    served.client(),
                    "m",
                    now -> now.at("/source/offsets/0").asInt() == 6
                            && now.at("/source/lag").asInt(-1) == 0);

            assertThat(model.get("acceptedRows").asInt()).isEqualTo(6 - passed);
        }
    }

    @Test
    void aPipedFileBringsItsHeaderAndAnAbortedTransactionNothing() throws Exception {
        broker.create("piped", 1);
        try (KafkaProducer<String, String> producer = broker.producer(Map.of("transactional.id", "t"));
                Served served = Served.in(folder, config(), null)) {
            served.client().put("m", following("piped", "csv")).ok();
            producer.initTransactions();
            for (List<String> records : List.of(List.of("area,price"), List.of("100,-100"), rows("%d,%d"))) {
                producer.beginTransaction();
                records.forEach(record -> producer.send(new ProducerRecord<>("piped", record)));
                producer.flush();
                if (records.contains("100,-100")) {
                    producer.abortTransaction();
                } else {
                    producer.commitTransaction();
                }
            }
            JsonNode model = served.client().through("m", 6);

            assertLine(model, 6, -0.7333333, 2.257143);
            assertThat(model.at("/features/0").asText()).isEqualTo("area");
            assertThat(model.at("/source/skipped").asInt()).isZero();
        }
    }

    @Test
    void deletedOffsetsAreCountedAndATopicThatIsMadeAnewIsReadFromItsStart() throws Exception {
        List<String> records = rows("{\"x\":%d,\"y\":%d}");
        try (Served served = Served.in(folder, config(), null)) {
            served.client().put("m", following("pruned", "json")).ok();
            await(served.client(), "m", model -> model.at("/source/problem")
                    .asText()
                    .contains("does not exist"));
            broker.create("pruned", 1);
            send("pruned", 0, records.subList(0, 2));
            served.client().through("m", 2);
        }
        send("pruned", 0, records.subList(2, 4));
        try (Admin admin = broker.admin()) {
            admin.deleteRecords(Map.of(new TopicPartition("pruned", 0), RecordsToDelete.beforeOffset(3)))
                    .all()
                    .get();
            try (Served served = Served.in(folder, config(), null)) {
                served.client().through("m", 3);
                assertThat(served.client().get("/metrics").body())
                        .contains("pawl_kafka_lost_offsets_total{model=\"m\"} 1");
            }
            admin.deleteTopics(List.of("pruned")).all().get();
        }
        broker.create("pruned", 1);
        send("pruned", 0, records.subList(4, 6));
        try (Served served = Served.in(folder, config(), null)) {
            JsonNode model = served.client().through("m", 5);

            assertLine(model, 5, -1.046512, 2.290698);
            assertThat(model.at("/source/notices").toString()).contains("offsets 2 to 2", "made anew");
        }
    }

    @Test
    void aPasswordIsUsedAndNeverShown() throws Exception {
        String cluster =
                """
                pawl.service.kafka.%s {
                  bootstrap.servers = "%s"
                  security.protocol = SASL_PLAINTEXT
                  "sasl.mechanism" = PLAIN
                  sasl.jaas.config = "org.apache.kafka.common.security.plain.PlainLoginModule required %s"
                }
                """;
        String login = "username=pawl password='" + Broker.PASSWORD;
        String config = cluster.formatted("right", broker.secureAddress(), login + "';")
                + cluster.formatted("wrong", broker.secureAddress(), login + "x';")
                + cluster.formatted("broken", broker.secureAddress(), Broker.PASSWORD + " x;");
        broker.create("guarded", 1);
        send("guarded", 0, rows("%d,%d"));
        try (Served served = Served.in(folder, config, null)) {
            Client client = served.client();
            List.of("right", "wrong", "broken").forEach(name -> client.put(
                            name, following("guarded", "csv").replace("main", name))
                    .ok());
            client.through("right", 6);
            await(client, "wrong", model -> model.at("/source/problem").asText().contains("credentials"));
            await(client, "broken", model -> model.at("/source/problem").isTextual());
            String refusal = client.put("n", following("guarded", "csv").replace("main", broker.address()))
                    .problem(400)
                    .toString();

            assertThat(refusal
                            + client.get("/v1/models").body()
                            + client.get("/metrics").body()
                            + client.get("/v1/backup").body())
                    .doesNotContain(Broker.PASSWORD, broker.secureAddress());
        }
    }

    @Test
    void tlsIsSpokenAndAStrangersBrokerIsNotTrusted() throws Exception {
        ClusterKeys.make(folder, "other.p12", Broker.PASSWORD);
        // The key names no host.
        String cluster =
                """
pawl.service.kafka.%1$s {
  bootstrap.servers = "%2$s", security.protocol = SSL, ssl.endpoint.identification.algorithm = ""
  ssl.keystore { location = "%3$s", password = %4$s }
  ssl.truststore { location = "%3$s", password = %4$s }
}
""";
        broker.create("sealed", 1);
        send("sealed", 0, rows("%d,%d"));
        try (Served served = Served.in(
                folder,
                cluster.formatted("main", broker.tlsAddress(), brokerFolder.resolve("broker.p12"), Broker.PASSWORD)
                        + cluster.formatted("other", broker.tlsAddress(), folder.resolve("other.p12"), Broker.PASSWORD),
                null)) {
            served.client().put("m", following("sealed", "csv")).ok();
            served.client()
                    .put("n", following("sealed", "csv").replace("main", "other"))
                    .ok();
            assertLine(served.client().through("m", 6), 6, -0.7333333, 2.257143);
            await(served.client(), "n", model -> model.at("/source/problem")
                    .asText()
                    .contains("TLS"));
        }
    }

    @Test
    @Tag("long")
    void eachRecordIsLearntOnceAcrossKillsABrokersRestartAndANewPartition() throws Exception {
        int rounds = Integer.getInteger("pawl.test.kills", 3);
        int perRound = Math.max(3000, 90_000 / rounds);
        Sample sample = Sample.dense(1, rounds * perRound, 2, Loss.SQUARED);
        Files.writeString(folder.resolve("pawl.conf"), config() + "pawl.service.kafka.main.max.poll.records = 100\n");
        broker.create("killed", 1);
        for (int round = 0; round < rounds; round++) {
            List<String> records = sample.libsvm(round * perRound, (round + 1) * perRound)
                    .lines()
                    .toList();
            try (Launched server = new Launched(folder, Map.of(), "serve", "--port", 0, "--config", "pawl.conf")) {
                Client client = new Client(Integer.parseInt(server.awaitError(":(\\d+)/")));
                client.put("m", following("killed", "libsvm")).ok();
                if (round == 1) {
                    try (Admin admin = broker.admin()) {
                        admin.createPartitions(Map.of("killed", NewPartitions.increaseTo(2)))
                                .all()
                                .get();
                    }
                }
                send("killed", round % 2, records);
                int partway = round * perRound + 500;
                await(client, "m", model -> model.get("acceptedRows").asInt() > partway);
                if (round == rounds - 1) {
                    broker.close();
                    broker.start();
                    await(
                            client,
                            "m",
                            model -> model.at("/source/offsets/0").asInt() == (rounds + 1) / 2 * perRound
                                    && model.at("/source/offsets/1").asInt() == rounds / 2 * perRound);
                    Model batch = Actors.fit(sample.dataset(), Settings.builder());
                    JsonNode model = client.through("m", rounds * perRound);

                    assertLine(model, rounds * perRound, batch.intercept(), batch.coefficients()[0]);
                    assertThat(model.get("objective").asDouble()).isCloseTo(batch.objective(), withinPercentage(1e-9));
                }
            }
        }
    }
}
