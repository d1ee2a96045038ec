package dev.pawl.internal.online.window;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.fit.HuberScale;
import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.TermRoles;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.model.TargetTally;
import dev.pawl.internal.online.intake.Clock;
import dev.pawl.internal.online.intake.Conventions;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.plan.Plan;
import dev.pawl.internal.problem.FeaturePenalties;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.terms.TermSource;
import dev.pawl.internal.terms.Terms;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A window as a data set, with the settings that its rows complete. */
public final class WindowProblem {
    private final StreamDefinition goal;
    private final Collection<Segment> segments;
    private final WindowRows window;
    private final Decay decay;
    private final ModelOrigin origin;
    private final Settings settings;
    private final Settings resolved;

    /** The labels that segments are encoded with, where those cannot change from one window to the next. */
    private final @Nullable Labels lasting;

    private final List<String> notices = new ArrayList<>();
    private final Schema schema;
    private final Features features;

    /** Where there are terms, the rows of each segment under them. */
    private final List<Block> ofTerms = new ArrayList<>();

    public WindowProblem(
            StreamDefinition goal, Decay decay, WindowRows window, Conventions conventions, Tuning tuning) {
        this.decay = decay;
        this.goal = goal;
        this.segments = window.segments();
        this.window = window;
        Labels both = conventions.bothLabels(goal.settings()).orElse(null);
        this.lasting = goal.settings().classWeight().isEmpty() ? both : null;
        boolean table = Boolean.TRUE.equals(conventions.named());
        TermRoles wanted =
                table && goal.hasTerms() ? TermRoles.of(conventions.header(), goal.columns()) : TermRoles.NONE;
        Features encoded = table ? encodeTable(conventions, wanted) : encodeIndexed();
        this.schema = encoded.schema();
        boolean passing = Losses.of(goal.settings()).hasLabels() && lasting == null;
        ModelOrigin plain = new ModelOrigin(
                "rows " + window.firstRow() + " to " + window.lastRow(),
                "",
                schema,
                passing ? ownLabels(both) : lasting);
        this.origin = goal.hasTerms() ? underTerms(plain, wanted) : plain;
        this.features =
                goal.hasTerms() ? new Features(origin.schema(), origin.labels()) : encoded.with(origin.labels());
        this.settings = Losses.lacksScale(goal.settings())
                ? HuberScale.filled(goal.settings(), rows(), origin, tuning, notices)
                : goal.settings();
        this.resolved = features.spread(origin.resolved(settings, notices::add));
    }

    /** Classes come and go with the window's rows, and so do balanced weights. */
    private Labels ownLabels(@Nullable Labels both) {
        TargetTally tally = new TargetTally(goal.settings());
        blocks(decay).forEach(tally::add);
        return tally.weighted(
                both != null ? both : tally.labels(schema.words(), "the window"), schema.words(), notices::add);
    }

    /**
     * Refuses a window whose intercept would grow for ever, as all its rows with weight have one label, or a count of
     * 0.
     */
    public void checkTargets() {
        LossFunction loss = Losses.of(settings);
        if (loss.isOfResidual() || loss.hasClasses() || !settings.intercept()) {
            return;
        }
        double only = Double.NaN;
        for (Block block : rows(Decay.NONE).blocks()) {
            for (int row = 0; row < block.rows(); row++) {
                if (block.weight(row) > 0 && block.targets()[row] != only && !Double.isNaN(only)) {
                    return;
                }
                only = block.weight(row) > 0 ? block.targets()[row] : only;
            }
        }
        Labels labels = origin.labels();
        if (!Double.isNaN(only) && (labels != null || only == 0 || (only == 1 && !loss.hasLogLink()))) {
            throw new NoOptimum(
                    "every row of the window has the "
                            + (labels == null
                                    ? "target " + Words.number(only)
                                    : "label " + Words.quoted(labels.names().get(labels.placeOf(only))))
                            + ", so there is no finite optimum; a new version follows once others have come, which a wider window would hold more surely");
        }
    }

    public WindowRows window() {
        return window;
    }

    /** Whether the window is as long as it will get, or nearly so where it goes by time. */
    public boolean isFull() {
        double oldest = segments.stream().mapToDouble(Segment::oldest).min().orElseThrow();
        return window.lastRow() >= goal.window().rows().orElse(Long.MAX_VALUE)
                || window.end(new Decay(1, true)) - oldest
                        >= 0.9 * Clock.seconds(goal.window().span());
    }

