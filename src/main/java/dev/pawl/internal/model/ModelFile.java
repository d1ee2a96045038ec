package dev.pawl.internal.model;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.pawl.api.BadInputException;
import dev.pawl.api.Loss;
import dev.pawl.api.RankedTerm;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.input.cells.ColumnRule;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.cells.Unit;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.input.text.ChunkReader;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.method.Precision;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.store.CompactTree;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.store.PackedJson;
import dev.pawl.internal.terms.Terms;
import dev.pawl.internal.terms.TermsJson;
import dev.pawl.internal.wording.InputFault;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.apache.commons.io.function.IOSupplier;

/** The model file: JSON with a version. {@code docs/commands.md} describes its fields. */
public final class ModelFile {
    /** A model that the reader of an earlier version would understand whole is still written as that. */
    private static final int VERSION = 5;

    /** The field that nobody reads, since the features' names follow from the columns. */
    private static final String DERIVED = "features";

    private ModelFile() {}

    /** The content of the file. The same fit gives the same bytes: it holds no time. */
    public static Json json(FittedModel model) {
        Provenance from = model.provenance();
        Labels labels = model.labels();
        LossFunction loss = model.function();
        boolean ruled = model.schema() instanceof Schema.Named named
                && !named.table().marks().columns().isEmpty();
        boolean later = SettingsJson.usesLater(from.settings())
                || !model.schema().offsets().isEmpty()
                || !Losses.isOriginal(loss);
        int withoutTerms = ruled ? 4 : !from.settings().standardizeLevels() ? 3 : later ? 2 : 1;
        Terms terms = Terms.of(model.schema());
        return new Json()
                .put("formatVersion", terms != null ? VERSION : withoutTerms)
                .put("loss", model.loss())
                .put("objective", model.objective())
                .put("gap", model.gap())
                .put("converged", model.converged())
                .putAll(ranking(model))
                .putAll(coefficients(model))
                .put("features", model.features())
                .put("labels", labels == null || !labels.signs() ? null : labels.names())
                .put(
                        "input",
                        input(model.schema(), model.levelWeights())
                                .putAll(terms == null ? new Json() : TermsJson.write(terms)))
                .put(
                        "provenance",
                        new Json()
                                .put("version", from.version())
                                .put("source", from.source())
                                .put("dataHash", from.dataHash())
                                .put("rows", from.rows())
                                .put("solver", from.solver())
                                .put("stopReason", from.stopReason())
                                .put("passes", from.passes())
                                .put("workers", from.workers())
                                .put("settings", SettingsJson.write(from.settings()))
                                .put("notices", model.notices()));
    }

    /** The field {@code terms} of a model that has any, the most important first. */
    public static Json ranking(FittedModel model) {
        List<Json> terms = model.terms().stream()
                .map(term -> new Json()
                        .put("kind", term.kind())
                        .put("columns", term.columns())
                        .put("importance", term.importance()))
                .toList();
        return Terms.of(model.schema()) == null ? new Json() : new Json().put("terms", terms);
    }

    private static List<RankedTerm> ranking(Fields fields) {
        return (fields.has("terms") ? fields.objects("terms") : List.<Fields>of())
                .stream()
                        .map(term ->
                                new RankedTerm(term.text("kind"), term.texts("columns"), term.number("importance")))
                        .toList();
    }

    private static Json coefficients(FittedModel model) {
        List<String> classes = model.classes();
        if (!classes.isEmpty()) {
            return new Json()
                    .put("classes", classes)
                    .put("intercept", classes.stream().map(model::intercept).toList())
                    .put(
                            "coefficients",
                            classes.stream().map(model::coefficients).toList());
        }
        Json json = new Json().put("intercept", model.intercept()).put("coefficients", model.coefficients());
        Precision precision = model.precision();
        return precision == null
                ? json
                : json.put("standardErrors", model.standardErrors())
                        .put("interceptStandardError", precision.intercept())
                        .put("degreesOfFreedom", precision.freedom() > 0 ? precision.freedom() : null);
    }

