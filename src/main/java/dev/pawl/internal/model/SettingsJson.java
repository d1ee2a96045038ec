package dev.pawl.internal.model;

import dev.pawl.api.Loss;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Settings as the model file holds them. A setting that was left to the solver is null. */
public final class SettingsJson {
    private SettingsJson() {}

    /** All settings. */
    public static Json write(Settings settings) {
        return new Json()
                .put("loss", settings.loss())
                .put("l1", settings.l1())
                .put("l2", settings.l2())
                .put("intercept", settings.intercept())
                .put("standardize", settings.standardize())
                .put("unitRows", settings.unitRows())
                .put("positive", settings.positive())
                .put("solver", settings.solver())
                .put("paper", settings.paper())
                .put("step", settings.step())
                .put("sigma", settings.sigma())
                .put("epochLength", settings.epochLength())
                .put("decreaseFraction", settings.decreaseFraction())
                .put("energy", settings.energy())
                .put("subspace", settings.subspace())
                .put(
                        "workers",
                        settings.workers().isPresent() ? settings.workers().getAsInt() : null)
                .put("tol", settings.tol())
                .put("maxPasses", settings.maxPasses())
                .put("seed", settings.seed());
    }

    /** The settings with those fields, and defaults for the others. */
    public static Settings read(Fields fields) {
        Settings.Builder settings = Settings.builder();
        Map<String, Consumer<String>> readers = new LinkedHashMap<>();
        readers.put("loss", name -> settings.loss(fields.choice(name, Loss.class)));
        readers.put("l1", name -> settings.l1(fields.number(name)));
        readers.put("l2", name -> settings.l2(fields.number(name)));
        readers.put("intercept", name -> settings.intercept(fields.truth(name)));
        readers.put("standardize", name -> settings.standardize(fields.truth(name)));
        readers.put("unitRows", name -> settings.unitRows(fields.truth(name)));
        readers.put("positive", name -> settings.positive(fields.text(name)));
        readers.put("solver", name -> settings.solver(fields.choice(name, Solver.class)));
        readers.put("paper", name -> settings.paper(fields.truth(name)));
        readers.put("step", name -> settings.step(fields.number(name)));
        readers.put("sigma", name -> settings.sigma(fields.number(name)));
        readers.put("epochLength", name -> settings.epochLength(fields.number(name)));
        readers.put("decreaseFraction", name -> settings.decreaseFraction(fields.number(name)));
        readers.put("energy", name -> settings.energy(fields.number(name)));
        readers.put("subspace", name -> settings.subspace(fields.truth(name)));
        readers.put("workers", name -> settings.workers((int) fields.whole(name)));
        readers.put("tol", name -> settings.tol(fields.number(name)));
        readers.put("maxPasses", name -> settings.maxPasses((int) fields.whole(name)));
        readers.put("seed", name -> settings.seed(fields.whole(name)));
        readers.forEach((name, reader) -> {
            if (fields.has(name)) {
                reader.accept(name);
            }
        });
        return settings.build();
    }
}
