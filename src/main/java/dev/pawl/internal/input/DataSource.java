package dev.pawl.internal.input;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.arff.ArffFormat;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.libsvm.LibsvmFormat;
import dev.pawl.internal.input.source.InputFormat;
import dev.pawl.internal.input.source.RowSource;
import dev.pawl.internal.input.table.TableFormat;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.ChunkReader;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An open input whose format is known, and whose rows can be read once, as chunks. */
public final class DataSource implements AutoCloseable {
    /** The first that takes an input has it. */
    private static final List<InputFormat> FORMATS = List.of(new ArffFormat(), new LibsvmFormat(), new TableFormat());

    /** The settings that only rows with named columns can honour. */
    private static final List<Setting> FOR_TABLES = List.of(
            Setting.TARGET,
            Setting.WEIGHT,
            Setting.OFFSET,
            Setting.EXPOSURE,
            Setting.GROUP,
            Setting.FOLD,
            Setting.IGNORE,
            Setting.TEXT,
            Setting.MISSING,
            Setting.NA,
            Setting.NOT_NA,
            Setting.DECIMAL);

    private final Input input;
    private final RowSource rows;
    private final Set<String> notices = new LinkedHashSet<>();

    /**
     * Recognises the format from the first lines.
     *
     * @param expected names that a table's header is likely to hold
     */
    public DataSource(Input input, ReadOptions options, Collection<String> expected) {
        this(input, new InputFormat.Request(options, expected, -1));
    }

    /** Opens rows for a model of LIBSVM text with that many features. */
    public static DataSource ofIndexed(Input input, ReadOptions options, int features) {
        return new DataSource(input, new InputFormat.Request(options, List.of(), features));
    }

    private DataSource(Input input, InputFormat.Request request) {
        this.input = input;
        try {
            ChunkReader reader = new ChunkReader(input);
            byte[] head = reader.head();
            this.rows = FORMATS.stream()
                    .map(format -> format.open(reader, head, request))
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElseThrow();
        } catch (RuntimeException e) {
            input.close();
            throw e;
        }
    }

    /** What messages call the source. */
    public String name() {
        return input.name();
    }

    /** The columns of a table; null for LIBSVM text. */
    public @Nullable Header header() {
        return rows.header();
    }

    /** The input behind the source. */
    public Input input() {
        return input;
    }

    /** Reads all rows. For learning they need their targets. */
    public void read(boolean learning, Consumer<Chunk> consumer) {
        rows.read(learning, consumer, notices);
    }

    /** See {@link RowSource#copy}. */
    public boolean copy(int[] columns, Consumer<String> cells) {
        return rows.copy(columns, cells);
    }

    /** What was assumed or skipped so far. */
    public List<String> notices() {
        return List.copyOf(notices);
    }

    /** Refuses the options that only a table can honour, where the source is LIBSVM text. */
    public void refuseTableOptions(ReadOptions options) {
        for (Setting setting : header() == null ? FOR_TABLES : List.<Setting>of()) {
            if (!Objects.equals(setting.in(options), setting.in(ReadOptions.defaults()))) {
                throw new InputFault(
                        name() + " is LIBSVM text, which has no named columns or missing cells; leave out " + setting);
            }
        }
    }

    @Override
    public void close() {
        input.close();
    }
}
