package dev.pawl.internal.kernel;

import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;

/**
 * Has the JIT compiler turn to the SIMD kernels before they are needed. Until it has, they run a hundred times slower,
 * and workers that crawl through them take the very cores that the compiler needs.
 */
public final class WarmUp {
    private static final int ROUNDS = 40;
    private static final int CALLS = 12;
    private static final long PAUSE_NANOS = 1_000_000;
    private static final long QUIET_NANOS = 60_000_000;
    private static final int MOST_WAITS = 20;
    private static final int ROWS = 5;
    private static final int WIDEST = 3 * Kernels.PAD;

    private final Kernels kernels = Kernels.BEST;
    private final double[] rows = Vectors.filled((ROWS + 1) * WIDEST, 0.5);
    private final double[] vector = Vectors.filled(WIDEST, 0.25);
    private final double[] out = new double[WIDEST * WIDEST];
    private final double[][] sums = new double[3][WIDEST];
    private final StepState state = new StepState(WIDEST, 0.5);

    private WarmUp() {
        // Some zeros, so that the compiler sees the branches for them too.
        Arrays.setAll(rows, at -> at % WIDEST / 4 == 1 ? 0 : rows[at]);
    }

    /** Starts a thread that calls the kernels on a few numbers for a moment. */
    public static void start(boolean logistic) {
        Thread thread = new Thread(() -> new WarmUp().run(logistic), "pawl-warm-up");
        thread.setDaemon(true);
        thread.start();
    }

    /** Lets the compiler finish what it has been asked for, so that it takes no core from a run that is timed. */
    public static void awaitCompiler() {
        CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
        long seen = -1;
        for (int waits = 0;
                compiler != null && waits < MOST_WAITS && compiler.getTotalCompilationTime() != seen;
                waits++) {
            seen = compiler.getTotalCompilationTime();
            LockSupport.parkNanos(QUIET_NANOS);
        }
    }

    private void run(boolean logistic) {
        for (int stage = 0; stage < 2; stage++) {
            for (int call = 0; call < ROUNDS * CALLS; call++) {
                int width = 1 + call % WIDEST;
                if (stage == 0) {
                    passes(width, logistic);
                } else {
                    steps(width);
                }
                if (call % CALLS == 0) {
                    LockSupport.parkNanos(PAUSE_NANOS);
                }
            }
        }
    }

    private void passes(int width, boolean logistic) {
        kernels.affine(rows, 0, width, vector, vector, out, 0);
        kernels.multiply(rows, 0, width, ROWS, vector, out);
        kernels.addRows(rows, 0, width, 1 + width % ROWS, vector, out);
        kernels.axpy(kernels.dot(rows, 0, vector, 0, width), vector, 0, out, 0, width);
        if (logistic) {
            kernels.softplus(vector, width, sums[0], sums[1]);
        } else {
            kernels.addGram(rows, 1 + width % 8, ROWS, out);
        }
    }

    private void steps(int width) {
        kernels.addMoments(rows, 0, width, ROWS, vector, vector, sums);
        kernels.step(state, kernels.squaredNorm(rows, 0, width, vector, vector), rows, 0, 0);
    }
}
