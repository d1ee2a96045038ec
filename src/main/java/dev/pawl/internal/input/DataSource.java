package dev.pawl.internal.input;

import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.arff.Arff;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.libsvm.Libsvm;
import dev.pawl.internal.input.schema.Census;
import dev.pawl.internal.input.table.Layout;
import dev.pawl.internal.input.table.LayoutFinder;
import dev.pawl.internal.input.table.SkippedLines;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.ChunkReader;
import dev.pawl.internal.input.text.Input;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An open input whose format is known, and whose rows can be read once, as chunks. */
public final class DataSource implements AutoCloseable {
    private final Input input;
    private final ChunkReader reader;
    private final @Nullable Layout layout;
    private final @Nullable Arff arff;
    private final Set<String> notices = new LinkedHashSet<>();

    /**
     * Recognises the format from the first lines.
     *
     * @param expected names that a table's header is likely to hold
     */
    public DataSource(Input input, ReadOptions options, Collection<String> expected) {
        this(input, options, expected, expected.isEmpty() ? Libsvm.LINES_JUDGED : Integer.MAX_VALUE);
    }

    /** Opens rows for a model of LIBSVM text. A lone number is a label, unless the model has just one feature. */
    public static DataSource ofIndexed(Input input, ReadOptions options, int features) {
        return new DataSource(input, options, List.of(), features > 1 ? 1 : Integer.MAX_VALUE);
    }

    private DataSource(Input input, ReadOptions options, Collection<String> expected, int loneLabels) {
        this.input = input;
        try {
            this.reader = new ChunkReader(input);
            byte[] head = reader.head();
            boolean table = options.separator().isPresent()
                    || options.header().isPresent()
                    || !Libsvm.recognises(head, loneLabels);
            this.arff = Arff.recognises(head)
                    ? new Arff(input.name(), reader.head(Arff::isWhole), MissingMarks.of(options))
                    : null;
            this.layout = table && arff == null ? LayoutFinder.layout(input.name(), head, options, expected) : null;
        } catch (RuntimeException e) {
            input.close();
            throw e;
        }
        if (layout != null) {
            reader.skip(layout.skippedBytes(), layout.skippedLines());
            notices.addAll(layout.notices());
        } else if (arff != null) {
            arff.skipHeader(reader);
            notices.addAll(arff.notices());
        }
    }

    /** What messages call the source. */
    public String name() {
        return input.name();
    }

    /** The columns of a table; null for LIBSVM text. */
    public @Nullable Header header() {
        return layout != null ? layout.header() : arff != null ? arff.header() : null;
    }

    /** The input behind the source. */
    public Input input() {
        return input;
    }

    /**
     * Reads all rows. For learning, LIBSVM lines need their labels. A table's final row of totals is left out: for
     * learning by its name alone, and otherwise only where it also adds up.
     */
    public void read(boolean learning, Consumer<Chunk> consumer) {
        if (layout == null) {
            reader.read(arff != null ? arff : new Libsvm(learning), consumer);
            return;
        }
        Deque<Cells> held = new ArrayDeque<>();
        SkippedLines skipped = new SkippedLines();
        reader.read(layout.counting(skipped), chunk -> {
            held.add(noted((Cells) chunk));
            if (held.size() > 1) {
                consumer.accept(held.remove());
            }
        });
        notices.addAll(skipped.notices());
        for (Cells last : held) {
            Cells kept = learning || Census.endsWithSum(last) ? Census.withoutTotals(last) : last;
            if (kept.rows() < last.rows()) {
                notices.add("dropped the last row, which holds totals");
            }
            consumer.accept(kept);
        }
    }

    private Cells noted(Cells cells) {
        if (cells.percent()) {
            notices.add("read numbers with a percent sign as hundredths");
        }
        if (cells.hasLegacyText()) {
            notices.add(LayoutFinder.legacyNotice());
        }
        return cells;
    }

    /** What was assumed or skipped so far. */
    public List<String> notices() {
        return List.copyOf(notices);
    }

    /** Refuses the options that only a table can honour, where the source is LIBSVM text. */
    public void refuseTableOptions(ReadOptions options) {
        boolean given = options.target().isPresent()
                || options.weight().isPresent()
                || options.group().isPresent()
                || options.fold().isPresent()
                || !options.ignore().isEmpty()
                || !options.text().isEmpty()
                || !options.na().isEmpty()
                || !options.notNa().isEmpty()
                || options.decimal().isPresent()
                || options.missing() != ReadOptions.Missing.MEAN;
        if (header() == null && given) {
            throw new BadInputException(
                    name()
                            + " is LIBSVM text, which has no named columns or missing cells; leave out --target, --weight, --group, --fold, --ignore, --text, --missing, --na, --not-na and --decimal");
        }
    }

    @Override
    public void close() {
        input.close();
    }
}
