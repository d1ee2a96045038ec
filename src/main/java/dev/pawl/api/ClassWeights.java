package dev.pawl.api;

import dev.pawl.internal.setting.Setting;
import java.util.Map;

/** What the weight of each row is multiplied by, according to its label. */
public final class ClassWeights {
    private final Map<String, Double> given;

    private ClassWeights(Map<String, Double> given) {
        this.given = given;
    }

    /** Gives every label the same total weight. */
    public static ClassWeights balanced() {
        return new ClassWeights(Map.of());
    }

    /** These factors, each above 0, and 1 for any other label. */
    public static ClassWeights of(Map<String, Double> factors) {
        if (factors.isEmpty()) {
            throw new BadInputException("the class weights name no label; give at least one");
        }
        return new ClassWeights(Ranges.checked(Setting.CLASS_WEIGHT, factors));
    }

    /** The factors by label; empty for {@link #balanced()}. */
    public Map<String, Double> given() {
        return given;
    }

    @Override
    public String toString() {
        return given.isEmpty() ? "balanced" : given.toString();
    }
}
