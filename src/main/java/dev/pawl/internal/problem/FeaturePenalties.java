package dev.pawl.internal.problem;

import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The penalty factors, the bounds and the standardising of each feature. The settings that reach a solver name a
 * feature by its {@link #key}, as only the front doors know the columns' names.
 *
 * @param box in the user's units
 */
public record FeaturePenalties(double[] factors, Box box, Standardising rule) {

    /** The name of the feature at that place. */
    public static String key(int feature) {
        return "#" + feature;
    }

    /** Whether the settings treat all features alike, and bound none. */
    public static boolean arePlain(Settings settings) {
        return settings.penaltyFactor().isEmpty() && !hasBounds(settings);
    }

    /** Whether the settings bound any coefficient. */
    public static boolean hasBounds(Settings settings) {
        return !settings.lower().isEmpty() || !settings.upper().isEmpty() || settings.nonnegative();
    }

    /** The terms of that many features. */
    public static FeaturePenalties of(Settings settings, int width) {
        if (arePlain(settings)) {
            return new FeaturePenalties(new double[0], Box.NONE, Standardising.of(settings));
        }
        double[] lower = spread(settings.lower(), width, Double.NEGATIVE_INFINITY);
        if (settings.nonnegative()) {
            Arrays.setAll(lower, j -> Math.max(lower[j], 0));
        }
        return new FeaturePenalties(
                spread(settings.penaltyFactor(), width, 1),
                hasBounds(settings)
                        ? new Box(lower, spread(settings.upper(), width, Double.POSITIVE_INFINITY))
                        : Box.NONE,
                Standardising.of(settings));
    }

    private static double[] spread(Map<String, Double> given, int width, double usual) {
        double[] values = Vectors.filled(width, given.getOrDefault(Settings.ALL_COLUMNS, usual));
        given.forEach((key, value) -> {
            if (!key.equals(Settings.ALL_COLUMNS)) {
                values[feature(key)] = value;
            }
        });
        return values;
    }

    /** The terms of some features. */
    public FeaturePenalties on(int[] features) {
        return new FeaturePenalties(
                factors.length == 0 ? factors : Vectors.pick(factors, features), box.on(features), rule.on(features));
    }

    /** The settings for rows that have only those features, which rise. */
    public static Settings on(Settings settings, int[] features) {
        UnaryOperator<Map<String, Double>> moved = given -> {
            Map<String, Double> kept = new HashMap<>();
            given.forEach((key, value) -> {
                int place = key.equals(Settings.ALL_COLUMNS) ? 0 : Arrays.binarySearch(features, feature(key));
                if (place >= 0) {
                    kept.put(key.equals(Settings.ALL_COLUMNS) ? key : key(place), value);
                }
            });
            return kept;
        };
        return Standardising.withUnits(
                settings.toBuilder()
                        .penaltyFactor(moved.apply(settings.penaltyFactor()))
                        .lower(moved.apply(settings.lower()))
                        .upper(moved.apply(settings.upper()))
                        .build(),
                Standardising.of(settings).on(features).units());
    }

    private static int feature(String key) {
        return Integer.parseInt(key.substring(1));
    }

    /** The features that are in every model: those without a penalty, and those that their bounds keep from 0. */
    public int[] forced() {
        return IntStream.range(0, factors.length)
                .filter(j -> factors[j] == 0 || box.clamp(j, 0) != 0)
                .toArray();
    }

    /** What multiplies a feature's l1 and l2. */
    public double factor(int feature) {
        return factors.length == 0 ? 1 : factors[feature];
    }

    /** The features that may move and that no penalty holds. */
    public int[] free() {
        return IntStream.range(0, factors.length)
                .filter(j -> factors[j] == 0 && !box.fixes(j))
                .toArray();
    }

    /** The bounds in coordinates with those factors and that many classes. A constant column's coordinate has none. */
    Box boxIn(double[] factor, int classes) {
        if (!box.binds()) {
            return box;
        }
        double[] lower = Vectors.filled((factor.length + 1) * classes, Double.NEGATIVE_INFINITY);
        double[] upper = Vectors.filled(lower.length, Double.POSITIVE_INFINITY);
        for (int j = 0; j < factor.length; j++) {
            if (factor[j] > 0) {
                Arrays.fill(lower, j * classes, (j + 1) * classes, box.lower()[j] / factor[j]);
                Arrays.fill(upper, j * classes, (j + 1) * classes, box.upper()[j] / factor[j]);
            }
        }
        return new Box(lower, upper);
    }
}
