package dev.pawl.internal.problem;

import dev.pawl.api.Settings;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.setting.Accessors;

/**
 * In which unit the penalty sees a coefficient: per deviation of its column, as it is, or in one that its term gives.
 *
 * @param units for each feature the unit that it has whatever the setting, or 0; empty where none has one
 */
public record Standardising(boolean standardize, double[] units) {
    /** The rule of settings that have reached the engine. */
    public static Standardising of(Settings settings) {
        return new Standardising(settings.standardize(), (double[]) Accessors.callHidden(settings, "units"));
    }

    /** The settings with those units, which only the front doors know. */
    public static Settings withUnits(Settings settings, double[] units) {
        return (Settings) Accessors.callHidden(settings, "withUnits", (Object) units);
    }

    /** The rule for rows that have only those features. */
    Standardising on(int[] features) {
        return units.length == 0 ? this : new Standardising(standardize, Vectors.pick(units, features));
    }

    /** Whether a feature is penalised per deviation. */
    public boolean scales(int feature) {
        return standardize && !hasUnit(feature);
    }

    /** What the coefficient of a feature with that spread is multiplied by before it is penalised. */
    public double unit(int feature, double spread) {
        return hasUnit(feature) ? units[feature] : standardize ? spread : 1;
    }

    private boolean hasUnit(int feature) {
        return feature < units.length && units[feature] > 0;
    }
}
