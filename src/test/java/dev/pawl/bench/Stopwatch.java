package dev.pawl.bench;

import java.util.Arrays;

/** Times work on a warm JVM. */
final class Stopwatch {
    private Stopwatch() {}

    /** The median seconds of the later half of that many runs. */
    static double seconds(int runs, Runnable work) {
        double[] seconds = new double[runs];
        for (int run = 0; run < runs; run++) {
            long began = System.nanoTime();
            work.run();
            seconds[run] = (System.nanoTime() - began) * 1e-9;
        }
        Arrays.sort(seconds, runs / 2, runs);
        return seconds[(runs / 2 + runs - 1) / 2];
    }
}
