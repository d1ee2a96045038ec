package dev.pawl.internal.cli.options;

/** What a command ends with. */
public final class ExitCode {
    public static final int OK = 0;
    public static final int FAILED = 1;
    public static final int BAD_INPUT = 2;
    public static final int NOT_CONVERGED = 3;

    private ExitCode() {}
}
