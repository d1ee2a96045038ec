package dev.pawl.api;

/** Data or settings that Pawl cannot take. The message names the place and the remedy. */
public class BadInputException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    /** Makes one with the message that the user will read. */
    public BadInputException(String message) {
        super(message);
    }

    /** Makes one with the message that the user will read, and the failure behind it. */
    public BadInputException(String message, Throwable cause) {
        super(message, cause);
    }
}
