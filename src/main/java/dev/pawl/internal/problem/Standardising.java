package dev.pawl.internal.problem;

import dev.pawl.api.Settings;
import dev.pawl.internal.setting.Accessors;
import java.util.BitSet;

/**
 * In which unit the penalty sees a coefficient: per deviation of its column, or as it is.
 *
 * @param raw the features that stay as they are even where the others are standardised
 */
public record Standardising(boolean standardize, BitSet raw) {

    /** The rule of settings that have reached the engine. */
    public static Standardising of(Settings settings) {
        return new Standardising(settings.standardize(), (BitSet) Accessors.callHidden(settings, "levels"));
    }

    /** The settings with those features raw, which only the front doors know to be levels. */
    public static Settings withRaw(Settings settings, BitSet features) {
        return (Settings) Accessors.callHidden(settings, "withLevels", features);
    }

    /** The rule for rows that have only those features. */
    Standardising on(int[] features) {
        BitSet kept = new BitSet();
        for (int k = 0; !raw.isEmpty() && k < features.length; k++) {
            kept.set(k, raw.get(features[k]));
        }
        return new Standardising(standardize, kept);
    }

    /** Whether a feature is penalised per deviation. */
    public boolean scales(int feature) {
        return standardize && !raw.get(feature);
    }

    /** What the coefficient of a feature with that spread is multiplied by before it is penalised. */
    public double unit(int feature, double spread) {
        return scales(feature) ? spread : 1;
    }
}
