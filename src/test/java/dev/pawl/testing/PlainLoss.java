package dev.pawl.testing;

import dev.pawl.api.Loss;
import java.util.Arrays;

/** Each loss as its textbook writes it, for solvers that share no code with Pawl. */
public record PlainLoss(Loss loss) {
    /** Where its Huber loss turns linear. */
    public static final double DELTA = 0.7;

    /** A target that suits a noisy margin. */
    public double target(double noisy) {
        return switch (loss) {
            case LOGISTIC -> Math.rint(4 / (1 + Math.exp(-noisy))) / 4;
            case MULTINOMIAL -> noisy < -0.5 ? 0 : noisy < 0.5 ? 1 : 2;
            case POISSON, TWEEDIE -> Math.floor(Math.exp(noisy));
            case GAMMA -> Math.exp(noisy);
            default -> 5 + noisy;
        };
    }

    /** The loss of a row; its margins are replaced by the derivatives. */
    public double evaluate(double[] z, double y) {
        if (z.length > 1) {
            double total = Arrays.stream(z).map(Math::exp).sum();
            double value = Math.log(total) - z[(int) y];
            Arrays.setAll(z, k -> Math.exp(z[k]) / total - (k == y ? 1 : 0));
            return value;
        }
        double m = Math.exp(z[0]);
        double r = z[0] - y;
        double[] both =
                switch (loss) {
                    case LOGISTIC -> new double[] {Math.log1p(m) - y * z[0], m / (1 + m) - y};
                    case POISSON -> new double[] {m - y + (y > 0 ? y * Math.log(y / m) : 0), m - y};
                    case GAMMA -> new double[] {y / m - 1 - Math.log(y / m), 1 - y / m};
                    case TWEEDIE ->
                        new double[] {
                            2 * (y / Math.sqrt(m) + Math.sqrt(m) - 2 * Math.sqrt(y)), Math.sqrt(m) - y / Math.sqrt(m)
                        };
                    case HUBER ->
                        Math.abs(r) <= DELTA
                                ? new double[] {r * r / 2, r}
                                : new double[] {DELTA * Math.abs(r) - DELTA * DELTA / 2, Math.copySign(DELTA, r)};
                    default -> new double[] {r * r / 2, r};
                };
        z[0] = both[1];
        return both[0];
    }
}
