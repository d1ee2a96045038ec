package dev.pawl.internal.service;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.input.cells.CellNumbers;
import dev.pawl.internal.input.table.Layout;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.kafka.Fetch;
import dev.pawl.internal.online.intake.Admission;
import dev.pawl.internal.online.intake.Conventions;
import dev.pawl.internal.online.intake.Joiner;
import dev.pawl.internal.online.intake.RowTimes;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.service.definition.Definition;
import dev.pawl.internal.service.http.Body;
import dev.pawl.internal.service.http.Refusal;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Wording;
import dev.pawl.internal.wording.Words;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Turns a topic's records into admitted rows. Records of one line are parsed together, as the body of a request is;
 * where that fails they are halved until the bad ones stand alone. A record is taken whole or skipped whole.
 */
final class RecordRows {
    /** Beyond this many, the chunks of a fetch with many bad or long records would crowd the learner's queue. */
    private static final int MOST_CHUNKS = 64;

    private final Definition.Format format;
    private final StreamDefinition goal;
    private final long limit;
    private final Body.LayoutMemory layouts = new Body.LayoutMemory();
    private final List<Chunk> chunks = new ArrayList<>();
    private final List<String> faults = new ArrayList<>();
    private final Set<String> remarks = new LinkedHashSet<>();
    private Conventions conventions;
    private long lastRow;
    private List<String> columns;

    RecordRows(
            Definition.Format format,
            StreamDefinition goal,
            Conventions conventions,
            long lastRow,
            List<String> columns,
            long limit) {
        this.format = format;
        this.goal = goal;
        this.conventions = conventions;
        this.lastRow = lastRow;
        this.columns = columns;
        this.limit = limit;
    }

    List<Chunk> chunks() {
        return chunks;
    }

    /** Whether its rows were checked under that definition. */
    boolean isUnder(StreamDefinition present) {
        return goal.revision() == present.revision();
    }

    /** One for each record that was skipped. */
    List<String> faults() {
        return faults;
    }

    Conventions conventions() {
        return conventions;
    }

    /** The names for CSV records of one line. */
    List<String> columns() {
        return columns;
    }

    /** What was left out of the records that were taken. */
    List<String> remarks() {
        return List.copyOf(remarks);
    }

    /** Whether a fetch has the first lines of a topic of several partitions, and no header among them. */
    boolean mayLackHeader(Fetch fetch) {
        return format == Definition.Format.CSV
                && fetch.to().size() > 1
                && fetch.from().values().stream().allMatch(offset -> offset == 0)
                && fetch.entries().stream().anyMatch(entry -> isOneLine(entry.value()))
                && firstHeader(fetch).isEmpty();
    }

    /** A file's header is the first record of one partition, and others may have rows of the same millisecond. */
    private Optional<List<String>> firstHeader(Fetch fetch) {
        return fetch.entries().stream()
                .filter(entry -> entry.offset() == 0 && isOneLine(entry.value()))
                .map(entry -> cells(entry.value()))
                .filter(this::isHeader)
                .findFirst();
    }

    void addAll(Fetch fetch) {
        columns = format == Definition.Format.CSV ? firstHeader(fetch).orElse(columns) : columns;
        List<Fetch.Entry> run = new ArrayList<>();
        for (Fetch.Entry entry : fetch.entries()) {
            boolean line = isOneLine(entry.value());
            if (!line) {
                add(run, true);
                run.clear();
                add(List.of(entry), false);
            } else if (format != Definition.Format.CSV || !takeHeader(entry, run)) {
                run.add(entry);
            }
        }
        add(run, true);
        if (chunks.size() > MOST_CHUNKS) {
            List<Chunk> joined = Joiner.packed(chunks);
            chunks.clear();
            chunks.addAll(joined);
        }
    }

    private boolean isOneLine(byte[] value) {
        int end = trimmed(value);
        for (int at = 0; at < end; at++) {
            if (value[at] >= 0 && value[at] < ' ' && value[at] != '\t') {
                return false;
            }
        }
        return end > 0 && (format != Definition.Format.JSON || (value[0] == '{' && value[end - 1] == '}'));
    }

    private static int trimmed(byte[] value) {
        int end = value.length;
        while (end > 0 && (value[end - 1] == '\n' || value[end - 1] == '\r' || value[end - 1] == ' ')) {
            end--;
        }
        return end;
    }

