package dev.pawl.internal.cli.options;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.cluster.Membership;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that a coordinator and its workers share. */
public final class NodeOptions {
    private static final int DEFAULT_SECONDS = 60;

    @Option(
            names = "--join-timeout",
            paramLabel = "SECONDS",
            order = 510,
            description = "How long a coordinator waits for its nodes, and a worker for its coordinator. Default: 60.")
    private @Nullable Integer joinSeconds;

    @Option(
            names = "--keystore",
            paramLabel = "FILE",
            order = 511,
            description =
                    "This node's PKCS12 key for mutual TLS, which any address but loopback needs. Its password is in PAWL_TLS_PASSWORD.")
    private @Nullable Path keyStore;

    @Option(
            names = "--truststore",
            paramLabel = "FILE",
            order = 512,
            description = "The certificates to trust. Default: those in the keystore.")
    private @Nullable Path trustStore;

    boolean isGiven() {
        return joinSeconds != null || hasKeys();
    }

    boolean hasKeys() {
        return keyStore != null || trustStore != null;
    }

    public Duration patience() {
        if (joinSeconds != null && joinSeconds < 1) {
            throw new BadInputException("--join-timeout must be 1 second or more, but is " + joinSeconds);
        }
        return Duration.ofSeconds(joinSeconds == null ? DEFAULT_SECONDS : joinSeconds);
    }

    public Membership membership(SystemOptions system) {
        String password = System.getenv("PAWL_TLS_PASSWORD");
        if (hasKeys() && (keyStore == null || password == null)) {
            throw new BadInputException(
                    "mutual TLS needs both --keystore and its password in PAWL_TLS_PASSWORD; give the one that is missing");
        }
        Membership.Keys keys = keyStore == null || password == null
                ? null
                : new Membership.Keys(keyStore, Objects.requireNonNullElse(trustStore, keyStore), password);
        ClassLoader loader = new LocalClassLoader(true);
        return new Membership(system.config(loader, "cluster.conf"), loader, keys);
    }
}
