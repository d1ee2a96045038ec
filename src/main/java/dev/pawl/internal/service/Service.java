package dev.pawl.internal.service;

import akka.actor.typed.ActorSystem;
import akka.http.javadsl.Http;
import akka.http.javadsl.ServerBinding;
import dev.pawl.api.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** A running service. Closing it drains: requests under way are answered, and all that was accepted is on the disk. */
public final class Service implements AutoCloseable {
    private static final int SHORTEST_TOKEN = 16;

    private final ActorSystem<?> system;
    private final Database database;
    private final Catalogue catalogue;
    private final List<Router.Route> routes;
    private @Nullable ServerBinding binding;

    private Service(ActorSystem<?> system, Database database, Metrics metrics) {
        this.system = system;
        this.database = database;
        this.catalogue = new Catalogue(
                system,
                new Store(database, system.settings().config().getLong("pawl.service.idempotency-keys")),
                metrics);
        this.routes = new Routes(system, catalogue, metrics).table();
    }

    /** Opens the folder and listens. The system's configuration must hold {@code service.conf}. */
    public static Service start(ActorSystem<?> system, InetSocketAddress address, Path folder, @Nullable String token)
            throws IOException {
        boolean loopback = address.getAddress().isLoopbackAddress();
        if (token == null ? !loopback : token.length() < SHORTEST_TOKEN || !token.matches("[A-Za-z0-9._~+/-]+=*")) {
            throw new BadInputException((token == null
                            ? "listening on " + address.getHostString() + " needs a bearer token"
                            : "the token is too short, or has characters that a header cannot")
                    + "; give " + SHORTEST_TOKEN + " or more letters and digits in PAWL_TOKEN or with --token-file");
        }
        Metrics metrics = new Metrics();
        Service service = new Service(
                system,
                Database.open(folder, system.settings().config().getBytes("pawl.service.max-database")),
                metrics);
        Router router = new Router(system, service.routes, new Guard(loopback, token), metrics);
        try {
            service.binding = Http.get(system)
                    .newServerAt(address.getAddress().getHostAddress(), address.getPort())
                    .bind(router::handle)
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
            CompletableFuture<?> drained = binding.terminate(
                            system.settings().config().getDuration("pawl.service.drain"))
                    .toCompletableFuture();
            // Streams of events never end by themselves.
            catalogue.all().forEach(model -> model.events.close());
            drained.join();
        }
        catalogue.afterAll(
                () -> catalogue.all().forEach(model -> model.close(new Refusal(503, "the service is stopping"))));
        catalogue.afterAll(() -> {
            try {
                database.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }
}
