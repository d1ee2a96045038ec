package dev.pawl.bench;

import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.internal.service.Client;
import dev.pawl.internal.store.Scratch;
import dev.pawl.testing.Broker;
import dev.pawl.testing.Launched;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** A tuned model follows a topic of drifting JSON records, and its server's live heap is read each minute. */
public final class SoakBenchmark {
    private static final int RECORDS_PER_TENTH = 1000;

    private SoakBenchmark() {}

    /** Takes the minutes. */
    public static void main(String[] args) throws Exception {
        try (Scratch scratch = Scratch.in(Path.of(System.getProperty("java.io.tmpdir")));
                Broker broker = new Broker(scratch.folder());
                KafkaProducer<String, String> producer = broker.producer(Map.of())) {
            broker.create("rows", 3);
            Files.writeString(
                    scratch.folder().resolve("pawl.conf"),
                    "pawl.service.kafka.main.bootstrap.servers = \"" + broker.address() + "\"");
            try (Launched server =
                    new Launched(scratch.folder(), Map.of(), "serve", "--port", 0, "--config", "pawl.conf")) {
                Client client = new Client(Integer.parseInt(server.awaitError(":(\\d+)/")));
                System.out.println("the dashboard is on port " + client.port());
                client.put(
                                "m",
                                "{'loss':'logistic','tune':true,'window':20000,'source':{'kafka':'main','topic':'rows'}}")
                        .ok();
                SplittableRandom random = new SplittableRandom(1);
                long sent = 0;
                for (int minute = 1; minute <= Integer.parseInt(args[0]); minute++) {
                    for (long end = System.nanoTime() + 60_000_000_000L; System.nanoTime() < end; Thread.sleep(100)) {
                        for (int k = 0; k < RECORDS_PER_TENTH; k++) {
                            producer.send(new ProducerRecord<>("rows", record(random, sent++)));
                        }
                    }
                    JsonNode model = client.get("/v1/models/m").ok();
                    System.out.printf(
                            Locale.ROOT,
                            "minute %d: sent %d, learnt %s, skipped %s, version %s, %s, live heap %d MiB%n",
                            minute,
                            sent,
                            model.get("lastRow"),
                            model.at("/source/skipped"),
                            model.get("version"),
                            model.get("tuned"),
                            liveHeap(server) >> 20);
                }
            }
        }
    }

    private static String record(SplittableRandom random, long number) {
        double price = random.nextGaussian();
        double load = random.nextGaussian();
        int region = random.nextInt(5);
        double angle = number / 30_000.0;
        double margin = 2 * price * Math.cos(angle) + 2 * load * Math.sin(angle) + 0.3 * (region - 2);
        return number % 100_000 == 99_999
                ? "garbled"
                : "{\"price\":" + (float) (50 + 9 * price) + ",\"load\":" + (float) (1e4 * load) + ",\"region\":\"r"
                        + region + "\",\"up\":" + (margin + random.nextGaussian() > 0) + "}";
    }

    /** The last line of a histogram, which collects first, has the total. */
    private static long liveHeap(Launched server) throws IOException {
        Process jcmd = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin/jcmd").toString(),
                        Long.toString(server.process().pid()),
                        "GC.class_histogram")
                .start();
        String text = new String(jcmd.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
        return Long.parseLong(text.substring(text.lastIndexOf(' ') + 1));
    }
}
