package dev.pawl.internal.service.definition;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.api.Window;
import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.input.cells.CellNumbers;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.input.text.NumberScanner;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.ModelFile;
import dev.pawl.internal.model.SettingsJson;
import dev.pawl.internal.online.intake.Conventions;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.service.http.Body;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.setting.Group;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.terms.Like;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A model's definition as JSON: the body of PUT, and what the store keeps. */
public final class Definitions {
    static final List<Setting> FIT = served(Group.PROBLEM, Group.PENALTY, Group.METHOD);
    static final List<Setting> COLUMNS = served(Group.ROLES, Group.TERMS, Group.FORMAT);
    static final List<Setting> WINDOW = served(Group.WINDOW);

    /** The fields that only the service has. */
    private static final List<String> OWN =
            List.of("tune", "l1Ratio", "source", "keep", "id", "labelWait", "defaultLabel");

    /** What a patch may change, the terms last. All else has shaped how the stored rows were read and checked. */
    private static final List<String> CHANGEABLE = Stream.concat(
                    Stream.of(
                            "l1",
                            "l2",
                            "halfLife",
                            "window",
                            "tol",
                            "tune",
                            "l1Ratio",
                            "penaltyFactor",
                            "text",
                            "ignore",
                            "keep",
                            "id",
                            "time",
                            "labelWait",
                            "defaultLabel"),
                    served(Group.TERMS).stream().map(Setting::field))
            .toList();

    /** The field that only the service writes. */
    private static final String LIKE = "like";

    private static final int USUAL_KEEP = 10;
    private static final int MOST_KEPT = 1000;

    private Definitions() {}

    private static List<Setting> served(Group... groups) {
        return Group.settings(groups).stream().filter(Setting::isServed).toList();
    }

    /** A field that is unknown is refused, since it would be ignored. */
    public static void refuseUnknown(Fields fields, List<String> known) {
        fields.node().fieldNames().forEachRemaining(name -> {
            if (!known.contains(name)) {
                throw new InputFault("the field " + Words.quoted(name) + " is not known; the fields are "
                        + String.join(", ", known));
            }
        });
    }

    private static List<String> known() {
        return Stream.concat(served(Group.values()).stream().map(Setting::field), OWN.stream())
                .toList();
    }

    public static Definition read(String text) {
        return read(Fields.of(text.isBlank() ? "{}" : text), null);
    }

    /** One that was stored, with the model file of that model, which is read only if it has one. */
    public static Definition stored(String text, Supplier<FittedModel> file) {
        ObjectNode fields = (ObjectNode) Fields.of(text).node();
        JsonNode like = fields.remove(LIKE);
        return read(new Fields(fields), like == null ? null : new Definition.Origin(file.get(), like.asText()));
    }

    /** The body of a PUT: a definition, or a model file, of which it takes the loss, the terms and the penalties. */
    public static Definition read(byte[] body) {
        if (!isModelFile(body)) {
            return read(Texts.clean(new String(body, StandardCharsets.UTF_8)));
        }
        FittedModel model = ModelFile.parse(() -> ModelFile.fields(new ByteArrayInputStream(body)), "the body");
        if (model.settings().unitRows()) {
            throw new InputFault("the service takes rows as they are sent; fit the model without " + Setting.UNIT_ROWS);
        }
        ObjectNode fields = (ObjectNode) Fields.of(write(new StreamDefinition(
                                model.settings(),
                                Window.all(),
                                Like.filled(ReadOptions.builder().like(model).build()),
                                null))
                        .toString())
                .node();
        // A program's rows had no columns for these, so a batch's last column is the target, as usual.
        Stream.of(Setting.TARGET, Setting.WEIGHT)
                .map(Setting::field)
                .filter(name -> Roles.OF_ROWS.contains(fields.get(name).asText()))
                .forEach(fields::remove);
        return read(
                new Fields(fields),
                new Definition.Origin(
                        model, HexFormat.of().formatHex(Input.sha256().digest(ModelFile.packed(model)))));
    }

    private static boolean isModelFile(byte[] body) {
        try (JsonParser parser = Json.mapper().createParser(body)) {
            parser.nextToken();
            for (String name; (name = parser.nextFieldName()) != null; parser.skipChildren()) {
                if (name.equals("formatVersion")) {
                    return true;
                }
                parser.nextToken();
            }
        } catch (IOException e) {
            LoggerFactory.getLogger(Definitions.class).debug("reading it as a definition will say what is wrong", e);
        }
        return false;
    }

