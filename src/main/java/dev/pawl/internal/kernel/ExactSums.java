package dev.pawl.internal.kernel;

/**
 * Sums of products in twice the precision of a double: each is a high part, and a low part with what that lost.
 */
public record ExactSums(double[] high, double[] low) {
    /** That many zeros. */
    public static ExactSums zeros(int count) {
        return new ExactSums(new double[count], new double[count]);
    }

    /** Adds a·b to one of the sums. */
    public void add(int place, double a, double b) {
        double product = a * b;
        double sum = high[place] + product;
        double taken = sum - high[place];
        low[place] += (high[place] - (sum - taken)) + (product - taken) + Math.fma(a, b, -product);
        high[place] = sum;
    }

    /** Adds a factor times one of another's sums. */
    public void add(int place, double factor, ExactSums other, int otherPlace) {
        add(place, factor, other.high[otherPlace]);
        add(place, factor, other.low[otherPlace]);
    }

    /** Sets one of the sums to 0. */
    public void clear(int place) {
        high[place] = 0;
        low[place] = 0;
    }

    /** One of the sums, rounded. */
    public double value(int place) {
        return high[place] + low[place];
    }
}
