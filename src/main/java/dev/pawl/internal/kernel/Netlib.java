package dev.pawl.internal.kernel;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.NativeBLAS;
import dev.ludovic.netlib.lapack.LAPACK;
import dev.ludovic.netlib.lapack.NativeLAPACK;
import java.util.function.Supplier;
import org.netlib.util.intW;

/**
 * The one adapter to netlib. Netlib is column-major, so it sees the transpose of each matrix here, and its upper
 * triangle is our lower one. Nothing is loaded before it is needed.
 */
public final class Netlib {
    private static volatile boolean quiet;

    private Netlib() {}

    /** Has netlib say nothing when it is loaded. That holds for the whole JVM, so it is for Pawl's own processes. */
    public static void quieten() {
        quiet = true;
    }

    private static <T> T load(String part, Supplier<T> loader) {
        if (!quiet) {
            return loader.get();
        }
        java.util.logging.Logger logger = java.util.logging.Logger.getLogger("dev.ludovic.netlib");
        logger.setLevel(java.util.logging.Level.OFF);
        // Where the library is missing, netlib's native code says so on standard error, past any logger.
        String prefix = "dev.ludovic.netlib." + part;
        if (System.getProperty(prefix + ".nativeLibPath") == null
                && SharedLibraries.isMissing(System.getProperty(prefix + ".nativeLib", "lib" + part + ".so.3"))) {
            System.setProperty(prefix + ".allowNative", "false");
        }
        try {
            return loader.get();
        } finally {
            // A logger forgets its level once nothing holds on to it.
            java.lang.ref.Reference.reachabilityFence(logger);
        }
    }

    /** Whether a native BLAS, such as OpenBLAS, is loaded. */
    public static boolean isNative() {
        return Blas.INSTANCE instanceof NativeBLAS;
    }

    /** Either "native" or "java". */
    public static String name() {
        return isNative() ? "native" : "java";
    }

    /** Adds PᵀP to the lower triangle of gram, for count rows of a panel P. Rows of both are stride long. */
    public static void addGram(double[] panel, int stride, int width, int count, double[] gram) {
        Blas.INSTANCE.dsyrk("U", "N", width, count, 1, panel, stride, 1, gram, stride);
    }

    /** out[i] = rowᵢ·x, for a matrix with as many rows as out and as many columns as x. */
    public static void multiply(double[] rows, double[] x, double[] out) {
        if (out.length > 0) {
            Blas.INSTANCE.dgemv("T", x.length, out.length, 1, rows, x.length, x, 1, 0, out, 1);
        }
    }

    /** Overwrites the lower triangle with its Cholesky factor; false where there is none, or no native LAPACK. */
    static boolean cholesky(double[] matrix, int size) {
        if (!isNative() || !(Lapack.INSTANCE instanceof NativeLAPACK)) {
            return false;
        }
        intW info = new intW(0);
        Lapack.INSTANCE.dpotrf("U", size, matrix, size, info);
        return info.val == 0;
    }

    /** The eigenvalues of a symmetric matrix, rising. Its rows become the eigenvectors. */
    public static double[] eigen(double[] matrix, int size) {
        double[] values = new double[size];
        double[] work = new double[66 * size];
        intW info = new intW(0);
        Lapack.INSTANCE.dsyev("V", "U", size, matrix, size, values, work, work.length, info);
        if (info.val != 0) {
            throw new ArithmeticException("the eigenvalues did not converge: dsyev returned " + info.val);
        }
        return values;
    }

    private static final class Blas {
        static final BLAS INSTANCE = load("blas", BLAS::getInstance);
    }

    private static final class Lapack {
        static final LAPACK INSTANCE = load("lapack", LAPACK::getInstance);
    }
}
