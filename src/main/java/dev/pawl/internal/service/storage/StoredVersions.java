package dev.pawl.internal.service.storage;

import dev.pawl.api.Tuned;
import dev.pawl.internal.model.FittedModel;
import dev.pawl.internal.model.ModelFile;
import dev.pawl.internal.online.RecentError;
import dev.pawl.internal.online.RunningError;
import dev.pawl.internal.online.Version;
import dev.pawl.internal.online.tuning.Choice;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/** The versions that are kept of each model, and its pin. Only the store's thread calls it. */
public record StoredVersions(Database database) {
    /** What every view of a version shows of it. */
    public static Json facts(Version version) {
        Json error = new Json().put("rows", version.scoredRows());
        version.runningError().forEach(error::put);
        Json json = new Json()
                .put("version", version.version())
                .put("firstRow", version.firstRow())
                .put("lastRow", version.lastRow())
                .put("converged", version.model().converged())
                .put("stopReason", version.model().stopReason())
                .put("objective", version.model().objective())
                .put("gap", version.model().gap())
                .put("runningError", error);
        version.tuned()
                .ifPresent(tuned -> json.put(
                        "tuned",
                        new Json().put("l1", tuned.l1()).put("l2", tuned.l2()).put("halfLife", tuned.halfLife())));
        return json;
    }

    /** Keeps a version with its packed model, and no more than that many. */
    public void save(long model, Version version, byte[] file, int keep) {
        database.transaction(() -> {
            // The oldest goes first, so that the new one can use its pages.
            prune(model, keep - 1);
            insert(model, version, file);
            return model;
        });
    }

    /** Within a transaction, stores a model file as the first version, and pins it until a later one can take over. */
    public void begin(long model, Version first) throws SQLException {
        insert(model, first, ModelFile.packed(first.model()));
        database.update("UPDATE models SET pin = 1, pin_yields = 1 WHERE id = ?", model);
    }

    private void insert(long model, Version version, byte[] file) throws SQLException {
        Json facts = facts(version)
                .put("madeAt", Instant.now().truncatedTo(ChronoUnit.MILLIS))
                .put("largestNames", version.largest().keySet())
                .put("largest", version.largest().values())
                .put("scoredRows", version.error().rows())
                .put("lossSum", version.error().loss())
                .put("plainSum", version.error().plain())
                .put("recentError", version.recent().error())
                .put("baselineError", version.recent().baseline())
                .put("revision", version.revision());
        Optional.ofNullable(version.choice()).ifPresent(choice -> facts.put("scores", choice.scores()));
        Optional.ofNullable(version.choice())
                .map(Choice::finding)
                .ifPresent(finding -> facts.put("prior", finding.prior()).put("triedRow", finding.row()));
        String text = facts.toString();
        database.update(
                "INSERT OR REPLACE INTO kept_versions VALUES (?, ?, ?, ?, ?)",
                model,
                version.version(),
                text,
                Checksums.of(text.getBytes(StandardCharsets.UTF_8), file),
                file);
    }

    /**
     * Within a transaction, drops all but that many of the newest versions, the one that is pinned, and a model file.
     */
    public void prune(long model, int keep) throws SQLException {
        long outdated = database.number(
                "DELETE FROM kept_versions WHERE model = ?1 AND number IS NOT (SELECT pin FROM models WHERE id = ?1)"
                        + " AND number NOT IN (SELECT number FROM kept_versions WHERE model = ?1 ORDER BY number DESC LIMIT ?2)"
                        + " AND (number > 1 OR (SELECT definition ->> 'like' FROM models WHERE id = ?1) IS NULL)"
                        + " RETURNING facts ->> 'revision' IS NOT (SELECT revision FROM models WHERE id = ?1)",
                model,
                keep);
        if (outdated > 0) {
            // It may have the levels of rows that have been deleted since.
            database.wipeLog();
        }
    }

