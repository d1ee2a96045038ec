package dev.pawl.internal.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pawl.api.BadInputException;
import dev.pawl.api.Loss;
import dev.pawl.testing.Launched;
import dev.pawl.testing.Sample;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The service on an ordinary machine and network, which are neither roomy nor kind. */
class PressureTest {
    private static final Sample SAMPLE = Sample.dense(1, 2000, 30, Loss.SQUARED);

    @TempDir
    private Path folder;

    @Test
    void aFullDiskRefusesRowsAloneAndDeletingFreesIt() throws Exception {
        Path disk = Files.createDirectory(folder.resolve("disk"));
        assumeTrue(
                new ProcessBuilder("mount", "-t", "tmpfs", "-o", "size=20m", "tmpfs", disk.toString())
                                .start()
                                .waitFor()
                        == 0,
                "only root can make a small disk");
        try {
            try (Served served = Served.in(disk)) {
                Client client = served.client();
                Stream.of("a", "b").forEach(name -> client.put(name, "{'l2':1}").ok());
                client.post("b/rows", SAMPLE.csv(0, 2000)).ok();
                client.through("a", fill(client, "a"));
                client.post("a/predict", SAMPLE.csv(0, 1)).ok();
                // Something else takes what is left.
                catchThrowable(() -> Files.write(disk.resolve("other"), new byte[20 << 20]));
                assertThat(client.call("DELETE", "/v1/models/a", "text/plain", "")
                                .status())
                        .isEqualTo(204);
                assertThat(Files.size(disk.resolve("pawl.db"))).isLessThan(2 << 20);
                assertThat(fill(client, "b")).isGreaterThan(20_000);
                catchThrowable(() -> Files.write(disk.resolve("more"), new byte[20 << 20]));
            }
            catchThrowable(() -> Files.write(disk.resolve("most"), new byte[20 << 20]));
            try (Served again = Served.in(disk)) {
                again.client().post("b/predict", SAMPLE.csv(0, 1)).ok();
            }
        } finally {
            new ProcessBuilder("umount", "-l", disk.toString()).start().waitFor();
        }
    }

    private static long fill(Client client, String model) {
        long rows = 0;
        String batch = SAMPLE.csv(0, 2000);
        Client.Answer answer;
        while ((answer = client.post(model + "/rows", batch)).status() == 200) {
            rows = answer.ok().get("lastRow").asLong();
        }
        answer.problem(507);
        return rows;
    }

    @Test
    void aDamagedDatabaseIsRefusedAndLeftAsItIs() throws IOException {
        try (Served served = Served.in(folder)) {
            served.client().put("m", "{}").ok();
            served.client().post("m/rows", SAMPLE.csv(0, 2000)).ok();
        }
        Path file = folder.resolve("pawl.db");
        byte[] whole = Files.readAllBytes(file);
        byte[] flipped = whole.clone();
        flipped[whole.length / 2 + 1000] ^= 1;
        for (byte[] damaged : List.of(
                new byte[0],
                Arrays.copyOf(whole, 16_384 * 9),
                Arrays.copyOf(whole, whole.length - 100),
                new byte[whole.length],
                flipped)) {
            Files.write(file, damaged);
            assertThatThrownBy(() -> Served.in(folder))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContainingAll("damaged", "backup");
            assertThat(Arrays.mismatch(Files.readAllBytes(file), damaged)).isEqualTo(-1);
        }
    }

    @Test
    void aBatchPackedAnewGetsItsFirstAnswerWhole() throws Exception {
        try (Served served = Served.in(folder)) {
            served.client().put("m", "{}").ok();
            String first = served.client()
                    .with("Idempotency-Key", "k")
                    .post("m/rows", SAMPLE.csv(0, 50))
                    .body();
            ByteArrayOutputStream packed = new ByteArrayOutputStream();
            try (OutputStream out = new java.util.zip.GZIPOutputStream(packed)) {
                out.write(SAMPLE.csv(0, 50).getBytes(StandardCharsets.UTF_8));
            }
            assertThat(first).contains("notices");
            assertThat(call(
                            served,
                            "POST /v1/models/m/rows",
                            "Host: localhost\r\nIdempotency-Key: k\r\nContent-Encoding: gzip",
                            packed.toByteArray()))
                    .endsWith(first);
        }
    }

