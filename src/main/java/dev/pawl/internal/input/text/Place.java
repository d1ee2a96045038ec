package dev.pawl.internal.input.text;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import org.jspecify.annotations.Nullable;

/**
 * A place in the user's data.
 *
 * @param line from 1; or, where the source has no lines, the row's number with a minus
 * @param column the column's name or number; empty where the fault is the whole line's
 */
public record Place(String source, long line, String column) {
    /** A place in a piece of a file, once it is known that so many lines come before the piece. */
    public static @Nullable Place after(@Nullable Place place, long lines) {
        return place == null ? null : new Place(place.source, place.line + lines, place.column);
    }

    /** The error for a fault here. */
    public BadInputException fault(String fault) {
        return new Fault(this, fault);
    }

    @Override
    public String toString() {
        return source
                + (line < 0 ? ", row " + -line : ", line " + line)
                + (column.isEmpty()
                        ? ""
                        : ", column " + (column.chars().allMatch(Character::isDigit) ? column : Words.quoted(column)));
    }

    /** Bad input that knows its place, for callers that report it apart from the message. */
    public static final class Fault extends InputFault {
        private static final long serialVersionUID = 1L;

        private final transient Place place;

        private Fault(Place place, String fault) {
            super(place + ": " + fault);
            this.place = place;
        }

        /** Where the fault is. */
        public Place place() {
            return place;
        }
    }
}