    /** What the list of versions shows of each, the newest first. */
    public List<Json> list(long model) {
        List<Json> all = new ArrayList<>();
        return database.transaction(() -> {
            database.query(
                    "SELECT facts FROM kept_versions WHERE model = ? ORDER BY number DESC",
                    row -> all.add(listed(Fields.of(row.getString(1)))),
                    model);
            return all;
        });
    }

    private static Json listed(Fields facts) {
        Json json = new Json();
        Stream.of("version", "firstRow", "lastRow").forEach(name -> json.put(name, facts.whole(name)));
        Stream.of("objective", "gap", "recentError", "baselineError")
                .forEach(name -> json.put(name, numberOrNan(facts, name)));
        return json.put("converged", facts.has("converged") ? facts.truth("converged") : null)
                .put("madeAt", facts.has("madeAt") ? facts.text("madeAt") : null);
    }

    /** Within a transaction, checks all of a model's versions, and gives the newest. */
    public Optional<Version> newest(long model) throws SQLException {
        database.query(
                "SELECT facts, file, checksum FROM kept_versions WHERE model = ?",
                row -> Checksums.verify(row, 3, Checksums.of(row.getBytes(1), row.getBytes(2))),
                model);
        return find(model, database.number("SELECT max(number) FROM kept_versions WHERE model = ?", model));
    }

    /** Within a transaction, the version of that number, if it is kept. */
    public Optional<Version> find(long model, long number) throws SQLException {
        List<Version> found = new ArrayList<>();
        database.query(
                "SELECT facts, file FROM kept_versions WHERE model = ? AND number = ?",
                row -> found.add(
                        version(Fields.of(row.getString(1)), ModelFile.unpack(row.getBytes(2), "a stored model"))),
                model,
                number);
        return found.stream().findFirst();
    }

    /** The version of that number, which is refused unless it is kept. */
    public Version read(long model, long number) {
        return database.transaction(() -> find(model, number))
                .orElseThrow(() -> new Refusal(
                        404,
                        "the version " + number
                                + " is not kept; …/versions lists those that are, and \"keep\" says how many"));
    }

    /** Pins the version of that number, or none for 0. */
    public void pin(long model, long number, int keep) {
        database.urgently(() -> {
            database.update("UPDATE models SET pin = nullif(?, 0), pin_yields = 0 WHERE id = ?", number, model);
            prune(model, keep);
            return model;
        });
    }

    private static Version version(Fields facts, FittedModel model) {
        return new Version(
                facts.whole("version"),
                facts.whole("firstRow"),
                facts.whole("lastRow"),
                model,
                new RunningError(
                        facts.whole("scoredRows"), numberOrNan(facts, "lossSum"), numberOrNan(facts, "plainSum")),
                new RecentError.Figures(numberOrNan(facts, "recentError"), numberOrNan(facts, "baselineError")),
                facts.has("spreads") ? model.largest(facts.numbers("spreads"), Version.LARGEST) : largest(facts),
                facts.has("revision") ? facts.whole("revision") : 0,
                facts.has("tuned") ? choice(facts) : null);
    }

    private static Map<String, Double> largest(Fields facts) {
        double[] values = facts.numbersOrNulls("largest");
        Map<String, Double> largest = new LinkedHashMap<>();
        facts.texts("largestNames").forEach(name -> largest.put(name, values[largest.size()]));
        return largest;
    }

    private static double numberOrNan(Fields facts, String name) {
        return facts.has(name) ? facts.number(name) : Double.NaN;
    }

    private static Choice choice(Fields facts) {
        Fields tuned = facts.object("tuned");
        return new Choice(
                new Tuned(
                        tuned.number("l1"),
                        tuned.number("l2"),
                        tuned.has("halfLife") ? OptionalDouble.of(tuned.number("halfLife")) : OptionalDouble.empty()),
                facts.numbers("scores"),
                facts.has("prior") ? new Choice.Finding(facts.number("prior"), facts.whole("triedRow")) : null);
    }
}
