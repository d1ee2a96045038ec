package dev.pawl.internal.shard.pass;

import dev.pawl.internal.data.DenseBlock;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.data.gram.GramSums;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.ManyKernels;
import dev.pawl.internal.problem.FrameSums;
import dev.pawl.internal.problem.Subframe;
import java.util.Arrays;

/** Collects {@link FrameSums} slice by slice. */
final class FrameSummer {
    private final Subframe frame;
    private final int size;
    private final int classes;
    private final int[] places;
    private final int[] columns;
    private final double[] values;
    private final double[] largest;
    private final double[] factors = new double[Slice.MAX_ROWS];
    private final DenseBlock rows;

    /**
     * One Gram matrix for each class, and one of the rows times each class's probability for what lies between them.
     */
    private final GramSums[] ofClasses;

    private final DenseBlock spread;
    private final GramSums between;
    private double mostRoom;

    FrameSummer(Subframe frame, int width) {
        this.frame = frame;
        size = frame.width();
        classes = frame.classes();
        places = new int[width];
        Arrays.fill(places, -1);
        for (int k = 0; k < frame.columns().length; k++) {
            places[frame.columns()[k]] = k;
            if (frame.markers()[k] >= 0) {
                places[frame.markers()[k]] = k;
            }
        }
        columns = new int[width];
        values = new double[width];
        largest = new double[size];
        rows = block(size);
        spread = block(classes > 1 ? size * classes : 0);
        between = new GramSums(spread.width(), false);
        ofClasses = new GramSums[classes];
        Arrays.setAll(ofClasses, k -> new GramSums(size, false));
    }

    private static DenseBlock block(int width) {
        return new DenseBlock(
                new double[Slice.MAX_ROWS * width + Kernels.PAD], width, new double[Slice.MAX_ROWS], null);
    }

    /** Adds rows with one margin, and those rooms. */
    void add(Slice slice, double[] weights, double[] rooms) {
        for (int i = 0; i < slice.count(); i++) {
            factors[i] = weights[i] * rooms[i];
            mostRoom = Math.max(mostRoom, weights[i] > 0 ? rooms[i] : 0);
        }
        ofClasses[0].add(copy(slice, weights), factors);
    }

    /** Adds rows with several classes, whose slopes begin at that row. */
    void addClasses(Slice slice, double[] weights, ManyKernels.Models slopes, int firstRow) {
        Slice narrow = copy(slice, weights);
        mostRoom = 0.5;
        for (int k = 0; k < classes; k++) {
            for (int i = 0; i < slice.count(); i++) {
                double slope = slopes.values()[(firstRow + i) * slopes.lanes() + k];
                double share = slope + (slice.block().targets()[slice.from() + i] == k ? 1 : 0);
                factors[i] = weights[i] * Math.abs(slope * (1 - Math.abs(slope)));
                for (int j = i * size; j < (i + 1) * size; j++) {
                    spread.values()[j * classes + k] = share * rows.values()[j];
                }
            }
            ofClasses[k].add(narrow, factors);
        }
        between.add(new Slice(spread, 0, slice.count()), weights);
    }

    private Slice copy(Slice slice, double[] weights) {
        double[] out = rows.values();
        for (int i = 0, at = 0; i < slice.count(); i++, at += size) {
            Arrays.fill(out, at, at + size, 0);
            for (int k = slice.block().nonzeros(slice.from() + i, columns, values) - 1; k >= 0; k--) {
                int place = places[columns[k]];
                if (place >= 0) {
                    out[at + place] = columns[k] == frame.markers()[place] ? frame.fills()[place] : values[k];
                }
            }
            for (int j = 0; j < size; j++) {
                out[at + j] = j < frame.columns().length ? (out[at + j] - frame.centre()[j]) * frame.factor()[j] : 1;
                largest[j] = Math.max(largest[j], weights[i] > 0 ? Math.abs(out[at + j]) : 0);
            }
        }
        return new Slice(rows, 0, slice.count());
    }

    FrameSums finish() {
        Gram[] grams = Arrays.stream(ofClasses).map(GramSums::finish).toArray(Gram[]::new);
        Gram across = between.finish();
        int all = size * classes;
        double[] matrix = new double[all * all];
        for (int j = 0; j < all; j++) {
            for (int k = 0; k <= j; k++) {
                double entry =
                        j % classes == k % classes ? grams[j % classes].at(j / classes, k / classes) : -across.at(j, k);
                matrix[j * all + k] = entry;
                matrix[k * all + j] = entry;
            }
        }
        return new FrameSums(matrix, largest, mostRoom);
    }
}
