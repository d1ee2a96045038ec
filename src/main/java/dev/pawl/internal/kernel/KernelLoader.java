package dev.pawl.internal.kernel;

import org.slf4j.LoggerFactory;

/** Loads the SIMD kernels by name, so that a JVM without the vector module never links them. */
final class KernelLoader {
    private KernelLoader() {}

    static Kernels load() {
        String obstacle = "the JVM was started without --add-modules=jdk.incubator.vector";
        if (ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent()) {
            try {
                return Class.forName(KernelLoader.class.getPackageName() + ".SimdKernels")
                        .asSubclass(Kernels.class)
                        .getDeclaredConstructor()
                        .newInstance();
            } catch (ReflectiveOperationException | LinkageError e) {
                obstacle =
                        String.valueOf(e.getCause() == null ? e : e.getCause().getMessage());
            }
        }
        LoggerFactory.getLogger(Kernels.class).warn("Pawl uses its slower scalar kernels: {}", obstacle);
        return new ScalarKernels();
    }
}
