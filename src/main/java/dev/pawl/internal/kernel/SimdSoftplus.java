package dev.pawl.internal.kernel;

import static dev.pawl.internal.kernel.Lanes.SPECIES;
import static dev.pawl.internal.kernel.Lanes.all;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;

/**
 * log(1 + eᵗ) and its slope on one vector, to a few units in the last place. The JDK's own vector EXP and LOG1P are
 * fast on some platforms only, and their last bit changes once the caller is compiled.
 */
final class SimdSoftplus {
    /** Adding 1.5·2⁵² rounds a double to an integer and leaves that integer in the low bits. */
    private static final double ROUNDER = 0x1.8p52;

    private static final double LN2_HIGH = 0x1.62e42feep-1;
    private static final double LN2_LOW = 0x1.a39ef35793c76p-33;
    private static final double LOG2_E = 0x1.71547652b82fep0;
    /** exp(−700) is still a normal number, and nothing in a sum of losses. */
    private static final double FARTHEST = 700;

    /** 1/k!, enough of them for |r| ≤ ln(2)/2. */
    private static final double[] EXP_SERIES = new double[14];
    /** 2/(2k + 1), enough of them for 2·atanh(s) with s ≤ 1/3. */
    private static final double[] ATANH_SERIES = new double[17];

    static {
        double factorial = 1;
        for (int k = 0; k < EXP_SERIES.length; k++) {
            EXP_SERIES[k] = 1 / factorial;
            factorial *= k + 1;
        }
        for (int k = 0; k < ATANH_SERIES.length; k++) {
            ATANH_SERIES[k] = 2.0 / (2 * k + 1);
        }
    }

    private SimdSoftplus() {}

    /** Splits exp(−|t|) into 2ᵏ·exp(r), with −|t| = k·ln 2 + r: writes exp(r) to out, and k plus the rounder to ks. */
    static void exponential(double[] t, int at, double[] out, double[] ks) {
        DoubleVector power = all(0).sub(fromArray(SPECIES, t, at).abs().min(all(FARTHEST)));
        DoubleVector rounded = power.fma(all(LOG2_E), all(ROUNDER));
        DoubleVector k = rounded.sub(all(ROUNDER));
        DoubleVector r = k.fma(all(-LN2_LOW), k.fma(all(-LN2_HIGH), power));
        DoubleVector series = all(0);
        for (int i = 13; i >= 0; i--) {
            series = series.fma(r, all(EXP_SERIES[i]));
        }
        series.intoArray(out, at);
        rounded.intoArray(ks, at);
    }

    /** Multiplies by 2ᵏ. This is scalar because JDK 17 puts a vector on the heap to view its doubles as longs. */
    static void scale(double[] out, double[] ks, int count) {
        for (int i = 0; i < count; i++) {
            out[i] *= Double.longBitsToDouble((Double.doubleToRawLongBits(ks[i]) + 1023) << 52);
        }
    }

    /** Takes e = exp(−|t|) from slopes, and uses log(1 + e) = 2·atanh(e/(2 + e)). */
    static void finish(double[] t, int at, double[] values, double[] slopes) {
        DoubleVector small = fromArray(SPECIES, slopes, at);
        DoubleVector s = small.div(small.add(all(2)));
        DoubleVector square = s.mul(s);
        DoubleVector series = all(0);
        for (int i = 16; i >= 0; i--) {
            series = series.fma(square, all(ATANH_SERIES[i]));
        }
        DoubleVector argument = fromArray(SPECIES, t, at);
        DoubleVector one = all(1);
        series.fma(s, argument.add(argument.abs()).mul(all(0.5))).intoArray(values, at);
        one.blend(small, argument.lt(all(0))).div(small.add(one)).intoArray(slopes, at);
    }
}
