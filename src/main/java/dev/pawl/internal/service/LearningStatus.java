package dev.pawl.internal.service;

import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.online.Learning;
import dev.pawl.internal.online.RecentError;
import dev.pawl.internal.online.Version;
import dev.pawl.internal.report.Reports;
import dev.pawl.internal.service.storage.StoredVersions;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.Wording;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where a model's learning stands.
 *
 * @param learntRow the last row that a refit has covered, with or without success
 * @param revision of the definition at that refit
 * @param problem why that refit gave no version
 * @param changes the latest times that a column has entered or left the model
 */
record LearningStatus(
        @Nullable Version version,
        long learntRow,
        long revision,
        @Nullable String problem,
        RecentError.Figures recent,
        List<String> changes) {
    private static final int CHANGES = 10;

    /** That of a model as it was stored. */
    static LearningStatus of(@Nullable Version last) {
        return new LearningStatus(
                last,
                last == null ? 0 : last.lastRow(),
                last == null ? 0 : last.revision(),
                null,
                last == null ? RecentError.Figures.NONE : last.recent(),
                List.of());
    }

    /** The status after an update, which had that problem and those changes. */
    LearningStatus after(Learning.Update update, @Nullable String why, List<String> more) {
        List<String> all = Stream.concat(changes.stream(), more.stream()).toList();
        return new LearningStatus(
                update.version() == null ? version : update.version(),
                Math.max(update.lastRow(), learntRow),
                update.revision(),
                why,
                update.recent(),
                all.subList(Math.max(0, all.size() - CHANGES), all.size()));
    }

    /** The columns that the next version has gained or lost, or reads in another way. */
    List<String> changesIn(@Nullable Version next) {
        if (version == null || next == null) {
            return List.of();
        }
        Map<String, Boolean> before = textual(version);
        Map<String, Boolean> after = textual(next);
        Map<String, List<String>> changed = new LinkedHashMap<>();
        Stream.concat(before.keySet().stream(), after.keySet().stream())
                .distinct()
                .filter(name -> !Objects.equals(before.get(name), after.get(name)))
                .forEach(name -> changed.computeIfAbsent(
                                !after.containsKey(name)
                                        ? "left the model"
                                        : !before.containsKey(name)
                                                ? "entered the model"
                                                : after.get(name) ? "became levels" : "became numbers",
                                how -> new ArrayList<>())
                        .add(name));
        return changed.entrySet().stream()
                .map(change ->
                        "in version " + next.version() + ", " + Words.listed(change.getValue()) + " " + change.getKey())
                .toList();
    }

    private static Map<String, Boolean> textual(Version of) {
        Map<String, Boolean> columns = new LinkedHashMap<>();
        if (of.model().schema() instanceof Schema.Named named) {
            named.table().columns().forEach(column -> columns.put(column.name(), column.isText()));
        }
        return columns;
    }

    /** The changes, and what the newest version assumed or left out. */
    List<String> notices() {
        return Stream.concat(
                        changes.stream(),
                        version == null
                                ? Stream.empty()
                                : Wording.SERVICE
                                        .of(version.model().provenance().notices())
                                        .stream())
                .toList();
    }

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
                .put("problem", problem)
                .put("recentError", recent.error())
                .put("baselineError", recent.baseline());
        return version == null ? json : json.putAll(StoredVersions.facts(version));
    }

    /** The coefficients that matter most. */
    List<Json> largest() {
        return version == null ? List.of() : Reports.bars(version.largest());
    }
}
