package dev.pawl.internal.service;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.CellsBuilder;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.online.intake.Admission;
import dev.pawl.internal.online.intake.Conventions;
import dev.pawl.internal.online.intake.ServedMargins;
import dev.pawl.internal.service.definition.Definition;
import dev.pawl.internal.service.http.Body;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.service.storage.Database;
import dev.pawl.internal.service.storage.WaitingRow;
import dev.pawl.internal.service.storage.WaitingRows;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Wording;
import dev.pawl.internal.wording.Words;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Remembers one model's predictions, and joins them to the targets that come later. Only the store's thread calls it.
 */
final class LateLabels {
    /** The overdue rows that one turn of the store's thread takes. */
    private static final long OVERDUE_BYTES = 4 << 20;

    /** After a start, labels that could not be delivered get this long before any row is overdue. */
    private static final Duration GRACE = Duration.ofMinutes(1);

    /** Joined cells are a rectangle, so rows with ever new names get a chunk of their own beyond this many cells. */
    private static final long MOST_CELLS = 1 << 20;

    private final ServedModel model;
    private final Database database;
    private final WaitingRows waiting;
    private final WaitLimits limits;
    private final long started = System.currentTimeMillis();
    private long overdueBytes = OVERDUE_BYTES;

    /** The most rows that may wait for one model, and the most bytes of those that one batch of labels may join. */
    record WaitLimits(long rows, long joinedBytes) {}

    /** Rows that have got their targets, with their ids and their predictions. */
    static final class Joined {
        final List<String> ids = new ArrayList<>();
        final List<ServedMargins> served = new ArrayList<>();
        private final List<Chunk> chunks = new ArrayList<>();
        private @Nullable CellsBuilder open;

        private void add(WaitingRow row, int line, Consumer<CellsBuilder> target) {
            CellsBuilder cells = open == null ? new CellsBuilder(Body.SOURCE, MissingMarks.USUAL) : open;
            ids.add(row.id());
            served.add(row.fill(cells, line));
            target.accept(cells);
            cells.endRow(line);
            open = cells;
            if (cells.size() > MOST_CELLS) {
                chunks();
            }
        }

        List<Chunk> chunks() {
            Optional.ofNullable(open).map(CellsBuilder::build).ifPresent(chunks::add);
            open = null;
            return chunks;
        }
    }

    LateLabels(ServedModel model, Database database, WaitLimits limits) {
        this.model = model;
        this.database = database;
        this.waiting = new WaitingRows(database, model.id);
        this.limits = limits;
    }

    /** Stores rows with their predictions, and gives the notices. The latest prediction for an id stands. */
    List<String> remember(List<Chunk> chunks, List<ServedMargins> served, Conventions conventions) {
        target(conventions);
        Admission admission = new Admission(model.goal(), conventions, model.acceptedRows(), false);
        Map<String, WaitingRow> rows = new LinkedHashMap<>();
        Iterator<ServedMargins> predictions = served.iterator();
        forEachId(chunks, (id, cells, row) -> rows.put(id, WaitingRow.of(id, cells, row, predictions.next())));
        chunks.forEach(chunk -> admission.checkWithoutTargets((Cells) chunk));
        long added = database.adding(
                rows.values().stream().mapToLong(row -> row.data().length).sum(), () -> {
                    long more = rows.size() - waiting.remove(rows.keySet());
                    if (more > 0 && model.waitingRows.get() + more > limits.rows()) {
                        throw new Refusal(
                                507,
                                "the model has its limit of " + Words.count(limits.rows(), "row")
                                        + " that wait for a label; send the labels, shorten \"labelWait\", or raise pawl.service.max-waiting");
                    }
                    waiting.add(rows.values(), System.currentTimeMillis());
                    return more;
                });
        model.waitingRows.addAndGet(added);
        return added == served.size()
                ? List.of()
                : List.of(Words.count(served.size() - added, "row")
                        + " took the place of one that waited under the same id");
    }

    private interface IdReader {
        void read(String id, Cells cells, int row);
    }

    private void forEachId(List<Chunk> chunks, IdReader reader) {
        String name = model.goal().id();
        if (name == null) {
            throw new Refusal(400, "a row and its label find each other by an id; patch \"id\" to name its column");
        }
        for (Chunk chunk : chunks) {
            Cells cells = (Cells) chunk;
            int column = Admission.placeOf(cells, name);
            for (int row = 0; row < cells.rows(); row++) {
                if (Cells.isMissing(cells.at(row, column))) {
                    throw cells.place(row, name).fault("the id is missing; give every row one");
                }
                reader.read(cells.key(row, column), cells, row);
            }
        }
    }

