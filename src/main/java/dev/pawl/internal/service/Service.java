package dev.pawl.internal.service;

import akka.actor.typed.ActorSystem;
import akka.http.javadsl.Http;
import akka.http.javadsl.ServerBinding;
import akka.http.javadsl.settings.ServerSettings;
import com.typesafe.config.Config;
import dev.pawl.api.BadInputException;
import dev.pawl.internal.kafka.Brokers;
import dev.pawl.internal.service.http.Guard;
import dev.pawl.internal.service.storage.Backups;
import dev.pawl.internal.service.storage.Database;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** A running service. Closing it drains: requests under way are answered, and all that was accepted is on the disk. */
public final class Service implements AutoCloseable {
    private final ActorSystem<?> system;
    private final Database database;
    private final Catalogue catalogue;
    private final List<Router.Route> routes;
    private final Router router;
    private @Nullable ServerBinding binding;

    private Service(ActorSystem<?> system, Path folder, Database database, Guard guard, Brokers brokers) {
        Metrics metrics = new Metrics();
        this.system = system;
        this.database = database;
        this.catalogue = new Catalogue(
                system,
                new Store(database, system.settings().config().getLong("pawl.service.idempotency-keys")),
                metrics,
                brokers);
        this.routes = new Routes(
                        system,
                        catalogue,
                        metrics,
                        new Backups(
                                folder, system.dispatchers().lookup(akka.actor.typed.DispatcherSelector.blocking())))
                .table();
        this.router = new Router(system, routes, guard, metrics, catalogue::has);
    }

    /** Opens the folder and listens. The system's configuration must hold {@code service.conf}. */
    public static Service start(
            ActorSystem<?> system,
            InetSocketAddress address,
            Path folder,
            Guard.Tokens tokens,
            List<String> allowedHosts)
            throws IOException {
        Config config = system.settings().config().getConfig("pawl.service");
        Guard guard = new Guard(address, tokens, allowedHosts);
        Brokers brokers = new Brokers(system.settings().config());
        Database database = Database.open(folder, config.getBytes("max-database"));
        Service service;
        try {
            service = new Service(system, folder, database, guard, brokers);
        } catch (CompletionException e) {
            database.close();
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
        // A connection is idle while its request waits, so it must be allowed to be for longer than that.
        ServerSettings usual = ServerSettings.create(system.classicSystem());
        Duration longest = Collections.max(List.of(config.getDuration("wait"), config.getDuration("upload")))
                .plusSeconds(5);
        scala.concurrent.duration.Duration idle =
                usual.getTimeouts().idleTimeout().max(scala.concurrent.duration.Duration.fromNanos(longest.toNanos()));
        try {
            service.binding = Http.get(system)
                    .newServerAt(address.getAddress().getHostAddress(), address.getPort())
                    .withSettings(usual.withTimeouts(usual.getTimeouts().withIdleTimeout(idle)))
                    .bind(service.router::handle)
                    .toCompletableFuture()
                    .join();
        } catch (CompletionException e) {
            service.close();
            throw new BadInputException(
                    "cannot listen on " + address.getHostString() + ":" + address.getPort()
                            + ", which is in use or not of this machine; give another --port or --host",
                    e);
        }
        return service;
    }

    /** The port, which the system chose where it was asked for as 0. */
    public int port() {
        return Objects.requireNonNull(binding).localAddress().getPort();
    }

    List<Router.Route> routes() {
        return routes;
    }

    @Override
    public void close() throws IOException {
        if (binding != null) {
            binding.unbind().toCompletableFuture().join();
            // Streams of events never end by themselves.
            catalogue.all().forEach(model -> model.events.close());
            router.answering.drain(system.settings().config().getDuration("pawl.service.drain"));
            binding.terminate(Duration.ofSeconds(1)).toCompletableFuture().join();
        }
        catalogue.close();
        catalogue.afterAll(() -> {
            try {
                database.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }
}
