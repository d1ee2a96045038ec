package dev.pawl.internal.service;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.api.Window;
import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.method.choice.SolverChoice;
import dev.pawl.internal.model.SettingsJson;
import dev.pawl.internal.online.StreamDefinition;
import dev.pawl.internal.setting.Group;
import dev.pawl.internal.setting.Kind;
import dev.pawl.internal.setting.Range;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.store.Resources;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.HashSet;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A model's definition as JSON: the body of PUT, what the store keeps, and its schema in OpenAPI. */
final class Definitions {
    private static final List<Setting> FIT = served(Group.PROBLEM, Group.PENALTY, Group.METHOD);
    private static final List<Setting> COLUMNS = served(Group.ROLES, Group.FORMAT);
    private static final List<Setting> WINDOW = served(Group.WINDOW);

    private Definitions() {}

    private static List<Setting> served(Group... groups) {
        return Group.settings(groups).stream().filter(Setting::isServed).toList();
    }

    /** A field that is unknown is refused, since it would be ignored. */
    static StreamDefinition read(String text) {
        Fields fields = object(text.isBlank() ? "{}" : text);
        List<String> known = served(Group.values()).stream().map(Setting::field).toList();
        fields.node().fieldNames().forEachRemaining(name -> {
            if (!known.contains(name)) {
                throw new InputFault("the field " + Words.quoted(name) + " is not known; the fields are "
                        + String.join(", ", known));
            }
        });
        Settings settings = SettingsJson.read(fields);
        SolverChoice.check(settings);
        ReadOptions roles =
                SettingsJson.read(fields, ReadOptions.builder(), COLUMNS).build();
        List<String> named = Stream.of(
                        roles.target().stream(),
                        roles.weight().stream(),
                        roles.offset().stream(),
                        roles.exposure().stream(),
                        roles.ignore().stream().distinct())
                .flatMap(names -> names)
                .map(Texts::fold)
                .toList();
        if (named.contains("") || new HashSet<>(named).size() < named.size()) {
            throw new InputFault(
                    "a column has no name, or two roles among target, weight, offset, exposure and ignore; give each one name and one role");
        }
        ModelOrigin.checkOffsets(
                settings, roles.offset().isPresent(), roles.exposure().isPresent());
        return new StreamDefinition(settings, SettingsJson.read(fields, Window.all(), WINDOW), roles);
    }

    /** The definition with every default spelt out, so that equal definitions give equal texts. */
    static Json write(StreamDefinition definition) {
        return SettingsJson.write(definition.settings(), FIT)
                .putAll(SettingsJson.write(definition.columns(), COLUMNS))
                .putAll(SettingsJson.write(definition.window(), WINDOW));
    }

    /** The OpenAPI document, with the properties of a definition in it. */
    static String openApi() {
        StreamDefinition defaults = read("");
        Json properties = new Json();
        FIT.forEach(setting -> properties.put(setting.field(), schema(setting, setting.in(defaults.settings()))));
        COLUMNS.forEach(setting -> properties.put(setting.field(), schema(setting, setting.in(defaults.columns()))));
        WINDOW.forEach(setting -> properties.put(setting.field(), schema(setting, null)));
        return Resources.text("/dev/pawl/openapi.json").replace("\"the table of settings\"", properties.toString());
    }

    private static Json schema(Setting setting, @Nullable Object usual) {
        String type =
                switch (setting.kind()) {
                    case NUMBER -> "number";
                    case WHOLE -> "integer";
                    case SWITCH, ANSWER -> "boolean";
                    case COLUMNS, TEXTS -> "array";
                    case BY_COLUMN, BY_LABEL -> "object";
                    default -> "string";
                };
        Json schema = new Json()
                .put("type", usual == null ? List.of(type, "null") : type)
                .put("description", setting.help())
                .put("default", usual);
        if (type.equals("object")) {
            return schema.put("type", List.of(type, setting.kind() == Kind.BY_LABEL ? "string" : "number", "null"))
                    .put("default", null)
                    .put("additionalProperties", new Json().put("type", "number"));
        }
        Range range = setting.range();
        if (Double.isFinite(range.low())) {
            schema.put(range.withLow() ? "minimum" : "exclusiveMinimum", range.low());
        }
        if (Double.isFinite(range.high())) {
            schema.put(range.withHigh() ? "maximum" : "exclusiveMaximum", range.high());
        }
        if (usual instanceof Enum<?> constant) {
            schema.put("enum", List.of(constant.getDeclaringClass().getEnumConstants()));
        }
        return type.equals("array") ? schema.put("items", new Json().put("type", "string")) : schema;
    }

    static Fields object(String text) {
        try {
            JsonNode node = Json.mapper().readTree(text);
            if (!node.isObject()) {
                throw new InputFault("the body must be one JSON object, such as {\"l2\": 0.01}");
            }
            return new Fields(node);
        } catch (JsonProcessingException e) {
            throw new InputFault("the body is not JSON; correct it: " + e.getOriginalMessage(), e);
        }
    }
}
