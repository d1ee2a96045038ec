package dev.pawl.internal.input.cells;

import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.problem.loss.LossFunction;
import dev.pawl.internal.wording.Words;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The first target that is negative, the first that is 0 and the first above 1: rows are read before the loss is known.
 */
public final class TargetLandmarks {
    private final Map<Place, Double> firsts = new LinkedHashMap<>();
    private int seen;

    public void see(double target, Cells cells, int row, String column) {
        if (isNew(target)) {
            firsts.put(cells.place(row, column), target);
        }
    }

    private boolean isNew(double target) {
        int before = seen;
        seen |= (target < 0 ? 1 : 0) | (target == 0 ? 2 : 0) | (target > 1 ? 4 : 0);
        return seen != before;
    }

    /** Each with its place, in their order. */
    public Map<Place, Double> firsts() {
        return firsts;
    }

    /** Adds those of later rows. */
    public void add(Map<Place, Double> later) {
        later.forEach((place, target) -> {
            if (isNew(target)) {
                firsts.put(place, target);
            }
        });
    }

    /** Refuses the first target that the loss cannot take. */
    public void check(LossFunction loss) {
        firsts.forEach((place, target) -> {
            if (!loss.accepts(target)) {
                throw place.fault(refusal(target, loss));
            }
        });
    }

    /** Why the loss cannot take that target. */
    public static String refusal(double target, LossFunction loss) {
        return "the target is " + Words.number(target) + ", and " + loss.demand();
    }
}
