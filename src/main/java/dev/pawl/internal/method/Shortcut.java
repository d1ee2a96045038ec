package dev.pawl.internal.method;

/** Whether a shortcut is worth trying, by how it has fared in earlier refits or epochs. One run at a time uses it. */
public final class Shortcut {
    private static final int LONGEST_PAUSE = 64;

    private int pause;
    private int left;

    /** Whether to try it this time. */
    public boolean isDue() {
        return left-- <= 0;
    }

    /** After each failure in a row it is left out four times as often. */
    public void report(boolean paid) {
        pause = paid ? 0 : Math.min(LONGEST_PAUSE, Math.max(1, 4 * pause));
        left = pause;
    }
}
