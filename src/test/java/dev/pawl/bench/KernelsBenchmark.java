package dev.pawl.bench;

import dev.ludovic.netlib.blas.BLAS;
import dev.pawl.internal.kernel.Kernels;
import dev.pawl.internal.kernel.Netlib;
import dev.pawl.internal.kernel.ScalarKernels;
import dev.pawl.internal.kernel.StepState;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The kernels in cache: scalar against SIMD against netlib. */
@State(Scope.Thread)
@Fork(1)
@Warmup(iterations = 4, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
public class KernelsBenchmark {
    private static final int ROWS = 128;

    @Param({"scalar", "simd", "netlib"})
    public String back;

    @Param({"56", "784"})
    public int width;

    private Kernels kernels;
    private BLAS blas;
    private double[] rows;
    private double[] gram;
    private double[] out;
    private StepState state;

    /** Runs JMH with those of its arguments. */
    public static void main(String[] args) throws IOException {
        org.openjdk.jmh.Main.main(args);
    }

    /** Makes the numbers. */
    @Setup
    public void prepare() {
        kernels = back.equals("scalar") ? new ScalarKernels() : Kernels.BEST;
        blas = back.equals("netlib") ? BLAS.getInstance() : null;
        rows = new Random(1).doubles((long) ROWS * Kernels.tiled(width)).toArray();
        gram = new double[Kernels.tiled(width) * Kernels.tiled(width)];
        out = new double[ROWS];
        state = new StepState(width, 0.5);
        Arrays.fill(state.shrink, 0.5);
    }

    /** One dot product. */
    @Benchmark
    public double dot() {
        return blas == null ? kernels.dot(rows, 0, rows, width, width) : blas.ddot(width, rows, 0, 1, rows, width, 1);
    }

    /** The fused step. BLAS has no proximal map, so it does less: two axpys and the dot product. */
    @Benchmark
    public double step() {
        if (blas == null) {
            return kernels.step(state, 0.1, rows, 0, width);
        }
        blas.daxpy(width, -0.1, rows, 1, state.x, 1);
        blas.daxpy(width, -1, state.drift, 1, state.x, 1);
        return blas.ddot(width, state.x, 0, 1, rows, width, 1);
    }

    /** The margins of 128 rows. */
    @Benchmark
    public double[] gemv() {
        if (blas == null) {
            kernels.multiply(rows, 0, width, ROWS, state.shrink, out);
        } else {
            Netlib.multiply(rows, state.shrink, out);
        }
        return out;
    }

    /** The Gram matrix of 128 rows. */
    @Benchmark
    public double[] syrk() {
        if (blas == null) {
            kernels.addGram(rows, width, ROWS, gram);
        } else {
            Netlib.addGram(rows, Kernels.tiled(width), width, ROWS, gram);
        }
        return gram;
    }
}