    private static Json input(Schema schema, LevelWeights levelWeights) {
        if (schema instanceof Schema.Indexed indexed) {
            return new Json().put("format", "libsvm").put("indexBase", indexed.base());
        }
        TableSchema table = ((Schema.Named) schema).table();
        List<Json> columns = table.columns().stream()
                .map(column -> column.isText()
                        ? new Json()
                                .put("name", column.name())
                                .put("levels", column.levels())
                                .put("weights", levelWeights.of(column).length == 0 ? null : levelWeights.of(column))
                        : column.width() == 0
                                ? new Json().put("name", column.name()).put("role", column.role())
                                : new Json().put("name", column.name()).put("fill", column.fill()))
                .toList();
        Json json = new Json()
                .put("format", "table")
                .put("header", table.header())
                .put("columns", columns)
                .put("target", table.target())
                .put("targetLevels", table.words())
                .put("weight", table.weight())
                .put("missing", table.missing())
                .put("na", table.marks().missing())
                .put("notNa", table.marks().present());
        List<Json> rules = table.header().stream()
                .filter(table.marks().columns()::containsKey)
                .map(name -> rule(name, table.marks().rule(name)))
                .toList();
        return rules.isEmpty() ? json : json.put("rules", rules);
    }

    private static Json rule(String column, ColumnRule rule) {
        Unit unit = rule.unit();
        Json json = new Json().put("name", column).put("holds", rule.kind()).put("na", rule.missing());
        return unit == null ? json : json.put("unit", unit.name()).put("decimalComma", unit.comma());
    }

    private static MissingMarks marks(Fields input) {
        Map<String, ColumnRule> rules = new LinkedHashMap<>();
        for (Fields rule : input.has("rules") ? input.objects("rules") : List.<Fields>of()) {
            Unit unit = rule.has("unit") ? new Unit(rule.text("unit"), rule.truth("decimalComma")) : null;
            rules.put(
                    rule.text("name"),
                    new ColumnRule(rule.choice("holds", ColumnRule.Kind.class), rule.texts("na"), unit));
        }
        return new MissingMarks(input.texts("na"), input.has("notNa") ? input.texts("notNa") : List.of(), rules);
    }

    /** Reads a file. */
    public static FittedModel read(Path file) {
        try (Input input = Input.open(file, Optional.empty())) {
            ChunkReader text = new ChunkReader(input);
            if (!text.start().isBlank() && !text.start().stripLeading().startsWith("{")) {
                throw new InputFault(
                        input.name() + " is not a Pawl model; name a file that a fit has saved, before the data");
            }
            return parse(() -> fields(text.rest()), input.name());
        }
    }

    /** The same fields as the service stores them, in a quarter of the room. */
    public static byte[] packed(FittedModel model) {
        return PackedJson.write(json(model), DERIVED);
    }

    /** Reads those, or the content of a file, which is what earlier databases have. */
    public static FittedModel unpack(byte[] bytes, String source) {
        return parse(() -> bytes[0] == '{' ? fields(new ByteArrayInputStream(bytes)) : PackedJson.read(bytes), source);
    }

    /** The fields of a file's content. */
    public static Fields fields(InputStream text) throws IOException {
        return CompactTree.read(text, "levels", DERIVED);
    }

    /** Reads the model that has those fields. */
    public static FittedModel parse(IOSupplier<Fields> content, String source) {
        Fields fields;
        try {
            fields = content.get();
        } catch (IOException e) {
            String where = e instanceof JsonProcessingException json && json.getLocation() != null
                    ? ", line " + json.getLocation().getLineNr()
                    : "";
            throw new InputFault(source + where + ": the JSON is damaged or cut short; fit the model again", e);
        }
        long version;
        try {
            version = fields.whole("formatVersion");
            if (version >= 1 && version <= VERSION) {
                return model(fields);
            }
        } catch (BadInputException e) {
            throw new InputFault(source + " is not a whole Pawl model: " + e.getMessage() + "; fit the model again", e);
        }
        throw new InputFault(source + " has format version " + version + ", and this Pawl reads up to " + VERSION
                + "; upgrade Pawl");
    }

