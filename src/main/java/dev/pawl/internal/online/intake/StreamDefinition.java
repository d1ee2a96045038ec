package dev.pawl.internal.online.intake;

import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.api.Window;
import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.TermRoles;
import dev.pawl.internal.plan.SettingChecks;
import dev.pawl.internal.setting.Group;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What is learnt from a stream: the problem, the window, and the roles of a table's columns.
 *
 * @param id the column that names a row, and is no feature
 * @param tune where the stream chooses what the settings and the window leave out
 * @param revision how often the definition has been changed
 * @param earliestRow the rows before it had left the window at the last change, so no wider one can have them
 */
public record StreamDefinition(
        Settings settings,
        Window window,
        ReadOptions columns,
        @Nullable String id,
        @Nullable Tune tune,
        long revision,
        long earliestRow) {
    /** The share of l1 in the penalty that is chosen, and whether the settings' own l1 and l2 stand instead. */
    public record Tune(double l1Ratio, boolean keepsL1, boolean keepsL2) {
        /** Whether some of the penalty is left to choose. */
        public boolean choosesPenalty() {
            return (!keepsL1 && l1Ratio > 0) || (!keepsL2 && l1Ratio < 1);
        }
    }

    /** A first definition. */
    public StreamDefinition(Settings settings, Window window, ReadOptions columns, @Nullable Tune tune) {
        this(settings, window, columns, null, tune, 0, 1);
        SettingChecks.check(
                tune != null && tune.choosesPenalty()
                        ? settings.toBuilder().l2(1).build()
                        : settings);
        if (hasTerms()) {
            ModelOrigin.checkTerms(settings);
        }
        if (byTime() && columns.time().isEmpty()) {
            throw new InputFault(
                    "a window or a half-life by time goes by the rows' own; name their column with " + Setting.TIME);
        }
    }

    /** Whether the model has more than plain numbers and levels. */
    public boolean hasTerms() {
        Schema.Named like = TermRoles.like(columns);
        return (like != null && like.terms() != null)
                || Group.settings(Group.TERMS).stream()
                        .anyMatch(setting -> setting.in(columns) instanceof List<?> named && !named.isEmpty());
    }

    /** Whether the window or its half-life goes by the rows' time. */
    public boolean byTime() {
        return window.span().isPresent() || window.halfLifeSpan().isPresent();
    }

    /** Which rows of a chunk are in the window, once the stream has that last row and that clock. */
    public IntPredicate holds(NumberedChunk rows, long lastRow, Clock clock) {
        long first = firstRow(lastRow);
        double cutoff = clock.cutoff(window);
        return row -> rows.number(row) >= first && (window.span().isEmpty() || rows.times()[row] > cutoff);
    }

    /** No row before this one is in the window that ends at that row. */
    public long firstRow(long lastRow) {
        return Math.max(earliestRow, lastRow - window.rows().orElse(Long.MAX_VALUE) + 1);
    }

    /** The same definition as that revision. */
    public StreamDefinition revised(long number, long earliest) {
        return new StreamDefinition(settings, window, columns, id, tune, number, earliest);
    }

    /** The same with that column of ids. */
    public StreamDefinition withId(@Nullable String column) {
        return new StreamDefinition(settings, window, columns, column, tune, revision, earliestRow);
    }

    /** How text is to be read. An id stays as it is written. */
    public ReadOptions reading() {
        return id == null
                ? columns
                : columns.toBuilder()
                        .verbatim(Stream.concat(columns.verbatim().stream(), Stream.of(id))
                                .toList())
                        .build();
    }
}