    public Features features() {
        return features;
    }

    public ModelOrigin origin() {
        return origin;
    }

    /** The definition's settings, with what they leave to the rows. */
    public Settings settings() {
        return settings;
    }

    /** The same as the engine takes them. */
    public Settings resolved() {
        return resolved;
    }

    public List<String> notices() {
        return notices;
    }

    public Decay decay() {
        return decay;
    }

    public Rows rows() {
        return rows(decay);
    }

    /** The rows as they would weigh under any decay. */
    public Rows rows(Decay fading) {
        Rows encoded = new Rows(blocks(fading), features.width());
        return lasting == null ? origin.learnt(encoded, goal.settings()) : encoded;
    }

    private List<Block> blocks(Decay fading) {
        double end = window.end(fading);
        List<Block> plain =
                segments.stream().map(segment -> segment.block(fading, end)).toList();
        return ofTerms.isEmpty()
                ? plain
                : IntStream.range(0, plain.size())
                        .mapToObj(b -> ofTerms.get(b)
                                .with(plain.get(b).targets(), plain.get(b).weights()))
                        .toList();
    }

    /** The sum of the segments' statistics, where the Gram solver will run and the sums have kept their digits. */
    public @Nullable SufficientStatistics statistics() {
        if (goal.hasTerms()
                || goal.settings().unitRows()
                || goal.settings().standardErrors()
                || !Plan.beginsWithStatistics(goal.settings(), features.width())) {
            return null;
        }
        double end = window.end(decay);
        SufficientStatistics sum = segments.stream()
                .map(segment -> segment.statistics(features.width(), decay, end))
                .reduce(SufficientStatistics::plus)
                .orElseThrow();
        return sum.isAccurate() ? sum : null;
    }

    private Features encodeIndexed() {
        Schema.Indexed indexed = IndexedChunk.schemaOf(
                segments.stream().map(segment -> (IndexedChunk) segment.chunk()).toList());
        Targets targets = targets(List.of());
        segments.forEach(segment -> segment.encode(
                List.of(indexed, targets),
                (chunk, listener) -> targets.apply(((IndexedChunk) chunk).inBase(indexed.base(), indexed.width()))));
        return new Features(indexed, null, new int[0], indexed.width(), indexed);
    }

    private Features encodeTable(Conventions conventions, TermRoles terms) {
        Settings given = goal.settings();
        Roles roles = conventions.roles(goal);
        // The labels are the stream's, since a window may hold only one of them.
        WindowTable.Survey survey = window.table()
                .survey(
                        goal.hasTerms() || goal.columns().like().isPresent()
                                ? roles.forTerms(conventions.header(), goal.columns())
                                : roles,
                        terms,
                        conventions.words(),
                        decay,
                        notices);
        return window.table()
                .encode(
                        survey,
                        FeaturePenalties.arePlain(given)
                                && !given.standardErrors()
                                && !Losses.lacksScale(given)
                                && !goal.hasTerms(),
                        targets(conventions.words()));
    }

    /** Knots and words are the window's own, as its levels and means are, so its rows are put under them afresh. */
    private ModelOrigin underTerms(ModelOrigin plain, TermRoles wanted) {
        Rows rows = new Rows(blocks(decay), schema.width());
        List<int[]> filled = segments.stream().map(Segment::filled).toList();
        TermSource source = TermSource.ofWindow(((Schema.Named) schema).table(), wanted, rows, filled, notices);
        Terms terms = source.given(fault -> notices.add("left out a term for now: " + InputFault.template(fault)));
        ofTerms.addAll(source.observer().encode(terms, rows, filled).blocks());
        return plain.under(terms, source);
    }

    private Targets targets(List<String> words) {
        return new Targets(lasting, words, Losses.of(goal.settings()).isOfResidual());
    }

    /** Gives rows the targets that the solver takes. */
    private record Targets(@Nullable Labels lasting, List<String> words, boolean ofResidual)
            implements UnaryOperator<Block> {
        @Override
        public Block apply(Block block) {
            return lasting != null ? lasting.signed(block, words) : ofResidual ? block.withoutOffsets() : block;
        }
    }
}
