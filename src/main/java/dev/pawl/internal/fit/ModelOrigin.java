package dev.pawl.internal.fit;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.input.cells.TargetLandmarks;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.method.Solution;
import dev.pawl.internal.method.printed.PrintedMethods;
import dev.pawl.internal.model.Explainer;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.model.LevelWeights;
import dev.pawl.internal.model.Provenance;
import dev.pawl.internal.model.TargetTally;
import dev.pawl.internal.problem.Standardising;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.store.Resources;
import dev.pawl.internal.terms.Observations;
import dev.pawl.internal.terms.TermSource;
import dev.pawl.internal.terms.Terms;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The data behind a fit, as far as its model must remember it.
 *
 * @param sample where there are terms, the rows on which they are ranked
 */
public record ModelOrigin(
        String source, String hash, Schema schema, @Nullable Labels labels, @Nullable Observations sample) {
    /** A level is rare with no more than the weight of this many rows, and this many such levels are worth a notice. */
    private static final double RARE_ROWS = 5.5;

    private static final int MANY_RARE = 100;

    /** That of a model without terms. */
    public ModelOrigin(String source, String hash, Schema schema, @Nullable Labels labels) {
        this(source, hash, schema, labels, null);
    }

    /** The same data under some terms of that source. */
    public ModelOrigin under(Terms terms, TermSource from) {
        return new ModelOrigin(source, hash, terms.schema(from.table()), labels, from.sample());
    }

    /** The origin of a fit of that data. It finds the labels, and refuses a target that does not suit the loss. */
    public static ModelOrigin of(LoadedData data, Settings settings) {
        TargetTally tally = new TargetTally(settings);
        data.numeric().blocks().forEach(tally::add);
        ModelOrigin origin = of(data.source(), data.hash(), data.schema(), tally, data.landmarks(), settings);
        Terms terms = Terms.of(data.schema());
        return terms == null || data.terms() == null ? origin : origin.under(terms, data.terms());
    }

    /** The same, from what was seen of the targets. */
    public static ModelOrigin of(
            String source,
            String hash,
            Schema schema,
            TargetTally tally,
            TargetLandmarks landmarks,
            Settings settings) {
        List<Column.Role> roles = schema.offsets().stream().map(Column::role).toList();
        checkOffsets(settings, roles.contains(Column.Role.OFFSET), roles.contains(Column.Role.EXPOSURE));
        if (Losses.of(settings).hasLabels()) {
            return new ModelOrigin(
                    source,
                    hash,
                    schema,
                    tally.weighted(tally.labels(schema.words(), source), schema.words(), ModelOrigin::refuse));
        }
        if (schema instanceof Schema.Named named && !schema.words().isEmpty()) {
            throw new InputFault("the target of " + source + ", "
                    + Words.quoted(named.table().target()) + ", holds words: " + Words.listed(schema.words()) + "; add "
                    + Setting.LOSS.as("logistic") + " for two labels or " + Setting.LOSS.as("multinomial")
                    + " for more, or name a column of numbers with " + Setting.TARGET);
        }
        landmarks.check(Losses.of(settings));
        tally.check(source);
        return new ModelOrigin(source, hash, schema, null);
    }

    /** Refuses an offset or an exposure that the settings cannot honour. */
    public static void checkOffsets(Settings settings, boolean offset, boolean exposure) {
        LossFunction loss = Losses.of(settings);
        if (exposure && !loss.hasLogLink()) {
            refuse(Setting.EXPOSURE + " needs a log link; add, for one, " + Setting.LOSS.as("poisson") + ", or use "
                    + Setting.OFFSET);
        }
        if (offset && loss.hasClasses()) {
            refuse("one offset for all classes would cancel out; leave out " + Setting.OFFSET);
        }
        if ((offset || exposure) && (settings.unitRows() || PrintedMethods.isPrinted(settings))) {
            refuse("neither the printed methods nor rows of length 1 take an offset; leave out "
                    + (settings.unitRows()
                            ? Setting.UNIT_ROWS
                            : Setting.PAPER + ", and use " + Setting.SOLVER.as("svrg-sd")));
        }
    }

    /** Refuses settings that terms cannot honour. */
    public static void checkTerms(Settings settings) {
        if (!settings.intercept() || settings.unitRows()) {
            refuse("a model of terms has an intercept, and takes its rows as they are; leave out "
                    + (settings.unitRows() ? Setting.UNIT_ROWS : Setting.INTERCEPT.as(false)));
        }
    }

    private static void refuse(String message) {
        throw new InputFault(message);
    }

    /** The margins of a row. */
    public int classes() {
        return labels == null || labels.signs() ? 1 : labels.names().size();
    }

    /** The settings as the engine takes them, with features by their places. */
    public Settings resolved(Settings settings) {
        return resolved(settings, ModelOrigin::refuse);
    }

    /** The same, which only tells of a name that is no column. */
    public Settings resolved(Settings settings, Consumer<String> unknown) {
        if (Terms.of(schema) != null) {
            checkTerms(settings);
        }
        Settings resolved = NamedPenalties.resolve(settings, schema, classes(), unknown);
        return Standardising.withUnits(resolved, schema.units(settings.standardizeLevels()));
    }

    /**
     * The rows as the engine takes them: with labels as ±1 or by their places, with the class weights, and under a loss
     * of the residual without offsets.
     */
    public Rows learnt(Rows rows, Settings settings) {
        Labels known = labels;
        boolean residual = Losses.of(settings).isOfResidual();
        return new Rows(
                rows.blocks().stream()
                        .map(block -> known != null
                                ? known.learnt(block, schema.words())
                                : residual ? block.withoutOffsets() : block)
                        .toList(),
                rows.width());
    }

    /** The model of a solution, with those notices before the solver's own. */
    public FittedModel model(Solution solution, Settings settings, List<String> earlier) {
        List<String> notices = new ArrayList<>(earlier);
        notices.addAll(solution.notices());
        levelsNotice(solution, settings).ifPresent(notices::add);
        Terms terms = Terms.of(schema);
        if (terms != null && settings.l1() + settings.l2() == 0 && terms.width() > 0) {
            notices.add(
                    "without a penalty nothing keeps the terms smooth; give " + Setting.L2 + ", or let cv choose it");
        }
        // A term has features for values that no row has.
        int[] constant = IntStream.range(0, terms == null ? schema.width() : 0)
                .filter(j -> solution.spreads()[j] == 0 && solution.linear().coefficients()[j * classes()] == 0)
                .toArray();
        if (constant.length > 0) {
            List<String> some = Arrays.stream(constant)
                    .limit(5)
                    .mapToObj(schema.featureNames())
                    .toList();
            notices.add(Words.count(constant.length, "feature")
                    + (constant.length == 1 ? " is constant and gets" : " are constant and get")
                    + " the coefficient 0: " + Words.listed(some) + (constant.length > some.size() ? " and more" : ""));
        }
        if (solution.features().unbounded().length > 0) {
            List<String> names = Arrays.stream(solution.features().unbounded())
                    .mapToObj(schema.featureNames())
                    .toList();
            notices.add((Losses.of(settings).hasLogLink()
                            ? "some rows with a target of 0 can be told from all others"
                            : "the rows are partly separable")
                    + ", so there is no finite optimum for the coefficient of " + Words.listed(names)
                    + "; add a penalty, such as " + Setting.L2.as("1e-4"));
        }
        String name = source.substring(source.lastIndexOf('/') + 1);
        return new FittedModel(
                solution.linear(),
                schema,
                new LevelWeights(
                        schema instanceof Schema.Named named && terms == null
                                ? named.table().levelWeights(solution.features().means())
                                : Map.of()),
                labels,
                solution.objective(),
                solution.gap(),
                new Provenance(
                        Resources.version(),
                        name,
                        hash,
                        solution.rows(),
                        settings,
                        solution.solver(),
                        solution.reason(),
                        solution.passes(),
                        solution.workers(),
                        List.copyOf(notices)),
                solution.features().precision(),
                terms == null || sample == null ? List.of() : Explainer.ranked(terms, solution.linear(), sample));
    }

    private Optional<String> levelsNotice(Solution solution, Settings settings) {
        if (!settings.standardize() || settings.l1() + settings.l2() == 0) {
            return Optional.empty();
        } else if (!settings.standardizeLevels()) {
            return Optional.of("features by index are no levels, so all of them were standardised; "
                            + Setting.STANDARDIZE.as(false) + " leaves all as they are")
                    .filter(notice -> schema instanceof Schema.Indexed);
        }
        double[] shares = solution.features().means();
        long rare = schema.levels().stream()
                .filter(j -> shares[j] > 0 && shares[j] * (double) solution.rows() < RARE_ROWS)
                .count();
        return Optional.of(Words.count(rare, "level")
                        + " have five rows or fewer, and standardising all but frees them of the penalty; "
                        + Setting.STANDARDIZE_LEVELS.as(false) + " is likely to predict better, and to finish sooner")
                .filter(notice -> rare >= MANY_RARE);
    }
}
