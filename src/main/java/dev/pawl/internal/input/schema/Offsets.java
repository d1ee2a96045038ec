package dev.pawl.internal.input.schema;

import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;

/** Reads the cells that are added to a row's margin. None can be filled in, as it would change the row's meaning. */
public final class Offsets {
    /** Stands for the logarithm of 0: its exp is 0. */
    public static final double NOTHING = -1000;

    private Offsets() {}

    /** What the cell of a column with that role adds. */
    public static double of(Cells cells, int row, int place, String name, Column.Role role) {
        double cell = cells.at(row, place);
        if (place < 0) {
            throw new InputFault(cells.source() + " lacks the column " + Words.quoted(name) + ", which is the model's "
                    + role + "; add it");
        }
        if (Double.isNaN(cell) || (role == Column.Role.EXPOSURE && cell < 0)) {
            throw cells.place(row, name)
                    .fault("the " + role
                            + (Cells.isMissing(cell)
                                    ? " is missing"
                                    : " " + Words.quoted(cells.spell(cell)) + " is not a number"
                                            + (role == Column.Role.EXPOSURE ? " of 0 or more" : ""))
                            + "; correct it, or remove the row");
        }
        return role == Column.Role.OFFSET ? cell : cell == 0 ? NOTHING : Math.log(cell);
    }

    /** Whether a row to learn from has no exposure, and so says nothing. Its target must then be 0. */
    public static boolean isUnexposed(Cells cells, int row, int place, int target) {
        if (cells.at(row, place) != 0) {
            return false;
        }
        if (cells.at(row, target) != 0) {
            throw cells.place(row, cells.names().get(place))
                    .fault(
                            "the exposure is 0 and the target is not, which no rate can give; correct it, or remove the row");
        }
        return true;
    }
}
