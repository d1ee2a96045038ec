package dev.pawl.internal.input.schema;

import java.util.AbstractList;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.function.IntFunction;

/** The names of features, each spelt when it is asked for. */
final class FeatureNames extends AbstractList<String> implements RandomAccess {
    private final int count;
    private final IntFunction<String> names;

    FeatureNames(int count, IntFunction<String> names) {
        this.count = count;
        this.names = names;
    }

    @Override
    public String get(int feature) {
        return names.apply(Objects.checkIndex(feature, count));
    }

    @Override
    public int size() {
        return count;
    }
}
