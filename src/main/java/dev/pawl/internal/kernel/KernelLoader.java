package dev.pawl.internal.kernel;

import org.slf4j.LoggerFactory;

/** Loads the SIMD kernels by name, so that a JVM without the vector module never links them. */
final class KernelLoader {
    private static final String MODULE = "jdk.incubator.vector";

    private KernelLoader() {}

    /**
     * A JVM that is started with the module prints a warning that no option hides. So the launcher leaves it out, and
     * exports to Pawl the method with which the JDK adds its own agents' modules later.
     */
    private static boolean addModule() {
        try {
            Class.forName("jdk.internal.module.Modules")
                    .getMethod("loadModule", String.class)
                    .invoke(null, MODULE);
            return true;
        } catch (ReflectiveOperationException e) {
            return false;
        }
    }

    static Kernels load() {
        String obstacle = "the JVM was started without --add-modules=jdk.incubator.vector";
        if (ModuleLayer.boot().findModule(MODULE).isPresent()
                || (Boolean.getBoolean("pawl.add-vector-module") && addModule())) {
            try {
                return byName("SimdKernels", Kernels.class);
            } catch (ReflectiveOperationException | LinkageError e) {
                obstacle =
                        String.valueOf(e.getCause() == null ? e : e.getCause().getMessage());
            }
        }
        LoggerFactory.getLogger(Kernels.class).warn("Pawl uses its slower scalar kernels: {}", obstacle);
        return new ScalarKernels();
    }

    static ManyKernels loadMany() {
        return alike("SimdManyKernels", ManyKernels.class, new ScalarManyKernels());
    }

    static SweepKernels loadSweep() {
        return alike("SimdSweepKernels", SweepKernels.class, new ScalarSweepKernels());
    }

    /** The kernels of that name where the others are SIMD, and otherwise their twin. */
    private static <T> T alike(String name, Class<T> type, T twin) {
        try {
            return Kernels.BEST instanceof ScalarKernels ? twin : byName(name, type);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("the jar lacks some of its kernels", e);
        }
    }

    private static <T> T byName(String name, Class<T> type) throws ReflectiveOperationException {
        return Class.forName(KernelLoader.class.getPackageName() + "." + name)
                .asSubclass(type)
                .getDeclaredConstructor()
                .newInstance();
    }
}
