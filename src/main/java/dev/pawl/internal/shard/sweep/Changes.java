package dev.pawl.internal.shard.sweep;

import java.util.Arrays;

/**
 * Where some columns stand, as their changes since the snapshot.
 *
 * @param values for each column, one for each margin of a row
 * @param weights for each column, that of the rows behind its values; empty where they come from the shared iterate
 * @param rowsRead by the steps that led there
 */
public record Changes(int[] columns, float[] values, float[] weights, long rowsRead) {
    /** No column. */
    public static final Changes NONE = new Changes(new int[0], new float[0], new float[0], 0);

    /** Moves a weighted mean towards a value, whose share of the weight is that. Equal values stay exactly equal. */
    public static float blend(float mean, float value, float share) {
        return share == 1 ? value : mean + share * (value - mean);
    }

    /**
     * The changes of one of the models in all of that many coordinates, where those that were not touched keep their
     * start.
     */
    public float[] ofModel(int model, int models, int classes, float[] start, int size) {
        float[] all = Arrays.copyOf(start, size);
        for (int k = 0; k < columns.length; k++) {
            for (int label = 0; label < classes; label++) {
                all[columns[k] * classes + label] = values[(k * models + model) * classes + label];
            }
        }
        return all;
    }

    /** The weighted mean of both, in each column that either has. The columns of both must rise. */
    Changes with(Changes other, int margins) {
        int most = columns.length + other.columns.length;
        Changes both =
                new Changes(new int[most], new float[most * margins], new float[most], rowsRead + other.rowsRead);
        int size = 0;
        for (int a = 0, b = 0; a < columns.length || b < other.columns.length; size++) {
            int mine = a < columns.length ? columns[a] : Integer.MAX_VALUE;
            int theirs = b < other.columns.length ? other.columns[b] : Integer.MAX_VALUE;
            if (mine <= theirs) {
                both.add(size, this, a++, margins);
            }
            if (theirs <= mine) {
                both.add(size, other, b++, margins);
            }
        }
        return new Changes(
                Arrays.copyOf(both.columns, size),
                Arrays.copyOf(both.values, size * margins),
                Arrays.copyOf(both.weights, size),
                both.rowsRead);
    }

    private void add(int place, Changes from, int k, int margins) {
        columns[place] = from.columns[k];
        weights[place] += from.weights[k];
        float share = from.weights[k] / weights[place];
        for (int ofClass = 0; ofClass < margins; ofClass++) {
            int at = place * margins + ofClass;
            values[at] = blend(values[at], from.values[k * margins + ofClass], share);
        }
    }
}
