package dev.pawl.internal.service.definition;

import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.setting.Kind;
import dev.pawl.internal.setting.Range;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.store.Resources;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The description of the routes. */
public final class OpenApi {
    private OpenApi() {}

    /** The OpenAPI document, with the properties of a definition in it. */
    public static String document() {
        StreamDefinition defaults = Definitions.read("").goal();
        Json properties = new Json();
        Definitions.FIT.forEach(
                setting -> properties.put(setting.field(), schema(setting, setting.in(defaults.settings()))));
        Definitions.COLUMNS.forEach(
                setting -> properties.put(setting.field(), schema(setting, setting.in(defaults.columns()))));
        Definitions.WINDOW.forEach(setting -> properties.put(
                setting.field(),
                schema(setting, null)
                        .put("type", List.of("number", "string", "null"))
                        .put("description", setting.help() + " A text such as 12h or 7d is a time.")));
        String members = properties.toString();
        return Resources.text("/dev/pawl/openapi.json")
                .replace("\"the table of settings\": {}", members.substring(1, members.length() - 1));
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
                .put(
                        "type",
                        usual == null || setting == Setting.L1 || setting == Setting.L2 ? List.of(type, "null") : type)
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
}
