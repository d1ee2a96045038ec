package dev.pawl.internal.fit;

import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.data.MomentSums;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.method.choice.ColumnSurvey;
import dev.pawl.internal.path.FoldFilling;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.path.PathScale;
import dev.pawl.internal.path.SharedRows;
import dev.pawl.internal.problem.FeatureTerms;
import dev.pawl.internal.problem.Line;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a cross-validation, as its members share them. They are the data set's own, unless they must be scaled to
 * length 1, shifted, marked where cells are missing, or rid of unused columns.
 */
final class CvRows {
    private final int width;
    private final int @Nullable [] used;
    private final double[] shift;
    private final PathScale outset;
    private final Rows rows;
    private final int[] marked;

    /** A row's length depends on what fills it, so such rows can only be scaled for each fold apart. */
    private final boolean scaledLater;

    CvRows(LoadedData data, Rows signed, Settings settings) {
        width = signed.width();
        used = UsedColumns.areFew(signed, settings) && data.filled().isEmpty() ? UsedColumns.of(signed) : null;
        scaledLater = settings.unitRows() && !data.filled().isEmpty();
        Rows narrow = used == null ? signed : signed.on(used);
        Rows whole = settings.unitRows() ? narrow.unit() : narrow;
        Moments moments = MomentSums.of(whole.slices(), new double[whole.width() + 1]);
        double[] far = farMeans(whole, moments, settings);
        if (!Vectors.isZero(far)) {
            whole = whole.less(far);
            moments = MomentSums.of(whole.slices(), new double[far.length]);
        }
        outset = PathScale.of(whole, moments, settings);
        if (!(outset.steepest() > 0)) {
            throw new InputFault("no feature of " + data.source()
                    + (FeatureTerms.arePlain(settings) ? "" : " that has a penalty and may move")
                    + " varies with the target, so there is no penalty to choose; check " + Setting.TARGET);
        }
        shift = scaledLater ? new double[far.length] : far;
        marked = data.filled().stream()
                .flatMapToInt(cells -> IntStream.range(0, cells.length / 2).map(k -> cells[2 * k + 1]))
                .distinct()
                .sorted()
                .toArray();
        rows = marked.length == 0 ? whole : marked(scaledLater ? narrow : whole, data.filled());
    }

    SharedRows shared(Folds folds) {
        return new SharedRows(rows, marked, folds);
    }

    PathScale outset() {
        return outset;
    }

    /** Whether all members can read the same rows. */
    boolean canBeShared() {
        return !scaledLater;
    }

    /** The rows with the missing cells filled by the means under those weights. They are a copy if any is missing. */
    Rows filled(Rows weighted) {
        if (marked.length == 0) {
            return rows;
        }
        FoldFilling fills = FoldFilling.learn(marked, MomentSums.of(weighted.slices(), new double[rows.width() + 1]));
        int[] columns = new int[rows.width()];
        double[] values = new double[rows.width()];
        BlockBuilder builder = new BlockBuilder();
        List<Block> blocks = new ArrayList<>();
        for (Block block : rows.blocks()) {
            for (int row = 0; row < block.rows(); row++) {
                for (int k = 0, count = block.nonzeros(row, columns, values); k < count; k++) {
                    int marker = columns[k] - fills.width();
                    builder.add(
                            marker < 0 ? columns[k] : marked[marker], marker < 0 ? values[k] : fills.means()[marker]);
                }
                builder.sortRow();
                builder.endRow(block.targets()[row], block.weight(row));
            }
            blocks.add(builder.build());
        }
        Rows own = new Rows(blocks, fills.width());
        return scaledLater ? own.unit() : own;
    }

    /** A model of the shared rows, in the user's units and columns. */
    Line toUser(Line model) {
        return Line.joined(model.classes(), width, own -> {
            double[] x = model.only(own).coefficients();
            return new Line(
                    used == null ? x : Vectors.spread(x, used, width),
                    model.intercept(own) - Vectors.dot(x, shift) + shift[x.length]);
        });
    }

    /** The user's feature at a place among the shared columns. */
    int featureAt(int place) {
        return used == null ? place : used[place];
    }

    /** The place among the shared columns of one of the user's features; negative where it has none. */
    int placeOf(int feature) {
        return used == null ? feature : Arrays.binarySearch(used, feature);
    }

    /** Moves each filled cell to its feature's marker column. */
    private Rows marked(Rows filled, List<int[]> cells) {
        int[] columns = new int[filled.width()];
        double[] values = new double[filled.width()];
        BitSet missing = new BitSet();
        BlockBuilder builder = new BlockBuilder();
        List<Block> blocks = new ArrayList<>();
        for (Block block : filled.blocks()) {
            int[] own = cells.get(blocks.size());
            for (int row = 0, next = 0; row < block.rows(); row++) {
                for (missing.clear(); next < own.length && own[next] == row; next += 2) {
                    missing.set(own[next + 1]);
                }
                for (int k = 0, count = block.nonzeros(row, columns, values); k < count; k++) {
                    if (!missing.get(columns[k])) {
                        builder.add(columns[k], values[k]);
                    }
                }
                for (int j = missing.nextSetBit(0); j >= 0; j = missing.nextSetBit(j + 1)) {
                    builder.add(filled.width() + Arrays.binarySearch(marked, j), 1);
                }
                builder.endRow(block.targets()[row], block.weight(row));
            }
            blocks.add(builder.build());
        }
        return new Rows(blocks, filled.width() + marked.length);
    }

    /** With an intercept, a shift changes no coefficient, objective or error, and it keeps the digits of the sums. */
    private static double[] farMeans(Rows rows, Moments moments, Settings settings) {
        double[] rough = settings.intercept() ? ColumnSurvey.checked(moments).betterShift() : null;
        if (rough == null) {
            return new double[rows.width() + 1];
        }
        Moments exact = MomentSums.of(rows.slices(), rough);
        boolean movesTarget = Losses.of(settings).isOfResidual();
        Arrays.setAll(rough, j -> rough[j] == 0 || (j == rows.width() && !movesTarget) ? 0 : exact.mean(j));
        return rough;
    }
}
