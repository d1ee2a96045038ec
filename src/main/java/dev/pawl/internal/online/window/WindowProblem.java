package dev.pawl.internal.online.window;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.fit.HuberScale;
import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.schema.Census;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.SchemaBuilder;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.model.TargetTally;
import dev.pawl.internal.online.intake.Conventions;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.plan.Plan;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A window as a data set: its schema comes from its own rows, by the same rules as a file's. */
public final class WindowProblem {
    private final StreamDefinition goal;
    private final Collection<Segment> segments;
    private final long lastRow;
    private final Decay decay;
    private final ModelOrigin origin;
    private final Settings settings;
    private final Settings resolved;

    /** The labels that segments are encoded with, where those cannot change from one window to the next. */
    private final @Nullable Labels lasting;

    private final List<String> notices = new ArrayList<>();
    private final Schema schema;

    public WindowProblem(
            StreamDefinition goal, Decay decay, WindowRows window, Conventions conventions, Tuning tuning) {
        this.decay = decay;
        this.goal = goal;
        this.segments = window.segments();
        this.lastRow = window.lastRow();
        Labels both = conventions.bothLabels(goal.settings()).orElse(null);
        this.lasting = goal.settings().classWeight().isEmpty() ? both : null;
        this.schema = Boolean.TRUE.equals(conventions.named()) ? encodeTable(conventions) : encodeIndexed();
        boolean passing = Losses.of(goal.settings()).hasLabels() && lasting == null;
        this.origin = new ModelOrigin(
                "rows " + goal.firstRow(lastRow) + " to " + lastRow, "", schema, passing ? ownLabels(both) : lasting);
        this.settings = Losses.lacksScale(goal.settings())
                ? HuberScale.filled(goal.settings(), rows(), origin, tuning, notices)
                : goal.settings();
        this.resolved = origin.resolved(settings, notices::add);
    }

    /** Classes come and go with the window's rows, and so do balanced weights. */
    private Labels ownLabels(@Nullable Labels both) {
        TargetTally tally = new TargetTally(goal.settings());
        segments.forEach(segment -> tally.add(segment.block(decay, lastRow)));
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
        Rows encoded = new Rows(
                segments.stream().map(segment -> segment.block(fading, lastRow)).toList(), schema.width());
        return lasting == null ? origin.learnt(encoded, goal.settings()) : encoded;
    }

    /** The sum of the segments' statistics, where the Gram solver will run and the sums have kept their digits. */
    public @Nullable SufficientStatistics statistics() {
        if (goal.settings().unitRows()
                || goal.settings().standardErrors()
                || !Plan.beginsWithStatistics(goal.settings(), schema.width())) {
            return null;
        }
        SufficientStatistics sum = segments.stream()
                .map(segment -> segment.statistics(schema.width(), decay, lastRow))
                .reduce(SufficientStatistics::plus)
                .orElseThrow();
        return sum.isAccurate() ? sum : null;
    }

    private Schema encodeIndexed() {
        Schema.Indexed indexed = IndexedChunk.schemaOf(
                segments.stream().map(segment -> (IndexedChunk) segment.chunk()).toList());
        segments.forEach(segment -> segment.encode(
                Arrays.asList(indexed, lasting),
                chunk -> signed(((IndexedChunk) chunk).inBase(indexed.base(), indexed.width()), List.of())));
        return indexed;
    }

    private Schema encodeTable(Conventions conventions) {
        Roles roles = conventions.roles(goal.columns());
        Census census = new Census();
        segments.forEach(segment -> census.add(segment.census(roles)));
        TableSchema found = findSchema(census, roles);
        if (decay.fades() && census.fills(found)) {
            Census decayed = new Census();
            segments.forEach(segment -> decayed.add(segment.decayedCensus(roles, decay, lastRow)));
            found = found.filledFrom(decayed);
        }
        // The labels are the stream's, since a window may hold only one of them.
        TableSchema table = new TableSchema(
                found.header(),
                found.columns(),
                found.target(),
                conventions.words(),
                found.weight(),
                found.missing(),
                found.marks());
        // The means change with every window, and matter only to a segment that has a missing number.
        TableSchema withoutMeans = table.filledFrom(new Census());
        Encoder encoder = new Encoder(table, Encoder.Purpose.SCORE);
        for (Segment segment : segments) {
            segment.encode(
                    Arrays.asList(segment.census(roles).fills(table) ? table : withoutMeans, lasting),
                    chunk -> signed(encoder.encode((Cells) chunk), table.words()));
        }
        return new Schema.Named(table);
    }

    /**
     * Where a file would be refused for a column, the rows are taken already. Stray words among numbers count as
     * missing; otherwise the column becomes levels, or is left out.
     */
    private TableSchema findSchema(Census census, Roles roles) {
        notices.clear();
        SchemaBuilder builder = new SchemaBuilder(census, roles, notices);
        if (builder.needsLook()) {
            segments.forEach(segment -> builder.look((Cells) segment.chunk()));
        }
        try {
            return builder.build();
        } catch (Place.Fault fault) {
            String column = fault.place().column();
            long stray = census.dropWords(column);
            if (stray > 0) {
                TableSchema numeric = findSchema(census, roles);
                notices.add("counted " + Words.count(stray, "word") + " among the numbers of " + Words.quoted(column)
                        + " as missing");
                return numeric;
            }
            Set<String> text = new HashSet<>(roles.text());
            Set<String> ignored = new HashSet<>(roles.ignored());
            if (!text.add(column) && !ignored.add(column)) {
                throw fault;
            }
            TableSchema found = findSchema(
                    census,
                    new Roles(
                            roles.target(),
                            roles.weight(),
                            ignored,
                            text,
                            roles.unnamed(),
                            roles.missing(),
                            roles.marks(),
                            roles.offsets()));
            if (ignored.size() > roles.ignored().size()) {
                notices.add("left out the column " + Words.quoted(column) + ": it has more levels than the limit of "
                        + Limits.FEATURES + " features");
            }
            return found;
        }
    }

    private Block signed(Block block, List<String> words) {
        return lasting != null
                ? lasting.signed(block, words)
                : Losses.of(goal.settings()).isOfResidual() ? block.withoutOffsets() : block;
    }
}
