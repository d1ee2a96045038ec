package dev.pawl.internal.service;

import dev.pawl.api.Tuned;
import dev.pawl.internal.online.Version;
import dev.pawl.internal.report.Reports;
import dev.pawl.internal.store.Json;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a model's learning stands.
 *
 * @param learntRow the last row that a refit has covered, with or without success
 * @param revision of the definition at that refit
 * @param problem why that refit gave no version
 */
record LearningStatus(@Nullable Version version, long learntRow, long revision, @Nullable String problem) {
    private static final int LARGEST = 14;

    /** The last row of the newest version. */
    long lastRow() {
        return version == null ? 0 : version.lastRow();
    }

    /** The fields that every view of a model has. */
    Json json() {
        Json json = new Json()
                .put("version", 0)
                .put("firstRow", 0)
                .put("lastRow", 0)
                .put("converged", false)
                .put("problem", problem);
        if (version != null) {
            Json error = new Json().put("rows", version.scoredRows());
            version.runningError().forEach(error::put);
            json.put("version", version.version())
                    .put("firstRow", version.firstRow())
                    .put("lastRow", version.lastRow())
                    .put("converged", version.model().converged())
                    .put("stopReason", version.model().stopReason())
                    .put("objective", version.model().objective())
                    .put("gap", version.model().gap())
                    .put("runningError", error);
            version.tuned().ifPresent(tuned -> json.put("tuned", json(tuned)));
        }
        return json;
    }

    static Json json(Tuned tuned) {
        return new Json().put("l1", tuned.l1()).put("l2", tuned.l2()).put("halfLife", tuned.halfLife());
    }

    /** The coefficients that matter most. */
    List<Json> largest() {
        return version == null ? List.of() : Reports.largest(version.model(), version.spreads(), LARGEST);
    }
}