    private static Definition read(Fields fields, Definition.@Nullable Origin like) {
        if (fields.has(Setting.TERMS.field())) {
            throw new InputFault(
                    "the service chooses no terms; name them, or PUT the model file that cv --terms auto writes");
        }
        refuseUnknown(fields, known());
        Settings settings = SettingsJson.read(fields);
        ReadOptions roles = SettingsJson.read(
                        fields,
                        like == null
                                ? ReadOptions.builder()
                                : ReadOptions.builder().like(like.model()),
                        COLUMNS)
                .build();
        String id = fields.has("id") ? fields.text("id") : null;
        List<String> named = Stream.of(
                        Stream.ofNullable(id),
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
                    "a column has no name, or two roles among target, weight, offset, exposure, id and ignore; give each one name and one role");
        }
        ModelOrigin.checkOffsets(
                settings, roles.offset().isPresent(), roles.exposure().isPresent());
        StreamDefinition goal = new StreamDefinition(settings, window(fields), roles, tune(fields)).withId(id);
        Definition.Topic source = fields.has("source") ? Definition.Topic.of(fields.object("source")) : null;
        if (source != null) {
            Body.check(source.format().type(), goal.reading());
        }
        return new Definition(goal, source, keep(fields), late(fields, goal), like);
    }

    /** A number counts rows, and a text is a time. */
    private static Window window(Fields fields) {
        Window window = fields.node().path("window").isTextual()
                ? Window.last(Spans.read(fields, "window"))
                : SettingsJson.read(fields, Window.all(), List.of(Setting.WINDOW));
        return fields.node().path("halfLife").isTextual()
                ? window.withHalfLife(Spans.read(fields, "halfLife"))
                : SettingsJson.read(fields, window, List.of(Setting.HALF_LIFE));
    }

    private static Definition.Waiting late(Fields fields, StreamDefinition goal) {
        if (goal.id() == null && (fields.has("labelWait") || fields.has("defaultLabel"))) {
            throw new InputFault("a row waits for its label under an id; name its column with \"id\"");
        }
        String label = fields.has("defaultLabel")
                ? Texts.clean(fields.node().get("defaultLabel").asText())
                : null;
        LossFunction loss = Losses.of(goal.settings());
        double number = label == null ? Double.NaN : new CellNumbers().read(label, '.');
        if (label != null
                && (MissingMarks.USUAL.isMissing(label)
                        || !(loss.hasLabels() || (NumberScanner.isUsable(number) && loss.accepts(number))))) {
            throw new InputFault(
                    "\"defaultLabel\" must be a target that the loss takes, but is " + Words.quoted(label));
        }
        Duration wait =
                fields.has("labelWait") ? Spans.read(fields, "labelWait") : Definition.Waiting.USUAL.labelWait();
        if (label != null
                && goal.window()
                        .span()
                        .filter(span -> span.compareTo(wait) <= 0)
                        .isPresent()) {
            throw new InputFault(
                    "a row would leave the window before it got its \"defaultLabel\"; give a \"labelWait\" far shorter than the window");
        }
        return new Definition.Waiting(wait, label);
    }

    private static int keep(Fields fields) {
        long keep = fields.has("keep") ? fields.whole("keep") : USUAL_KEEP;
        if (keep < 1 || keep > MOST_KEPT) {
            throw new InputFault("\"keep\" must be from 1 to " + MOST_KEPT + " versions, but is " + keep);
        }
        return (int) keep;
    }

    private static StreamDefinition.@Nullable Tune tune(Fields fields) {
        boolean tunes = fields.has("tune") && fields.truth("tune");
        double ratio = fields.has("l1Ratio") ? fields.number("l1Ratio") : 0;
        if (fields.has("l1Ratio") && (!tunes || !Setting.L1_RATIO.range().holds(ratio))) {
            throw new InputFault(
                    tunes
                            ? "\"l1Ratio\" must be " + Setting.L1_RATIO.range()
                            : "\"l1Ratio\" is the mix of a penalty that the service chooses; add \"tune\": true, or give \"l1\" and \"l2\"");
        }
        return tunes ? new StreamDefinition.Tune(ratio, fields.has("l1"), fields.has("l2")) : null;
    }

    /** The definition with every default spelt out, so that equal ones give equal texts. What is tuned is null. */
    public static Json write(Definition definition) {
        Json json = write(definition.goal()).put("keep", definition.keep());
        Optional.ofNullable(definition.like()).ifPresent(like -> json.put(LIKE, like.digest()));
        if (definition.goal().id() != null) {
            json.put("labelWait", Spans.write(definition.late().labelWait()))
                    .put(
                            "defaultLabel",
                            Optional.ofNullable(definition.late().defaultLabel())
                                    .map(Conventions::asJson));
        }
        return definition.source() == null
                ? json
                : json.put("source", definition.source().json());
    }

    private static Json write(StreamDefinition goal) {
        Json json = SettingsJson.write(goal.settings(), FIT)
                .putAll(SettingsJson.write(goal.columns(), COLUMNS))
                .putAll(SettingsJson.write(goal.window(), WINDOW));
        goal.window().span().ifPresent(span -> json.put("window", Spans.write(span)));
        goal.window().halfLifeSpan().ifPresent(span -> json.put("halfLife", Spans.write(span)));
        StreamDefinition.Tune tune = goal.tune();
        if (tune != null) {
            json.put("l1", tune.keepsL1() ? goal.settings().l1() : null)
                    .put("l2", tune.keepsL2() ? goal.settings().l2() : null)
                    .put("tune", true)
                    .put("l1Ratio", tune.l1Ratio());
        }
        return goal.id() == null ? json : json.put("id", goal.id());
    }

    /** The definition after a JSON merge patch (RFC 7386), as a first revision. */
    public static Definition patched(Definition definition, Fields patch) {
        refuseUnknown(patch, known());
        JsonNode before = ((ObjectNode) Fields.of(write(definition).toString()).node()).without(LIKE);
        List<String> changeable = definition.like() == null
                ? CHANGEABLE
                : CHANGEABLE.subList(0, CHANGEABLE.size() - served(Group.TERMS).size());
        ObjectNode base = before.deepCopy();
        if (patch.node().has("tune") && patch.node().get("tune").asBoolean() != before.has("tune")) {
            // A penalty of 0 was most likely left out, and a mix means nothing without a tuner.
            Stream.of("l1", "l2")
                    .filter(name -> before.get(name).asDouble() == 0)
                    .forEach(base::remove);
            base.remove("l1Ratio");
        }
        if (patch.node().path("id").isNull()) {
            base.remove(List.of("labelWait", "defaultLabel"));
        }
        JsonNode merged = merged(base, patch.node());
        List<String> fixed = patch.node()
                .propertyStream()
                .map(Map.Entry::getKey)
                .filter(name -> !changeable.contains(name) && changes(before, name, merged.get(name)))
                .toList();
        if (!fixed.isEmpty()) {
            throw new Refusal(
                    409,
                    Words.listed(fixed) + " cannot change while the model keeps its rows; a patch may change "
                            + String.join(", ", changeable) + ". For anything else, make another model");
        }
        return read(new Fields(merged), definition.like());
    }

    /** Whether a field's value makes another definition. A default that is spelt out does not. */
    private static boolean changes(JsonNode before, String name, @Nullable JsonNode value) {
        ObjectNode tried = before.deepCopy();
        tried.set(name, value);
        try {
            return !Fields.of(write(read(new Fields(tried), null)).toString())
                    .node()
                    .equals(before);
        } catch (BadInputException | Refusal e) {
            return true;
        }
    }

    private static JsonNode merged(JsonNode target, JsonNode patch) {
        if (!patch.isObject()) {
            return patch;
        }
        ObjectNode result =
                target.isObject() ? target.deepCopy() : Json.mapper().createObjectNode();
        patch.propertyStream().forEach(field -> {
            if (field.getValue().isNull()) {
                result.remove(field.getKey());
            } else {
                result.set(field.getKey(), merged(result.path(field.getKey()), field.getValue()));
            }
        });
        return result;
    }

    public static boolean areEqual(Definition first, Definition second) {
        return write(first).toString().equals(write(second).toString());
    }

    /** Whether both ask for the same optimum. */
    public static boolean areEqual(StreamDefinition first, StreamDefinition second) {
        return write(first).toString().equals(write(second).toString());
    }
}
