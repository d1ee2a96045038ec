package dev.pawl.internal.method;

/** Whether a shortcut is worth trying, by how it has fared in a stream's earlier refits. One run at a time uses it. */
public final class Shortcut {
    private static final int LONGEST_PAUSE = 64;

    private int pause;
    private int left;

    /** Whether this run is to try it. */
    public boolean isDue() {
        return left-- <= 0;
    }

    /** After each failure in a row it is left out of four times as many runs. */
    public void report(boolean paid) {
        pause = paid ? 0 : Math.min(LONGEST_PAUSE, Math.max(1, 4 * pause));
        left = pause;
    }
}
