package dev.pawl.internal.cluster;

import akka.actor.Address;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigValueFactory;
import dev.pawl.api.BadInputException;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a process takes part in a cluster: loopback in the clear, and any other address under mutual TLS alone.
 *
 * @param config with {@code cluster.conf} in it
 * @param loader that found its defaults
 * @param keys null for no TLS
 */
public record Membership(Config config, ClassLoader loader, @Nullable Keys keys) {
    private static final String SYSTEM = "pawl";

    /** PKCS12 files with this node's key and with the certificates that it trusts, and the password of both. */
    public record Keys(Path keyStore, Path trustStore, String password) {
        private void check() {
            for (Path store : List.of(keyStore, trustStore)) {
                try {
                    KeyStore.getInstance(store.toFile(), password.toCharArray());
                } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
                    throw new BadInputException(
                            store + " cannot be opened as a PKCS12 store; check the path and PAWL_TLS_PASSWORD", e);
                }
            }
        }

        @Override
        public String toString() {
            return "Keys[" + keyStore + ", " + trustStore + "]";
        }
    }

    /** Refuses an address that may not be used. Nothing is bound or called. */
    public void check(InetAddress address) {
        if (address.isAnyLocalAddress()) {
            throw new BadInputException("nodes call each other by one address, so " + address.getHostAddress()
                    + " will not do; give the machine's own name or address");
        }
        if (keys != null) {
            keys.check();
        } else if (!address.isLoopbackAddress()) {
            throw new BadInputException(
                    address.getHostAddress()
                            + " is not loopback, so it needs mutual TLS; give --keystore and PAWL_TLS_PASSWORD, as docs/cluster.md shows");
        }
    }

    /** Starts an actor system that listens at that address. */
    <T> ActorSystem<T> start(Behavior<T> guardian, InetSocketAddress address) {
        check(address.getAddress());
        Map<String, Object> artery = new HashMap<>(Map.of(
                "canonical.hostname",
                host(address.getAddress()),
                "canonical.port",
                address.getPort(),
                "bind.hostname",
                "",
                "bind.port",
                "",
                "transport",
                keys == null ? "tcp" : "tls-tcp"));
        if (keys != null) {
            Map.of(
                            "key-store",
                            keys.keyStore().toString(),
                            "trust-store",
                            keys.trustStore().toString(),
                            "key-store-password",
                            keys.password(),
                            "key-password",
                            keys.password(),
                            "trust-store-password",
                            keys.password(),
                            "require-mutual-authentication",
                            "on")
                    .forEach((name, value) -> artery.put("ssl.config-ssl-engine." + name, value));
        }
        Config whole = config;
        for (Map.Entry<String, Object> setting : artery.entrySet()) {
            whole = whole.withValue(
                    "akka.remote.artery." + setting.getKey(), ConfigValueFactory.fromAnyRef(setting.getValue()));
        }
        try {
            return ActorSystem.create(
                    guardian, SYSTEM, akka.actor.BootstrapSetup.create(whole).withClassloader(loader));
        } catch (akka.remote.RemoteTransportException e) {
            throw new BadInputException(
                    "cannot listen on " + host(address.getAddress()) + ":" + address.getPort()
                            + ", which is in use or not of this machine; give another address",
                    e);
        }
    }

    /** Akka compares addresses as texts, so every node spells them as numbers. */
    static Address address(InetSocketAddress of) {
        return new Address("akka", SYSTEM, host(of.getAddress()), of.getPort());
    }

    private static String host(InetAddress address) {
        return address instanceof Inet6Address ? "[" + address.getHostAddress() + "]" : address.getHostAddress();
    }
}