    private static FittedModel model(Fields fields) {
        Fields from = fields.object("provenance");
        Settings settings = SettingsJson.read(from.object("settings"));
        boolean many = Losses.of(settings).hasClasses();
        List<double[]> coefficients = many ? fields.lists("coefficients") : List.of(fields.numbers("coefficients"));
        double[] intercepts = many ? fields.numbers("intercept") : new double[] {fields.number("intercept")};
        List<String> labels =
                many ? fields.texts("classes") : fields.has("labels") ? fields.texts("labels") : List.of();
        Schema schema = schema(fields.object("input"), coefficients.isEmpty() ? 0 : coefficients.get(0).length);
        if (coefficients.stream().anyMatch(ofClass -> ofClass.length != schema.width())
                || coefficients.size() != intercepts.length
                || settings.loss() != fields.choice("loss", Loss.class)
                || Losses.lacksScale(settings)
                || labels.size()
                        != (many
                                ? Math.max(2, intercepts.length)
                                : Losses.of(settings).hasLabels() ? 2 : 0)
                || (many && intercepts.length < 2)) {
            throw new InputFault("its coefficients, columns, loss and labels do not agree");
        }
        LinearModel linear = LinearModel.joined(
                intercepts.length,
                schema.width(),
                label -> new LinearModel(coefficients.get(label), intercepts[label]));
        Provenance provenance = new Provenance(
                from.text("version"),
                from.text("source"),
                from.text("dataHash"),
                from.whole("rows"),
                settings,
                from.choice("solver", Solver.class),
                from.choice("stopReason", StopReason.class),
                from.number("passes"),
                (int) from.whole("workers"),
                from.texts("notices"));
        return new FittedModel(
                linear,
                schema,
                new LevelWeights(levelWeights(fields.object("input"))),
                labels.isEmpty() ? null : new Labels(labels, !many, List.of()),
                fields.number("objective"),
                fields.has("gap") ? OptionalDouble.of(fields.number("gap")) : OptionalDouble.empty(),
                provenance,
                fields.has("standardErrors") ? precision(fields, schema) : null,
                ranking(fields));
    }

    private static Precision precision(Fields fields, Schema schema) {
        double[] errors = fields.numbersOrNulls("standardErrors");
        if (errors.length != schema.width()) {
            throw new InputFault("its coefficients and standard errors do not agree");
        }
        return new Precision(
                errors,
                fields.has("interceptStandardError") ? fields.number("interceptStandardError") : Double.NaN,
                fields.has("degreesOfFreedom") ? fields.whole("degreesOfFreedom") : 0);
    }

    private static Map<String, double[]> levelWeights(Fields input) {
        Map<String, double[]> weights = new HashMap<>();
        for (Fields column : input.has("columns") ? input.objects("columns") : List.<Fields>of()) {
            if (column.has("weights")) {
                double[] shares = column.numbers("weights");
                if (shares.length != column.texts("levels").size()) {
                    throw new InputFault("a column's levels and weights do not agree");
                }
                weights.put(column.text("name"), shares);
            }
        }
        return weights;
    }

    private static Schema schema(Fields input, int width) {
        if (input.text("format").equals("libsvm")) {
            return new Schema.Indexed(input.whole("indexBase") == 0 ? 0 : 1, width);
        }
        List<Column> columns = input.objects("columns").stream()
                .map(column -> column.has("levels")
                        ? new Column(column.text("name"), 0, column.texts("levels"))
                        : column.has("role")
                                ? new Column(
                                        column.text("name"), 0, List.of(), column.choice("role", Column.Role.class))
                                : new Column(column.text("name"), column.number("fill"), List.of()))
                .toList();
        if (columns.stream().dropWhile(column -> !column.isOffset()).anyMatch(column -> !column.isOffset())) {
            throw new InputFault("its offsets must be its last columns");
        }
        TableSchema table = new TableSchema(
                input.texts("header"),
                columns,
                input.text("target"),
                input.texts("targetLevels"),
                input.has("weight") ? input.text("weight") : null,
                input.choice("missing", ReadOptions.Missing.class),
                marks(input));
        return new Schema.Named(table, input.has("terms") ? TermsJson.read(input, table) : null);
    }
}
