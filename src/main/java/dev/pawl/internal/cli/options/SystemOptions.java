package dev.pawl.internal.cli.options;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigValue;
import dev.pawl.api.BadInputException;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.kafka.Brokers;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.wording.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The configuration of a command, and the actor system that it runs on. */
public final class SystemOptions {
    @Option(
            names = "--config",
            paramLabel = "FILE",
            order = 900,
            description = "HOCON settings over the defaults; see config/pawl.conf.")
    private @Nullable Path file;

    /** The user's file, over those resources of ours, over the defaults. */
    public Config config(String... resources) {
        return config(SystemOptions.class.getClassLoader(), resources);
    }

    /** The same with the defaults that the loader finds. */
    public Config config(ClassLoader loader, String... resources) {
        try {
            Config config = file == null
                    ? ConfigFactory.empty()
                    : ConfigFactory.parseFile(
                            file.toFile(), ConfigParseOptions.defaults().setAllowMissing(false));
            refuseUnknownKeys(config);
            for (String resource : resources) {
                config = config.withFallback(ConfigFactory.parseResources("dev/pawl/" + resource));
            }
            config = ConfigFactory.load(loader, config.withFallback(ConfigFactory.parseResources("dev/pawl/cli.conf")));
            Engine.tuning(config);
            return config;
        } catch (ConfigException e) {
            throw new BadInputException("the configuration cannot be used; correct it: " + e.getMessage(), e);
        }
    }

    /** A misspelt key of ours would be ignored. Dispatchers take whatever Akka's do, and brokers Kafka's. */
    private void refuseUnknownKeys(Config given) {
        if (given.isEmpty()) {
            return;
        }
        Config known =
                ConfigFactory.parseResources("dev/pawl/service.conf").withFallback(ConfigFactory.defaultReference());
        for (Map.Entry<String, ConfigValue> entry : given.entrySet()) {
            String key = entry.getKey();
            if (key.startsWith("pawl.")
                    && !key.contains("-dispatcher.")
                    && !key.startsWith(Brokers.PATH + ".")
                    && !known.hasPath(key)) {
                throw new BadInputException(
                        file + ", line " + entry.getValue().origin().lineNumber() + ": there is no setting "
                                + Words.quoted(key) + "; config/pawl.conf shows the names");
            }
        }
    }

    /** The flags that give another process the same configuration. */
    List<String> arguments() {
        return file == null ? List.of() : List.of("--config", file.toString());
    }

    /** Starts the actor system in the background, so that it is ready once the data is read. */
    public Starting start() {
        Starting starting = prepare();
        starting.begin();
        return starting;
    }

    /** An actor system that starts only if it is asked for. */
    public Starting prepare() {
        return new Starting();
    }

    /** An actor system that may still have to start. One thread uses it. */
    public final class Starting implements AutoCloseable {
        private final CompletableFuture<Tuning> tuning = Preload.supply(() -> Engine.tuning(
                file != null
                        ? config(new LocalClassLoader(false))
                        : ConfigFactory.defaultOverrides()
                                .withFallback(ConfigFactory.defaultApplication())
                                .withFallback(ConfigFactory.parseResources("dev/pawl/engine.conf"))
                                .resolve()));
        private @Nullable CompletableFuture<ActorSystem<Void>> system;

        /** The engine's constants, which take far less time than the whole configuration. */
        public Tuning tuning() {
            return tuning.join();
        }

        /** Starts it in the background, unless that has been done. */
        public void begin() {
            if (system == null) {
                system = Preload.supply(() -> {
                    ClassLoader loader = new LocalClassLoader(false);
                    return ActorSystem.create(
                            Behaviors.empty(),
                            "pawl",
                            akka.actor.BootstrapSetup.create(config(loader)).withClassloader(loader));
                });
            }
        }

        public ActorSystem<Void> get() {
            begin();
            return Objects.requireNonNull(system).join();
        }

        @Override
        public void close() {
            // Akka takes a while to end, and a process that is about to exit need not wait for it.
            if (system != null) {
                system.thenAcceptAsync(ActorSystem::terminate)
                        .exceptionally(neverStarted -> null)
                        .getNow(null);
            }
        }
    }
}
