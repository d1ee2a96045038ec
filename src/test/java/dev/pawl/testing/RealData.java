package dev.pawl.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** The real data sets in the folder that PAWL_DATA names. A test that asks for one is skipped without it. */
public final class RealData {
    private RealData() {}

    /** The file of that name. */
    public static Path file(String name) {
        String folder = System.getenv("PAWL_DATA");
        assumeTrue(folder != null && Files.exists(Path.of(folder, name)), "PAWL_DATA does not hold " + name);
        return Path.of(folder, name);
    }
}
