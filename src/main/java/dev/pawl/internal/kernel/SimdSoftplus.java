package dev.pawl.internal.kernel;

import static dev.pawl.internal.kernel.Lanes.SPECIES;
import static dev.pawl.internal.kernel.Lanes.all;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;

/**
 * log(1 + eᵗ) and its slope, to a few units in the last place. The JDK's own vector EXP and LOG1P are
 * fast on some platforms only, and their last bit changes once the caller is compiled.
 */
final class SimdSoftplus {
    /** Adding 1.5·2⁵² rounds a double to an integer and leaves that integer in the low bits. */
    private static final double ROUNDER = 0x1.8p52;

    private static final double LN2 = 0x1.62e42fefa39efp-1;
    private static final double LN2_HIGH = 0x1.62e42feep-1;
    private static final double LN2_LOW = 0x1.a39ef35793c76p-33;
    private static final double LOG2_E = 0x1.71547652b82fep0;
    /** exp(−700) is still a normal number, and nothing in a sum of losses. */
    private static final double FARTHEST = 700;

    /** Above √2 − 1, log(1 + e) is taken as ln 2 + log((1 + e)/2), which halves the series. */
    private static final double FOLD = 0.41421356237309503;

    private SimdSoftplus() {}

    /**
     * Splits exp(p) into 2ᵏ·exp(r), with p = k·ln 2 + r: writes exp(r) to out, and k plus the rounder to ks.
     *
     * @param signed 1 for p = t, and 0 for p = −|t|
     */
    static void exponential(double[] t, int count, double signed, double[] out, double[] ks) {
        for (int at = 0; at < count; at += Lanes.COUNT) {
            // A blend, since min pays several instructions for its care of NaN and −0.
            DoubleVector given = fromArray(SPECIES, t, at);
            DoubleVector wanted = given.abs().fma(all(signed - 1), given.mul(all(signed)));
            DoubleVector power = wanted.blend(all(-FARTHEST), wanted.lt(all(-FARTHEST)))
                    .blend(
                            all(Kernels.HIGHEST_POWER),
                            all(Kernels.HIGHEST_POWER).lt(wanted));
            DoubleVector rounded = power.fma(all(LOG2_E), all(ROUNDER));
            DoubleVector k = rounded.sub(all(ROUNDER));
            DoubleVector r = k.fma(all(-LN2_LOW), k.fma(all(-LN2_HIGH), power));
            // 1/k! as far as |r| ≤ ln(2)/2 needs, in two chains that hide each other's latency.
            DoubleVector square = r.mul(r);
            DoubleVector even = square.fma(all(1.0 / 479_001_600), all(1.0 / 3_628_800))
                    .fma(square, all(1.0 / 40_320))
                    .fma(square, all(1.0 / 720))
                    .fma(square, all(1.0 / 24))
                    .fma(square, all(0.5));
            DoubleVector odd = square.fma(all(1.0 / 6_227_020_800.0), all(1.0 / 39_916_800))
                    .fma(square, all(1.0 / 362_880))
                    .fma(square, all(1.0 / 5040))
                    .fma(square, all(1.0 / 120))
                    .fma(square, all(1.0 / 6));
            odd.fma(r, even).fma(square, r).add(all(1)).intoArray(out, at);
            rounded.intoArray(ks, at);
        }
    }

    /** Multiplies by 2ᵏ. This is scalar because JDK 17 puts a vector on the heap to view its doubles as longs. */
    static void scale(double[] out, double[] ks, int count) {
        for (int i = 0; i < count; i++) {
            out[i] *= Double.longBitsToDouble((Double.doubleToRawLongBits(ks[i]) + 1023) << 52);
        }
    }

    /** Takes e = exp(−|t|) from slopes, and uses log(1 + e) = 2·atanh(e/(2 + e)). */
    static void finish(double[] t, int count, double[] values, double[] slopes) {
        for (int at = 0; at < count; at += Lanes.COUNT) {
            DoubleVector small = fromArray(SPECIES, slopes, at);
            DoubleVector zero = all(0);
            DoubleVector one = all(1);
            DoubleVector folded = zero.blend(one, all(FOLD).lt(small));
            DoubleVector plusOne = small.add(one);
            DoubleVector below = plusOne.add(one).add(folded);
            // One division serves both quotients.
            DoubleVector inverse = one.div(below.mul(plusOne));
            DoubleVector s = small.sub(folded).mul(plusOne).mul(inverse);
            DoubleVector square = s.mul(s);
            DoubleVector fourth = square.mul(square);
            // 2/(2k + 1) as far as |s| ≤ 0.172 needs.
            DoubleVector even = fourth.fma(all(2.0 / 17), all(2.0 / 13))
                    .fma(fourth, all(2.0 / 9))
                    .fma(fourth, all(2.0 / 5))
                    .fma(fourth, all(2));
            DoubleVector odd = fourth.fma(all(2.0 / 19), all(2.0 / 15))
                    .fma(fourth, all(2.0 / 11))
                    .fma(fourth, all(2.0 / 7))
                    .fma(fourth, all(2.0 / 3));
            DoubleVector argument = fromArray(SPECIES, t, at);
            DoubleVector rest =
                    folded.fma(all(LN2), argument.add(argument.abs()).mul(all(0.5)));
            odd.fma(square, even).fma(s, rest).intoArray(values, at);
            one.blend(small, argument.lt(zero)).mul(below).mul(inverse).intoArray(slopes, at);
        }
    }
}
