package dev.pawl.internal.input.parquet;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.cells.CellGrid;
import dev.pawl.internal.input.cells.CellReader;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.source.RowSource;
import dev.pawl.internal.input.source.Stretch;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.InOrder;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.input.text.LineCount;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.parquet.format.RowGroup;
import org.jspecify.annotations.Nullable;

/** The rows of a Parquet file: only the columns that are wanted, and row groups side by side. */
public final class ParquetFile implements RowSource {
    private static final int CHUNK_CELLS = 1 << 16;
    private static final int FEWEST_ROWS = 8;

    private final Path file;
    private final String name;
    private final CellReader.Rules rules;
    private final Footer footer;
    /** The rows before each row group, and at last all. */
    private final long[] rowsBefore;

    private Predicate<String> wanted;
    private List<Field> copied = List.of();
    private Consumer<String> copies = cell -> {};
    private long rowsRead;

    private ParquetFile(Path file, String name, CellReader.Rules rules) {
        this.file = file;
        this.name = name;
        this.rules = rules;
        this.footer = Footer.read(file, name);
        this.rowsBefore = new long[footer.groups().size() + 1];
        Arrays.setAll(
                rowsBefore,
                group -> group == 0
                        ? 0
                        : rowsBefore[group - 1] + footer.groups().get(group - 1).getNum_rows());
        this.wanted = Predicate.not(useless()::contains);
    }

    /** Reads the footer. */
    public static RowSource open(Path file, String name, ReadOptions options) {
        return new ParquetFile(file, name, CellReader.Rules.of(options));
    }

    @Override
    public Header header() {
        List<String> names = footer.fields().stream().map(field -> field.name).toList();
        int targetsBefore = names.size();
        while (targetsBefore > 1 && footer.indexes().contains(names.get(targetsBefore - 1))) {
            targetsBefore--;
        }
        Set<String> levels = footer.fields().stream()
                .filter(field -> field.isNumber() && footer.categories().contains(field.name))
                .map(field -> field.name)
                .collect(Collectors.toSet());
        Set<String> dates = footer.fields().stream()
                .filter(field -> Texts.HOLDS_DATES.equals(whyUseless(field)))
                .map(field -> field.name)
                .collect(Collectors.toSet());
        return new Header(name, names, Set.of(), targetsBefore, levels, useless(), dates);
    }

    private Set<String> useless() {
        return footer.fields().stream()
                .filter(field -> whyUseless(field) != null)
                .map(field -> field.name)
                .collect(Collectors.toSet());
    }

    private @Nullable String whyUseless(Field field) {
        if (footer.spans().contains(field.name)) {
            return "it holds durations or periods; store them as numbers in one unit to use them";
        }
        if (field.kind == Field.Kind.OTHER) {
            return "it holds lists, maps, records or plain bytes";
        }
        return field.isTime()
                ? Texts.HOLDS_DATES
                : field.name.matches("__(index_level_\\d+|null_dask_index)__") ? "it is pandas' index" : null;
    }

    @Override
    public void only(Predicate<String> columns) {
        wanted = columns;
    }

    @Override
    public boolean copy(int[] columns, Consumer<String> cells) {
        copied = Arrays.stream(columns).mapToObj(footer.fields()::get).toList();
        copies = cells;
        return true;
    }

    /** The columns to read, which are within the limits. */
    private List<Field> columns(Set<String> notices) {
        List<Field> columns = new ArrayList<>();
        for (Field field : footer.fields()) {
            boolean read = wanted.test(field.name) || copied.contains(field);
            if (read && field.kind == Field.Kind.OTHER) {
                throw new InputFault(name + " cannot give the column " + Words.quoted(field.name) + ": "
                        + whyUseless(field) + "; flatten it, or do without it");
            } else if (read) {
                columns.add(field);
            } else if (whyUseless(field) != null) {
                notices.add("left out the column " + Words.quoted(field.name) + ": " + whyUseless(field));
            }
        }
        Limits.checkUnpacked(
                name,
                Math.max(footer.unpacked(columns), rowsBefore[rowsBefore.length - 1]),
                file.toFile().length());
        footer.groups().stream()
                .flatMap(group -> columns.stream().map(field -> field.in(group).getCodec()))
                .distinct()
                .forEach(codec -> Codecs.require(codec, name));
        return columns;
    }

