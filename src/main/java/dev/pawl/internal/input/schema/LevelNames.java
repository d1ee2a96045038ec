package dev.pawl.internal.input.schema;

import dev.pawl.internal.input.cells.TextPool;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/**
 * The names of a column's levels, as bytes with an index: a million of them are no million objects. It never changes.
 */
public final class LevelNames extends AbstractList<String> implements RandomAccess {
    private static final LevelNames NONE = new LevelNames(new TextPool());

    private final TextPool pool;
    private volatile Spellings.@Nullable Index loose;

    /** The texts of a pool of UTF-8, which nobody adds to any more. */
    public LevelNames(TextPool pool) {
        this.pool = pool;
    }

    /** Those names, without a copy where they have this form already. */
    public static LevelNames of(List<String> names) {
        if (names instanceof LevelNames compact) {
            return compact;
        } else if (names.isEmpty()) {
            return NONE;
        }
        TextPool pool = new TextPool();
        names.forEach(pool::append);
        return new LevelNames(pool);
    }

    /** The bytes, which are not to be changed. */
    public TextPool pool() {
        return pool;
    }

    @Override
    public String get(int place) {
        return pool.text(Objects.checkIndex(place, size()));
    }

    @Override
    public int size() {
        return pool.size();
    }

    /** The place of exactly that name, or −1. */
    public int find(String name) {
        return pool.find(name);
    }

    /** Makes the index of other spellings now. */
    public void prepare() {
        loose();
    }

    /** The index of other spellings, made when it is first needed. */
    Spellings.Index loose() {
        Spellings.Index index = loose;
        if (index == null) {
            index = new Spellings.Index(this);
            loose = index;
        }
        return index;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof LevelNames names
                ? Arrays.equals(pool.ends(), names.pool.ends()) && Arrays.equals(pool.bytes(), names.pool.bytes())
                : super.equals(other);
    }

    @Override
    public int hashCode() {
        return super.hashCode();
    }
}
