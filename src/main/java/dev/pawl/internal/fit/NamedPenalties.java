package dev.pawl.internal.fit;

import dev.pawl.api.Settings;
import dev.pawl.internal.input.cells.NameIndex;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.problem.FeaturePenalties;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.terms.Term;
import dev.pawl.internal.terms.Terms;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Turns the penalty factors and bounds that name columns into those of {@link FeaturePenalties}.
 */
final class NamedPenalties {
    /** The certificate solves a system in all unpenalised coefficients with every pass. */
    private static final int MOST_FREE = 1000;

    private final Schema schema;
    private final Consumer<String> unknown;

    private NamedPenalties(Schema schema, Consumer<String> unknown) {
        this.schema = schema;
        this.unknown = unknown;
    }

    /** The settings for the solver, telling of each name that is no column. */
    static Settings resolve(Settings settings, Schema schema, int classes, Consumer<String> unknown) {
        Terms shaped = Terms.of(schema);
        int[] bounded = shaped == null ? new int[0] : shaped.bounded();
        if (FeaturePenalties.arePlain(settings) && bounded.length == 0) {
            return settings;
        }
        NamedPenalties names = new NamedPenalties(schema, unknown);
        if (shaped != null) {
            names.checkBounds(settings, shaped);
        }
        Map<String, Double> lower = names.byFeature(Setting.LOWER, settings.lower());
        Arrays.stream(bounded).forEach(feature -> lower.put(FeaturePenalties.key(feature), 0.0));
        Settings resolved = settings.toBuilder()
                .penaltyFactor(names.byFeature(Setting.PENALTY_FACTOR, settings.penaltyFactor()))
                .lower(lower)
                .upper(names.byFeature(Setting.UPPER, settings.upper()))
                .build();
        FeaturePenalties terms = FeaturePenalties.of(resolved, schema.width());
        for (int j = 0; j < terms.box().lower().length; j++) {
            if (terms.box().lower()[j] > terms.box().upper()[j]) {
                throw new InputFault("the lower bound of "
                        + Words.quoted(schema.featureNames().apply(j)) + " is above its upper one; correct "
                        + Setting.LOWER + " or " + Setting.UPPER);
            }
        }
        if ((long) terms.free().length * classes > MOST_FREE) {
            throw new InputFault(Setting.PENALTY_FACTOR + " frees more than the limit of " + MOST_FREE
                    + " coefficients; give them a small factor in place of 0");
        }
        return resolved;
    }

    /** The coefficients of a curve or a pair are those of its basis, and bounds on them would mean nothing. */
    private void checkBounds(Settings settings, Terms terms) {
        int firstCoded = terms.first(
                (int) terms.list().stream().filter(Term.Plain.class::isInstance).count());
        if ((settings.nonnegative() && firstCoded < terms.width())
                || Stream.concat(settings.lower().keySet().stream(), settings.upper().keySet().stream())
                        .flatMapToInt(name -> name.equals(Settings.ALL_COLUMNS)
                                ? IntStream.of(terms.width() - 1)
                                : Arrays.stream(features(name)))
                        .anyMatch(feature -> feature >= firstCoded)) {
            throw new InputFault(
                    "a curve or a pair has no coefficient to bound; bound only lines and levels, by name, and"
                            + " shape a curve with " + Setting.INCREASING + " or " + Setting.DECREASING);
        }
    }

    /** What names a level goes before what names its column. */
    private Map<String, Double> byFeature(Setting setting, Map<String, Double> given) {
        Map<String, Double> values = new HashMap<>();
        given.forEach((name, value) -> {
            int[] features = name.equals(Settings.ALL_COLUMNS) ? new int[0] : features(name);
            if (name.equals(Settings.ALL_COLUMNS)) {
                values.put(name, value);
            } else if (features.length == 0) {
                unknown.accept(setting + " names " + Words.quoted(name) + ", which is no feature; "
                        + (schema instanceof Schema.Indexed indexed
                                ? "they have the indices " + indexed.base() + " to "
                                        + (indexed.base() + indexed.width() - 1)
                                : "they are " + Words.listed(schema.features())));
            }
            for (int feature : features) {
                values.merge(
                        FeaturePenalties.key(feature),
                        value,
                        (earlier, later) -> features.length == 1 ? later : earlier);
            }
        });

        return values;
    }

    private int[] features(String name) {
        long number = name.matches("\\d{1,9}") ? Long.parseLong(name) : -1;
        if (schema instanceof Schema.Indexed indexed) {
            return number >= indexed.base() && number < indexed.base() + indexed.width()
                    ? new int[] {(int) number - indexed.base()}
                    : new int[0];
        }
        TableSchema table = ((Schema.Named) schema).table();
        int place = new NameIndex(table.header()).find(name);
        String wanted = place >= 0
                ? table.header().get(place)
                : number >= 1 && number <= table.header().size()
                        ? table.header().get((int) number - 1)
                        : null;
        Terms terms = Terms.of(schema);
        if (terms != null && wanted != null) {
            return terms.groups().stream()
                    .filter(group -> group.term().variables().stream()
                            .allMatch(of -> of.column().equals(wanted)))
                    .flatMapToInt(group -> IntStream.range(group.from(), group.to()))
                    .toArray();
        }
        int first = 0;
        for (Column column : table.columns()) {
            int count = column.width();
            if (column.name().equals(wanted)) {
                return IntStream.range(first, first + count).toArray();
            }
            first += count;
        }
        return IntStream.of(schema.features().indexOf(name)).filter(j -> j >= 0).toArray();
    }
}
