package dev.pawl.internal.model;

import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import java.util.List;

/**
 * Where a model came from.
 *
 * @param version the release of Pawl that fitted it
 * @param source the name of the data, without its folder
 * @param dataHash the SHA-256 of the data file; empty for a window of a stream
 * @param solver the method that ran, where the settings may say auto
 */
public record Provenance(
        String version,
        String source,
        String dataHash,
        long rows,
        Settings settings,
        Solver solver,
        StopReason stopReason,
        double passes,
        int workers,
        List<String> notices) {
    Provenance with(List<String> others) {
        return new Provenance(version, source, dataHash, rows, settings, solver, stopReason, passes, workers, others);
    }
}