    private String target(Conventions conventions) {
        if (Boolean.FALSE.equals(conventions.named())
                || (conventions.target().isEmpty()
                        && model.goal().columns().target().isEmpty())) {
            throw new Refusal(
                    409,
                    "the model has no name for its target yet; send it some rows of a table first, or make it with \"target\"");
        }
        return conventions.target().isEmpty() ? model.goal().columns().target().orElseThrow() : conventions.target();
    }

    /** The waiting rows that those labels name, in the labels' order, each with the first label for it. */
    Joined join(List<Chunk> labels, Conventions conventions) {
        String target = target(conventions);
        Set<String> ids = new LinkedHashSet<>();
        forEachId(labels, (id, cells, row) -> ids.add(id));
        labels.forEach(chunk -> Admission.placeOf((Cells) chunk, target));
        Map<String, WaitingRow> found = new HashMap<>();
        AtomicLong bytes = new AtomicLong();
        database.transaction(() -> {
            waiting.find(List.copyOf(ids), row -> {
                if (bytes.addAndGet(row.data().length) > limits.joinedBytes()) {
                    throw new Refusal(
                            413,
                            "the rows of these labels take more than the limit of " + limits.joinedBytes()
                                    + " bytes; split the batch");
                }
                found.put(row.id(), row);
            });
            return found;
        });
        Joined joined = new Joined();
        for (Chunk chunk : labels) {
            int column = Admission.placeOf((Cells) chunk, target);
            forEachId(List.of(chunk), (id, cells, row) -> {
                int line = (int) cells.place(row, target).line();
                Optional.ofNullable(found.remove(id))
                        .ifPresent(waited -> joined.add(waited, line, built -> built.copy(target, cells, row, column)));
            });
        }
        return joined;
    }

    /** Has some overdue rows learnt with the default label, or drops them, and says whether there were any. */
    boolean expire(Conventions conventions, Consumer<Joined> learner) {
        Joined overdue = overdue(conventions);
        try {
            if (model.definition().late().defaultLabel() != null) {
                learner.accept(overdue);
            } else if (!overdue.ids.isEmpty()) {
                drop(overdue.ids, Words.count(overdue.ids.size(), "row") + " whose labels did not come in time");
            }
            overdueBytes = Math.min(OVERDUE_BYTES, 2 * overdueBytes);
            model.labelProblem = null;
            return !overdue.ids.isEmpty();
        } catch (BadInputException | Refusal e) {
            String why = Wording.SERVICE.of(InputFault.template(e));
            if (e instanceof Place.Fault fault
                    && !Texts.fold(fault.place().column()).equals(Texts.fold(target(conventions)))) {
                // One row is at fault, and must not hold up the others. Its neighbours may well be like it.
                String id = overdue.ids.get((int) (-1 - fault.place().line()));
                drop(List.of(id), "the overdue row " + Words.quoted(id) + ", which cannot be learnt: " + why);
                overdueBytes = Math.max(1, overdueBytes / 4);
                return true;
            } else if (!(e instanceof Refusal refusal && refusal.status() == 429)) {
                model.labelProblem = "overdue rows cannot be learnt with \"defaultLabel\", and go on waiting: " + why;
                model.log.warnSeldom("overdue", "has a problem: " + model.labelProblem);
            }
            return false;
        }
    }

    /** Their target is missing where there is no default. */
    private Joined overdue(Conventions conventions) {
        Definition.Waiting policy = model.definition().late();
        long wait = policy.labelWait().toMillis();
        long now = System.currentTimeMillis();
        Joined joined = new Joined();
        if (model.waitingRows.get() > 0 && now - started >= Math.min(wait, GRACE.toMillis())) {
            String target = target(conventions);
            String label = Objects.requireNonNullElse(policy.defaultLabel(), "");
            database.transaction(() -> waiting.overdue(now - wait, overdueBytes))
                    .forEach(row -> joined.add(row, -1 - joined.ids.size(), built -> built.text(target, label, 0)));
        }
        return joined;
    }

    private void drop(List<String> ids, String what) {
        model.waitingRows.addAndGet(-database.urgently(() -> waiting.remove(ids)));
        model.log.warnSeldom("dropped", "has dropped " + what);
    }
}
