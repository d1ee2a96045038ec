package dev.pawl.internal.service;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import com.typesafe.config.ConfigFactory;
import dev.pawl.internal.service.http.Guard;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A service inside the test's JVM, on a free loopback port. */
record Served(ActorSystem<Void> system, Service service) implements AutoCloseable {
    static Served in(Path folder, String config, String token) throws IOException {
        return guarded(folder, config, new Guard.Tokens(token, null));
    }

    static Served guarded(Path folder, String config, Guard.Tokens tokens) throws IOException {
        ActorSystem<Void> system = ActorSystem.create(
                Behaviors.empty(),
                "served",
                ConfigFactory.load(ConfigFactory.parseString(config)
                        .withFallback(ConfigFactory.parseResources("dev/pawl/service.conf"))));
        try {
            return new Served(
                    system,
                    Service.start(
                            system,
                            new InetSocketAddress("127.0.0.1", 0),
                            folder,
                            tokens,
                            List.of("models.example.com")));
        } catch (RuntimeException e) {
            system.terminate();
            throw e;
        }
    }

    static Served in(Path folder) throws IOException {
        return in(folder, "", null);
    }

    /** The bytes of the database in a folder, with its log. */
    static String onDisk(Path folder) throws IOException {
        return Files.readString(folder.resolve("pawl.db"), StandardCharsets.ISO_8859_1)
                + Files.readString(folder.resolve("pawl.db-wal"), StandardCharsets.ISO_8859_1);
    }

    Client client() {
        return new Client(service.port());
    }

    @Override
    public void close() throws IOException {
        service.close();
        system.terminate();
    }
}
