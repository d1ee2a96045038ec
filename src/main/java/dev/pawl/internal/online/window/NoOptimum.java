package dev.pawl.internal.online.window;

import dev.pawl.internal.wording.InputFault;

/** The window's rows have no finite optimum, so any model of them would be sure of everything. */
public final class NoOptimum extends InputFault {
    private static final long serialVersionUID = 1L;

    public NoOptimum(String why) {
        super(why);
    }
}