    /** A file that is piped into a topic brings its header as a record, which holds no row and is no fault. */
    private boolean takeHeader(Fetch.Entry entry, List<Fetch.Entry> run) {
        byte first = entry.value()[0];
        if ((first >= '0' && first <= '9') || first == '-') {
            return false;
        }
        List<String> cells = cells(entry.value());
        if (cells.equals(columns)) {
            return true;
        }
        if (isHeader(cells)) {
            add(run, true);
            run.clear();
            columns = isHeader(cells) ? cells : columns;
        }
        return cells.equals(columns);
    }

    /** Once there are names, a line of words is a header only where at least half of them are among those. */
    private boolean isHeader(List<String> cells) {
        return cells.size() > 1
                && (columns.isEmpty()
                        || 2 * cells.stream().filter(columns::contains).count() >= cells.size())
                && cells.stream().noneMatch(new CellNumbers()::isNumber);
    }

    private static List<String> cells(byte[] line) {
        return Layout.cells(line, trimmed(line), separator(line));
    }

    /** A comma may be a decimal mark beside the other two, and they are seldom text beside it. */
    private static byte separator(byte[] line) {
        byte found = ',';
        boolean quoted = false;
        for (byte b : line) {
            quoted ^= b == '"';
            found = !quoted && (b == '\t' || (b == ';' && found == ',')) ? b : found;
        }
        return found;
    }

    private void add(List<Fetch.Entry> records, boolean lines) {
        if (records.isEmpty()) {
            return;
        }
        try {
            admit(records, lines);
        } catch (BadInputException | Refusal e) {
            if (records.size() == 1) {
                faults.add(records.get(0) + " was skipped: " + reason(e));
            } else {
                add(records.subList(0, records.size() / 2), lines);
                add(records.subList(records.size() / 2, records.size()), lines);
            }
        }
    }

    private static String reason(RuntimeException failure) {
        String message = Wording.SERVICE.of(InputFault.template(failure));
        if (failure instanceof Place.Fault fault) {
            String column = fault.place().column();
            return (column.isEmpty() ? "" : "in the column " + Words.quoted(column) + ", ")
                    + message.substring(
                            message.indexOf(": ", fault.place().toString().length() - 1) + 2);
        }
        return message.replace(Body.SOURCE, "it");
    }

    private void admit(List<Fetch.Entry> records, boolean lines) {
        byte[] first = records.get(0).value();
        if (first.length > limit) {
            throw Body.tooLarge(limit);
        }
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        List<String> names = columns;
        if (format == Definition.Format.CSV && (lines || lacksHeader(first))) {
            names = columns.isEmpty()
                    ? IntStream.rangeClosed(1, cells(first).size())
                            .mapToObj(k -> "column" + k)
                            .toList()
                    : columns;
            text.writeBytes(header(names, separator(first)));
        } else if (format == Definition.Format.CSV && columns.isEmpty()) {
            names = cells(first);
        }
        for (Fetch.Entry record : records) {
            text.write(record.value(), 0, lines ? trimmed(record.value()) : record.value().length);
            text.write("\n".getBytes(StandardCharsets.US_ASCII), 0, lines ? 1 : 0);
        }
        Body body = new Body(format.type(), Optional.empty(), text.toByteArray(), limit);
        List<Chunk> parsed = text.size() == 0 ? List.of() : body.parse(true, goal.reading(), layouts);
        int rows = parsed.stream().mapToInt(Chunk::rows).sum();
        if (rows == 0 || (records.size() > 1 && rows != records.size())) {
            throw new InputFault("it holds no row");
        }
        Admission admission = new Admission(goal, conventions, lastRow, true);
        List<Chunk> admitted = parsed.stream()
                .map(chunk -> admission.admit(chunk, body::placeOfRow))
                .toList();
        admitted.stream()
                .filter(chunk -> goal.byTime())
                .forEach(chunk -> RowTimes.of(chunk, goal, admission.conventions()));
        chunks.addAll(admitted);
        conventions = admission.conventions();
        lastRow += rows;
        if (format == Definition.Format.JSON) {
            remarks.addAll(body.notices());
        }
        columns = names;
    }

    /** Whether a record of several lines begins with a row. */
    private static boolean lacksHeader(byte[] value) {
        return trimmed(value) > 0 && cells(value).stream().anyMatch(new CellNumbers()::isNumber);
    }

    private static byte[] header(List<String> names, byte separator) {
        return names.stream()
                .map(name -> name.matches("[\\w .]*") ? name : '"' + name.replace("\"", "\"\"") + '"')
                .collect(Collectors.joining(String.valueOf((char) separator), "", "\n"))
                .getBytes(StandardCharsets.UTF_8);
    }
}