    @Override
    public void read(boolean learning, Consumer<Chunk> consumer, Set<String> notices) {
        read(columns(notices), 0, footer.groups().size(), consumer, notices);
    }

    private void read(List<Field> columns, int from, int to, Consumer<Chunk> consumer, Set<String> notices) {
        InOrder.run(to - from, (number, deliver) -> {
            try (FileChannel channel = FileChannel.open(file)) {
                readGroup(
                        channel,
                        from + number,
                        columns,
                        (cells, texts) -> deliver.accept(() -> {
                            rowsRead += cells.rows();
                            cells.note(notices);
                            texts.forEach(copies);
                            consumer.accept(cells);
                        }));
            } catch (IOException | RuntimeException e) {
                throw Footer.unreadable(name + ", row group " + (from + number + 1) + ",", e);
            }
        });
    }

    private void readGroup(
            FileChannel channel, int number, List<Field> columns, BiConsumer<Cells, List<String>> consumer)
            throws IOException {
        RowGroup group = footer.groups().get(number);
        int width = columns.size();
        int most = (int) Math.min(group.getNum_rows(), Math.max(FEWEST_ROWS, CHUNK_CELLS / (width + 1)));
        List<String> names = columns.stream().map(field -> field.name).toList();
        CellReader cells =
                new CellReader(new CellReader.Rules(rules.marks().watching(header().names()), rules.comma()));
        cells.expect(names);
        List<ColumnReader> readers = new ArrayList<>();
        for (Field field : most == 0 ? List.<Field>of() : columns) {
            readers.add(new ColumnReader(field, readers.size(), new Pages(channel, field.in(group)), cells, most));
        }
        for (long done = 0; done < group.getNum_rows(); done += most) {
            int rows = (int) Math.min(most, group.getNum_rows() - done);
            CellGrid grid = new CellGrid(rows, width);
            String[] written = new String[rows * copied.size()];
            for (int c = 0; c < width; c++) {
                String[] texts = copied.contains(columns.get(c)) ? new String[rows] : null;
                readers.get(c).read(rows, grid, texts);
                for (int at = 0; texts != null && at < written.length; at++) {
                    written[at] = copied.get(at % copied.size()).equals(columns.get(c))
                            ? texts[at / copied.size()]
                            : written[at];
                }
            }
            // A place counts rows as lines below 0.
            int[] lines = new int[rows];
            Arrays.setAll(lines, row -> -row - 1);
            consumer.accept(
                    cells.finish(name, names, grid.packed(), lines).from(-rowsBefore[number] - done),
                    Arrays.asList(written));
        }
    }

    @Override
    public double progress() {
        return (double) rowsRead / Math.max(1, rowsBefore[rowsBefore.length - 1]);
    }

    @Override
    public List<Stretch> split(Path same, long bytes, Set<String> notices) {
        List<Field> columns = columns(notices);
        Set<String> names = columns.stream().map(field -> field.name).collect(Collectors.toSet());
        List<Stretch> stretches = new ArrayList<>();
        // Where few columns are read, the stretches are as many as they would be for all.
        double share = IntStream.range(0, footer.groups().size())
                        .mapToDouble(group -> (double) footer.bytes(group, columns))
                        .sum()
                / (double) file.toFile().length();
        long size = 0;
        for (int from = 0, to = 1; to <= footer.groups().size(); to++) {
            size += footer.bytes(to - 1, columns);
            if ((double) size >= 0.9 * share * (double) bytes
                    || to == footer.groups().size()) {
                stretches.add(new Groups(name, rules, names, from, to, size));
                from = to;
                size = 0;
            }
        }
        return stretches;
    }

    /** Some columns of a run of row groups. */
    public record Groups(String name, CellReader.Rules rules, Set<String> columns, int from, int to, long bytes)
            implements Stretch {
        @Override
        public LineCount read(Path file, long linesBefore, Consumer<Chunk> consumer, Set<String> notices) {
            ParquetFile rows = new ParquetFile(file, name, rules);
            rows.only(columns::contains);
            rows.read(rows.columns(notices), from, to, consumer, notices);
            return LineCount.NONE;
        }
    }
}
