package dev.pawl.internal.fit;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.path.FoldFilling;
import dev.pawl.internal.path.PathScale;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.FeaturePenalties;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.shard.Gatherer;
import dev.pawl.internal.shard.survey.MeasureColumns;
import dev.pawl.internal.wording.InputFault;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the folds of a cross-validation share. Their rows are the data set's own, unless those must be scaled to
 * length 1, shifted, marked where cells are missing, or rid of unused columns.
 */
public final class CvRows {
    private final CvSite site;
    private final Settings settings;
    private final int @Nullable [] used;
    private final double[] shift;
    private final PathScale scale;

    private final RowView shared;
    /** A row's length depends on what fills it, so such rows can only be scaled for each fold apart. */
    private final boolean scaledLater;

    CvRows(CvSite site, Settings settings) {
        this.site = site;
        this.settings = settings;
        used = site.used();
        int[] marked = site.marked();
        scaledLater = settings.unitRows() && marked.length > 0;
        double[] none = new double[width() + 1];
        Gatherer rows = site.on(RowView.shared(settings.unitRows(), new double[0], new int[0]));
        Moments moments = rows.gather(new MeasureColumns(false, none));
        double[] far = farMeans(rows, moments);
        if (!Vectors.isZero(far)) {
            rows = site.on(RowView.shared(settings.unitRows(), far, new int[0]));
            moments = rows.gather(new MeasureColumns(false, none));
        }
        scale = PathScale.of(rows, moments, settings, site.tuning());

        if (!(scale.steepest() > 0)) {
            throw new InputFault("no feature of " + site.origin().source()
                    + (FeaturePenalties.arePlain(settings) ? "" : " that has a penalty and may move")
                    + " varies with the target, so there is no penalty to choose; check " + Setting.TARGET);
        }
        shift = scaledLater ? none : far;
        shared = RowView.shared(
                settings.unitRows() && !scaledLater, Vectors.isZero(shift) ? new double[0] : shift, marked);
    }

    /** The rows that all folds read. */
    public RowView shared() {
        return shared;
    }

    /** The settings as the engine takes them. */
    public Settings settings() {
        return settings;
    }

    /** The features of the shared rows. */
    int width() {
        return used == null ? site.origin().schema().width() : used.length;
    }

    PathScale scale() {
        return scale;
    }

    /** Whether all folds can read the same rows. */
    boolean canBeShared() {
        return !scaledLater;
    }

    /** The rows with the missing cells filled by the means of the parts with those shares. */
    RowView filled(double[] learnt) {
        if (shared.marked().length == 0) {
            return shared;
        }
        Moments moments = site.on(shared.weighted(learnt))
                .gather(new MeasureColumns(false, new double[width() + shared.marked().length + 1]));
        return shared.filled(FoldFilling.learn(shared.marked(), moments).means(), scaledLater);
    }

    /** A model of the shared rows, in the user's units and columns. */
    LinearModel toUser(LinearModel model) {
        int width = site.origin().schema().width();
        return LinearModel.joined(model.classes(), width, label -> {
            double[] x = model.only(label).coefficients();
            return new LinearModel(
                    used == null ? x : Vectors.spread(x, used, width),
                    model.intercept(label) - Vectors.dot(x, shift) + shift[x.length]);
        });
    }

    /** For each text column, the place of its first level among the shared columns, and that after its last. */
    List<int[]> levelRanges() {
        if (!(site.origin().schema() instanceof Schema.Named named) || named.terms() != null) {
            return List.of();
        }
        int[] firsts = Arrays.stream(named.table().firstFeatures())
                .map(this::placeOf)
                .map(place -> place < 0 ? ~place : place)
                .toArray();
        return IntStream.range(0, firsts.length - 1)
                .filter(c -> named.table().columns().get(c).isText())
                .mapToObj(c -> new int[] {firsts[c], firsts[c + 1]})
                .toList();
    }

    /** The user's coefficient at a place among those of the shared columns. */
    int coefficientAt(int place) {
        int classes = scale.classes();
        return used == null ? place : used[place / classes] * classes + place % classes;
    }

    /** The reverse; negative where the feature is not among the shared columns. */
    int coefficientOf(int coefficient) {
        int classes = scale.classes();
        return placeOf(coefficient / classes) * classes + coefficient % classes;
    }

    /** The place among the shared columns of one of the user's features; negative where it has none. */
    private int placeOf(int feature) {
        return used == null ? feature : Arrays.binarySearch(used, feature);
    }

    /** With an intercept, a shift changes no coefficient, objective or error, and it keeps the digits of the sums. */
    private double[] farMeans(Gatherer rows, Moments moments) {
        double[] rough = settings.intercept() ? Columns.checked(moments).betterShift() : null;
        if (rough == null) {
            return new double[width() + 1];
        }
        Moments exact = rows.gather(new MeasureColumns(false, rough));
        boolean movesTarget = Losses.of(settings).isOfResidual();
        Arrays.setAll(rough, j -> rough[j] == 0 || (j == width() && !movesTarget) ? 0 : exact.mean(j));
        return rough;
    }
}