    @Test
    void proxiesProbesAndIdleConnectionsGetTheirAnswers() throws Exception {
        try (Served served = Served.in(
                folder, "pawl.service { wait = 2 s, upload = 1 s }, akka.http.server.idle-timeout = 500 ms", null)) {
            assertThat(call(
                            served,
                            "GET /v1/models",
                            "Host: models.example.com\r\nOrigin: https://models.example.com",
                            new byte[0]))
                    .startsWith("HTTP/1.1 200");
            assertThat(call(served, "GET /v1/models", "Host: other.example.com", new byte[0]))
                    .startsWith("HTTP/1.1 403")
                    .contains("--allow-host");
            assertThat(call(served, "HEAD /health", "Host: localhost", new byte[0]))
                    .startsWith("HTTP/1.1 200")
                    .endsWith("\r\n\r\n");
            served.client().put("m", "{}").ok();
            served.client().get("/v1/models/m?through=1").problem(503);
            try (Socket slow = send(served.service().port(), "POST /v1/models/m/rows", "Host: localhost", 100)) {
                slow.getOutputStream().write('x');
                assertThat(new String(slow.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                        .contains("pawl.service.upload");
            }
        }
        List<Socket> held = new ArrayList<>();
        try (Served served = Served.in(folder)) {
            for (int k = 0; k < 1100; k++) {
                held.add(
                        k < 600
                                ? send(served.service().port(), "GET /v1/models/m?through=9", "Host: localhost", 0)
                                : new Socket("127.0.0.1", served.service().port()));
            }
            served.client().get("/health").ok();
            for (Socket socket : held) {
                socket.close();
            }
            served.client().post("m/rows", SAMPLE.csv(0, 50)).ok();
            served.client().through("m", 50);
        }
    }

    @Test
    @Tag("process")
    void aLargeAnswerOutlastsSigtermAndATooLargeOneIsRefused() throws Exception {
        Path temporary = Files.createDirectory(folder.resolve("tmp"));
        try (Launched server = new Launched(
                folder, Map.of("PAWL_OPTS", "-Xmx1g -Djava.io.tmpdir=" + temporary), "serve", "--port", 0)) {
            Client client = new Client(Integer.parseInt(server.awaitError(":(\\d+)/")));
            client.put("m", "{}").ok();
            client.post("m/rows", "x,y\n1,1.1\n2,2.7\n4,3.1234567891234\n").ok();
            client.through("m", 3);
            client.post("m/predict", "x\n" + "1\n".repeat(8_000_000)).problem(413);
            byte[] rows = ("x\n" + "3\n".repeat(1_000_000)).getBytes(StandardCharsets.UTF_8);
            try (Socket socket = send(client.port(), "POST /v1/models/m/predict", "Host: localhost", rows.length)) {
                socket.getOutputStream().write(rows);
                assertThat(socket.getInputStream().read()).isEqualTo('H');
                server.signal("TERM");
                server.awaitError("stopping");
                ByteArrayOutputStream answer = new ByteArrayOutputStream();
                for (byte[] some; (some = socket.getInputStream().readNBytes(1 << 19)).length > 0; Thread.sleep(50)) {
                    answer.write(some);
                }
                assertThat(answer.size()).isGreaterThan(10_000_000);
                assertThat(answer.toString(StandardCharsets.UTF_8).endsWith("]}\n"))
                        .isTrue();
            }
            assertThat(server.finish().exit()).isZero();
        }
        assertThat(temporary).isEmptyDirectory();
    }

    private static String call(Served served, String request, String headers, byte[] body) throws IOException {
        try (Socket socket = send(served.service().port(), request, headers, body.length)) {
            socket.getOutputStream().write(body);
            return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        }
    }

    private static Socket send(int port, String request, String headers, int length) throws IOException {
        Socket socket = new Socket("127.0.0.1", port);
        socket.setSoTimeout(60_000);
        socket.getOutputStream()
                .write((request + " HTTP/1.1\r\n" + headers
                                + "\r\nConnection: close\r\nContent-Type: text/csv\r\nContent-Length: " + length
                                + "\r\n\r\n")
                        .getBytes(StandardCharsets.UTF_8));
        return socket;
    }
}
