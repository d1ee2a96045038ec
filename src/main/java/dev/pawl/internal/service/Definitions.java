package dev.pawl.internal.service;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.api.Window;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.method.choice.SolverChoice;
import dev.pawl.internal.model.SettingsJson;
import dev.pawl.internal.online.StreamDefinition;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.Words;
import java.util.HashSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** A model's definition as JSON: the body of PUT, and what the store keeps. */
final class Definitions {
    private static final List<String> KNOWN = List.of(
            "loss",
            "l1",
            "l2",
            "intercept",
            "standardize",
            "tol",
            "positive",
            "target",
            "weight",
            "ignore",
            "text",
            "na",
            "notNa",
            "decimal",
            "window",
            "halfLife");

    private Definitions() {}

    /** The goal of a definition. A field that is unknown is refused, since it would be ignored. */
    static StreamDefinition read(String text) {
        Fields fields = object(text.isBlank() ? "{}" : text);
        fields.node().fieldNames().forEachRemaining(name -> {
            if (!KNOWN.contains(name)) {
                throw new BadInputException("the field " + Words.quoted(name) + " is not known; the fields are "
                        + String.join(", ", KNOWN));
            }
        });
        Settings settings = SettingsJson.read(fields);
        SolverChoice.check(settings);
        Window window = fields.has("window") ? Window.last(fields.whole("window")) : Window.all();
        Function<String, List<String>> list = name -> fields.has(name) ? fields.texts(name) : List.of();
        ReadOptions.Builder columns = ReadOptions.builder()
                .ignore(list.apply("ignore"))
                .text(list.apply("text"))
                .na(list.apply("na"))
                .notNa(list.apply("notNa"));
        Stream.of("target").filter(fields::has).map(fields::text).forEach(columns::target);
        Stream.of("weight").filter(fields::has).map(fields::text).forEach(columns::weight);
        if (fields.has("decimal")) {
            String mark = fields.text("decimal");
            if (mark.length() != 1) {
                throw new BadInputException("the field 'decimal' must be \".\" or \",\"");
            }
            columns.decimal(mark.charAt(0));
        }
        ReadOptions roles = columns.build();
        List<String> named = Stream.of(
                        roles.target().stream(),
                        roles.weight().stream(),
                        roles.ignore().stream().distinct())
                .flatMap(names -> names)
                .map(Texts::fold)
                .toList();
        if (named.contains("") || new HashSet<>(named).size() < named.size()) {
            throw new BadInputException(
                    "a column has no name, or two roles among target, weight and ignore; give each one name and one role");
        }
        return new StreamDefinition(
                settings, fields.has("halfLife") ? window.withHalfLife(fields.number("halfLife")) : window, roles);
    }

    /** The definition with every default spelt out, so that equal goals give equal texts. */
    static Json write(StreamDefinition goal) {
        Settings settings = goal.settings();
        ReadOptions columns = goal.columns();
        return new Json()
                .put("loss", settings.loss())
                .put("l1", settings.l1())
                .put("l2", settings.l2())
                .put("intercept", settings.intercept())
                .put("standardize", settings.standardize())
                .put("tol", settings.tol())
                .put("positive", settings.positive())
                .put("target", columns.target())
                .put("weight", columns.weight())
                .put("ignore", columns.ignore())
                .put("text", columns.text())
                .put("na", columns.na())
                .put("notNa", columns.notNa())
                .put("decimal", columns.decimal().map(String::valueOf))
                .put(
                        "window",
                        goal.window().rows().isPresent() ? goal.window().rows().getAsLong() : null)
                .put("halfLife", goal.window().halfLife());
    }

    static Fields object(String text) {
        try {
            JsonNode node = Json.mapper().readTree(text);
            if (!node.isObject()) {
                throw new BadInputException("the body must be one JSON object, such as {\"l2\": 0.01}");
            }
            return new Fields(node);
        } catch (JsonProcessingException e) {
            throw new BadInputException("the body is not JSON; correct it: " + e.getOriginalMessage(), e);
        }
    }
}
