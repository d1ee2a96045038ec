package dev.pawl.internal.setting;

/** The numbers that a setting may be. All are finite. */
public record Range(double low, boolean withLow, double high, boolean withHigh) {
    static final Range ANY = from(Double.NEGATIVE_INFINITY);

    static Range from(double low) {
        return new Range(low, true, Double.POSITIVE_INFINITY, false);
    }

    static Range above(double low) {
        return new Range(low, false, Double.POSITIVE_INFINITY, false);
    }

    Range to(double most) {
        return new Range(low, withLow, most, true);
    }

    Range below(double limit) {
        return new Range(low, withLow, limit, false);
    }

    /** Whether the number is in the range. */
    public boolean holds(double value) {
        return (withLow ? value >= low : value > low) && (withHigh ? value <= high : value < high);
    }

    /** In words, such as "above 0 and at most 1". */
    @Override
    public String toString() {
        if (Double.isInfinite(low)) {
            return "a finite number";
        }
        if (withLow && withHigh) {
            return "from " + (long) low + " to " + (long) high;
        }
        String lower = withLow ? (long) low + " or more" : "above " + (long) low;
        return lower + (Double.isInfinite(high) ? "" : (withHigh ? " and at most " : " and below ") + (long) high);
    }
}
