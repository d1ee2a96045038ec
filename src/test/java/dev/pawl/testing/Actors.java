package dev.pawl.testing;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Behaviors;
import com.typesafe.config.ConfigFactory;
import dev.pawl.Pawl;
import dev.pawl.api.Dataset;
import dev.pawl.api.Model;
import dev.pawl.api.Settings;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;

/** One actor system for all tests that need no system of their own. */
public final class Actors {
    /** It lives as long as the JVM. */
    public static final ActorSystem<Void> SYSTEM = ActorSystem.create(
            Behaviors.empty(), "tests", ConfigFactory.load(ConfigFactory.parseString("akka.daemonic = on")));

    private Actors() {}

    /** The model of a fit. */
    public static Model fit(Dataset data, Settings.Builder settings) {
        return await(Pawl.fit(SYSTEM, data, settings.build()).model());
    }

    /** The value of a stage, whose own failure is thrown as it is. */
    public static <T> T await(CompletionStage<T> stage) {
        try {
            return stage.toCompletableFuture()
                    .copy()
                    .orTimeout(3, TimeUnit.MINUTES)
                    .join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }
}
