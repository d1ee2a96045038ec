package dev.pawl.internal.kernel;

import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShuffle;
import jdk.incubator.vector.VectorSpecies;

/**
 * The vector shape of this machine, and the few lane tricks that the SIMD kernels share. Loads have no helper here: C2
 * stops inlining ours once a caller is large, and every vector that one returned would then go to the heap.
 */
final class Lanes {
    private static final int WIDEST = 4;

    /**
     * All kernels on doubles share this one, of at most 256 bits. The Vector API's methods have one type profile for
     * all callers, and once two species have met there, C2 puts vectors on the heap: a path took five times as long.
     */
    static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED.length() > WIDEST
            ? DoubleVector.SPECIES_256
            : DoubleVector.SPECIES_PREFERRED;

    static final int COUNT = SPECIES.length();

    private static final VectorShuffle<Double> SWAP_1 = swap(1);
    private static final VectorShuffle<Double> SWAP_2 = swap(2);
    private static final double[] ONES_THEN_ZEROS = {1, 1, 1, 1, 0, 0, 0, 0};

    private Lanes() {}

    private static VectorShuffle<Double> swap(int distance) {
        int[] sources = new int[COUNT];
        for (int lane = 0; lane < COUNT; lane++) {
            sources[lane] = (lane ^ distance) % COUNT;
        }
        return VectorShuffle.fromArray(SPECIES, sources, 0);
    }

    static DoubleVector all(double value) {
        return DoubleVector.broadcast(SPECIES, value);
    }

    /** Ones in the first lanes, up to all of them, and zeros after. Masked loads are slow on JDK 17. */
    static DoubleVector first(int lanes) {
        return fromArray(SPECIES, ONES_THEN_ZEROS, WIDEST - Math.min(lanes, WIDEST));
    }

    /**
     * The sum of the lanes, as a fixed tree. {@code reduceLanes} may change its order when the method is compiled,
     * which would make a seeded run unrepeatable.
     */
    static double sum(DoubleVector vector) {
        DoubleVector sum = vector;
        if (COUNT > 2) {
            sum = sum.add(sum.rearrange(SWAP_2));
        }
        return sum.add(sum.rearrange(SWAP_1)).lane(0);
    }

    /** Adds three vectors to neighbouring places of an array. */
    static void addInto(DoubleVector v0, DoubleVector v1, DoubleVector v2, double[] out, int at) {
        v0.add(fromArray(SPECIES, out, at)).intoArray(out, at);
        v1.add(fromArray(SPECIES, out, at + COUNT)).intoArray(out, at + COUNT);
        v2.add(fromArray(SPECIES, out, at + 2 * COUNT)).intoArray(out, at + 2 * COUNT);
    }
}
