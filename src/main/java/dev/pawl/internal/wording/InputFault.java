package dev.pawl.internal.wording;

import dev.pawl.api.BadInputException;

/** Bad input whose message names settings, so that each front door can spell them. Its plain message is for Java. */
public class InputFault extends BadInputException {
    private static final long serialVersionUID = 1L;

    private final String template;

    /** A fault with the place, the cause and the remedy. */
    public InputFault(String template) {
        super(Wording.JAVA.of(template));
        this.template = template;
    }

    /** The same, with the failure behind it. */
    public InputFault(String template, Throwable cause) {
        super(Wording.JAVA.of(template), cause);
        this.template = template;
    }

    /** The message of any failure, with its settings not yet spelt. */
    public static String template(Throwable failure) {
        return failure instanceof InputFault fault ? fault.template : String.valueOf(failure.getMessage());
    }
}
