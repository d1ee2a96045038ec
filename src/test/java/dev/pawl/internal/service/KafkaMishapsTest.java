package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Backlogs, late headers, and topics that are made anew, cut back or damaged. */
@Tag("process")
class KafkaMishapsTest extends WithBroker {
    @Test
    void aBacklogIsLearntInTheOrderOfTime() throws Exception {
        broker.create("keyed", 4);
        try (KafkaProducer<String, String> producer = broker.producer(Map.of());
                Served served = Served.in(folder, config(), null)) {
            long began = System.currentTimeMillis() - 100_000;
            IntStream.range(0, 40_000)
                    .forEach(i -> producer.send(new ProducerRecord<>(
                            "keyed",
                            i % 4,
                            began + i,
                            null,
                            "{\"g\":\"k" + i % 4 + "\",\"pad\":\"" + "x".repeat(150) + "\",\"i\":" + i + ",\"y\":"
                                    + i % 7 + "}")));
            producer.flush();
            served.client()
                    .put("m", following("keyed", "json").replace("{'source'", "{'window':8000,'l2':1,'source'"))
                    .ok();
            JsonNode model = served.client().through("m", 40_000);
            assertThat(model.at("/input/columns/0/levels")).hasSize(4);
            assertThat(model.at("/input/columns/2/fill").asDouble()).isEqualTo(35_999.5);
        }
    }

    @Test
    void noRowIsLostBeforeAHeaderAndANewTopicBringsItsOwn() throws Exception {
        try (Admin admin = broker.admin();
                Served served = Served.in(folder, config(), null)) {
            for (String header : List.of("x,y", "y,x")) {
                broker.create("headed", 3);
                try (KafkaProducer<String, String> producer = broker.producer(Map.of())) {
                    long now = System.currentTimeMillis();
                    producer.send(new ProducerRecord<>("headed", 2, now, null, header));
                    IntStream.range(0, 31_500)
                            .forEach(i -> producer.send(new ProducerRecord<>(
                                    "headed",
                                    i % 3,
                                    now,
                                    null,
                                    header.replace("x", "" + i % 10).replace("y", "" + (1 + i % 10 * 2)))));
                }
                served.client()
                        .put("m", following("headed", "csv").replace("{'source'", "{'target':'y','source'"))
                        .ok();
                int rows = header.equals("x,y") ? 31_500 : 63_000;
                assertLine(served.client().through("m", rows), rows, 1, 2);
                admin.deleteTopics(List.of("headed")).all().get();
            }
            assertThat(served.client()
                            .get("/v1/models/m")
                            .ok()
                            .at("/source/skipped")
                            .asInt())
                    .isZero();
        }
    }

    @Test
    void aTopicThatIsMadeAnewAtOnceIsLearntOnce() throws Exception {
        try (Admin admin = broker.admin();
                Served served = Served.in(folder, config(), null)) {
            served.client().put("m", following("brief", "json")).ok();
            for (int round = 1, rows = 0; round <= 4; round++) {
                broker.create("brief", 1);
                send("brief", 0, Collections.nCopies(5 * round, "{\"x\":1,\"y\":2}"));
                rows += 5 * round;
                int end = 5 * round;
                assertThat(await(
                                        served.client(),
                                        "m",
                                        model -> model.at("/source/offsets/0").asInt() == end
                                                && model.get("lag").asInt() == 0)
                                .get("acceptedRows")
                                .asInt())
                        .isEqualTo(rows);
                admin.deleteTopics(List.of("brief")).all().get();
            }
        }
    }

    @Test
    void tombstonesOpenTransactionsAndAStreamOfBadRecordsAreShownForWhatTheyAre() throws Exception {
        broker.create("odd", 1);
        send("odd", 0, Arrays.asList("{\"x\":1,\"meta\":{},\"y\":2}", null));
        try (KafkaProducer<String, String> producer = broker.producer(Map.of("transactional.id", "open"));
                Served served = Served.in(folder, config(), null)) {
            producer.initTransactions();
            producer.beginTransaction();
            Collections.nCopies(30, "garbled").forEach(record -> producer.send(new ProducerRecord<>("odd", record)));
            producer.flush();
            served.client().put("m", following("odd", "json")).ok();
            JsonNode source = await(
                            served.client(),
                            "m",
                            model -> model.at("/source/offsets/0").asInt() == 2
                                    && model.at("/source/lag").asInt() == 30)
                    .get("source");
            assertThat(List.of(
                            source.get("uncommitted").asInt(),
                            source.get("skipped").asInt()))
                    .containsExactly(30, 0);
            assertThat(source.get("notices").toString()).contains("objects in 'meta'");
            producer.commitTransaction();
            await(served.client(), "m", model -> model.get("problem")
                    .asText()
                    .contains("most of the topic's last records were skipped"));
        }
    }

    /** Where the second batch of a segment begins: after the first one's offset, its length, and that many bytes. */
    private static int secondBatch(byte[] segment) {
        return 12 + ByteBuffer.wrap(segment).getInt(8);
    }

    private static void sendBatch(String topic, int records) {
        try (KafkaProducer<String, String> producer =
                broker.producer(Map.of("linger.ms", 5000, "enable.idempotence", false))) {
            IntStream.range(0, records)
                    .forEach(i -> producer.send(new ProducerRecord<>(topic, "{\"x\":" + i + ",\"y\":2}")));
        }
    }

    @Test
    @Tag("long")
    void aPartitionThatIsCutBackIsReadFromTheCutAndADamagedBatchIsSkipped() throws Exception {
        for (String topic : List.of("cut", "damaged")) {
            broker.create(topic, 1);
            IntStream.range(0, 2).forEach(batch -> sendBatch(topic, 5));
        }
        try (Served served = Served.in(folder, config(), null)) {
            served.client().put("m", following("cut", "json")).ok();
            served.client().through("m", 10);
        }
        broker.damage(Map.of("cut", segment -> Arrays.copyOf(segment, secondBatch(segment)), "damaged", segment -> {
            segment[secondBatch(segment) - 3] ^= 1;
            return segment;
        }));
        sendBatch("cut", 8);
        try (Served served = Served.in(folder, config(), null)) {
            served.client().put("n", following("damaged", "json")).ok();
            assertThat(served.client().through("m", 18).at("/source/notices").toString())
                    .contains("cut back from offset 10 to 5");
            JsonNode source = served.client().through("n", 5).get("source");
            assertThat(source.get("skipped").asInt()).isEqualTo(5);
            assertThat(source.get("notices").toString()).contains("offset 0 fails its checksum");
        }
    }
}
