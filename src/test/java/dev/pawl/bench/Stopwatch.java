package dev.pawl.bench;

import java.util.Arrays;
import java.util.List;

/** Times work on a warm JVM. */
final class Stopwatch {
    private Stopwatch() {}

    /** The median seconds of the later half of that many runs. */
    static double seconds(int runs, Runnable work) {
        return inTurn(runs, List.of(work))[0];
    }

    /** The same for several jobs, which take turns so that a change in the machine's speed meets them all alike. */
    static double[] inTurn(int runs, List<Runnable> jobs) {
        double[][] seconds = new double[jobs.size()][runs];
        for (int run = 0; run < runs; run++) {
            for (int job = 0; job < jobs.size(); job++) {
                long began = System.nanoTime();
                jobs.get(job).run();
                seconds[job][run] = (System.nanoTime() - began) * 1e-9;
            }
        }
        return Arrays.stream(seconds)
                .mapToDouble(
                        times -> Arrays.stream(times, runs / 2, runs).sorted().toArray()[(runs - 1) / 4])
                .toArray();
    }
}
