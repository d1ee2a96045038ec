package dev.pawl.internal.input;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.input.cells.CellGrid;
import dev.pawl.internal.input.cells.CellReader;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.NameIndex;
import dev.pawl.internal.input.files.Part;
import dev.pawl.internal.input.source.InputFormat;
import dev.pawl.internal.input.source.RowSource;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.io.InputStream;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the first file settles for all files of a table. It is a record of plain values, so it can cross a network.
 *
 * @param first the part that {@code header} is the header of; that is null for LIBSVM text
 * @param unused the columns that need not be read
 */
public record TableShape(
        Part first, @Nullable Header header, boolean openEnded, Set<String> unused, CellReader.Rules rules) {
    /** The keys of the folders that are no columns of the files. */
    List<String> keys() {
        return header == null
                ? List.of()
                : first.keyNames().stream()
                        .filter(key -> new NameIndex(header.names()).find(key) < 0)
                        .distinct()
                        .toList();
    }

    /** The columns of the whole table, with the keys past any that may be the target by default. */
    @Nullable
    Header header(String source) {
        return header == null
                ? null
                : new Header(
                        source,
                        Stream.concat(header.names().stream(), keys().stream()).toList(),
                        header.unnamed(),
                        header.targetsBefore(),
                        header.text(),
                        header.useless(),
                        header.dates());
    }

    TableShape without(Set<String> columns) {
        return new TableShape(first, header, openEnded, columns, rules);
    }

    /** Opens a part, and refuses it unless it matches the first. */
    OpenFile open(Part part, Function<Part, InputStream> bytes, InputFormat.Request request) {
        OpenFile file = OpenFile.of(part, bytes, part.equals(first) ? request : later(request));
        try {
            adopt(part, file.rows());
            return file;
        } catch (RuntimeException e) {
            file.close();
            throw e;
        }
    }

    private InputFormat.Request later(InputFormat.Request request) {
        if (header == null) {
            return new InputFormat.Request(request.options(), List.of(), Math.max(2, request.features()));
        }
        boolean madeUp = header.names().stream().allMatch(name -> name.matches("column\\d+"));
        return madeUp ? request : new InputFormat.Request(request.options(), header.names(), request.features());
    }

    /** Checks an open part, and tells it which columns to read. */
    void adopt(Part part, RowSource rows) {
        Header other = rows.header();
        if (header == null || other == null) {
            if (header != null || other != null) {
                throw mismatch(part, other == null ? "is LIBSVM text" : "is a table");
            }
            return;
        }
        if (!Set.copyOf(part.keyNames()).equals(Set.copyOf(first.keyNames()))) {
            throw mismatch(part, "lies in folders with other keys");
        }
        NameIndex ours = new NameIndex(header.names());
        NameIndex theirs = new NameIndex(other.names());
        List<String> lacked =
                needed(header).filter(name -> theirs.find(name) < 0).toList();
        List<String> extra = needed(other).filter(name -> ours.find(name) < 0).toList();
        if (!isNear(lacked, extra, rows.isOpenEnded(), header.names().size())) {
            throw mismatch(
                    part,
                    Stream.of(
                                    lacked.isEmpty() ? "" : "lacks " + Words.listed(lacked),
                                    extra.isEmpty() ? "" : "has " + Words.listed(extra))
                            .filter(how -> !how.isEmpty())
                            .collect(Collectors.joining(" and ")));
        }
        List<String> names = header.names();
        rows.only(name ->
                ours.find(name) < 0 ? !other.useless().contains(name) : !unused.contains(names.get(ours.find(name))));
    }

    /** Objects may leave out a few names in all the first rows of a file. */
    private boolean isNear(List<String> lacked, List<String> extra, boolean otherIsOpenEnded, int columns) {
        return lacked.isEmpty()
                ? extra.isEmpty() || openEnded
                : extra.isEmpty() && otherIsOpenEnded && 2 * lacked.size() < columns;
    }

    private static Stream<String> needed(Header header) {
        return IntStream.range(0, header.names().size())
                .filter(column -> column < header.targetsBefore()
                        || !header.unnamed().contains(header.names().get(column)))
                .mapToObj(header.names()::get)
                .filter(name -> !header.useless().contains(name));
    }

    private BadInputException mismatch(Part part, String how) {
        return new InputFault(part.name() + " does not match " + first.name() + ": it " + how
                + "; give all files the same columns, or leave it out");
    }

    /** Passes a part's chunks on under the first file's names, and with the keys. */
    Consumer<Chunk> aligned(Part part, Consumer<Chunk> consumer) {
        List<String> keys = keys();
        if (header == null || (part.equals(first) && keys.isEmpty())) {
            return consumer;
        }
        List<String> names = header.names();
        NameIndex ours = new NameIndex(names);
        CellReader reader = new CellReader(rules);
        reader.expect(Stream.concat(names.stream(), keys.stream()).toList());
        CellGrid row = CellGrid.of(1, keys.size(), (only, k) -> reader.text(names.size() + k, part.key(keys.get(k))));
        Cells constant = reader.finish(part.name(), keys, row, new int[1]);
        return chunk -> {
            Cells cells = (Cells) chunk;
            List<String> spelt = cells.names().stream()
                    .map(name -> ours.find(name) < 0 ? name : names.get(ours.find(name)))
                    .toList();
            Cells named = cells.named(spelt.equals(names) ? names : spelt);
            consumer.accept(keys.isEmpty() ? named : named.beside(constant));
        };
    }
}
