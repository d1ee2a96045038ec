package dev.pawl.internal.input.workbook;

import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.cells.CellReader;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.NameIndex;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.source.InputFormat;
import dev.pawl.internal.input.source.RowSource;
import dev.pawl.internal.input.table.TableFormat;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.ChunkReader;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.commons.io.IOUtils;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** The rows of one sheet of an .xlsx file. */
public final class Workbook implements RowSource {
    private final ReadableWorkbook book;
    private final RowSource table;
    private final Header header;
    private final List<String> remarks = new ArrayList<>();
    /** Why each column that can be no feature is none. */
    private final Map<String, String> useless = new LinkedHashMap<>();

    private Predicate<String> wanted = column -> false;

    private Workbook(ReadableWorkbook book, Path file, String name, InputFormat.Request request, Markup markup)
            throws IOException {
        this.book = book;
        ReadOptions options = request.options();
        boolean comma = CellReader.Rules.of(options).comma();
        CellTexts texts = new CellTexts(book.isDate1904(), markup.hasTextResults(), comma);
        Iterator<Sheet> sheets = candidates(name, options.sheet()).iterator();
        Sheet sheet;
        String source;
        SheetText text;
        do {
            sheet = sheets.next();
            source = name + ", sheet " + Words.quoted(sheet.getName());
            text = new SheetText(source, sheet.openStream().iterator(), texts, markup.merges(sheet.getId()));
        } while (!text.hasTable() && sheets.hasNext());
        if (options.sheet().isEmpty() && names().size() > 1) {
            remarks.add("read the sheet " + Words.quoted(sheet.getName()) + ", of " + Words.listed(names())
                    + "; choose another with " + Setting.SHEET);
        }
        remarks.addAll(text.notices());
        ReadOptions asText =
                options.toBuilder().separator(',').decimal(comma ? ',' : '.').build();
        table = new TableFormat()
                .open(
                        new ChunkReader(
                                Input.derived(source, text, file.toFile().length())),
                        new InputFormat.Request(asText, request.names(), request.features()));
        Header found = Objects.requireNonNull(table.header());
        findUseless(found, text);
        header = new Header(source, found.names(), found.unnamed(), found.targetsBefore(), Set.of(), useless.keySet());
    }

    private void findUseless(Header found, SheetText text) {
        boolean beside = false;
        for (int column = 0; column < found.names().size(); column++) {
            String name = found.names().get(column);
            beside |= text.isBlank(column);
            if (text.holdsDates(column)) {
                useless.put(name, Texts.HOLDS_DATES);
            } else if (beside && found.unnamed().contains(name)) {
                useless.put(name, text.isBlank(column) ? "" : "it has no name, and stands beside the table");
            }
        }
    }

    /** Opens the sheet that the options name, or else the first that is visible and has a table. */
    public static RowSource open(Path file, String name, InputFormat.Request request) {
        Markup markup = new Markup(file, name);
        ReadableWorkbook book = null;
        try {
            book = new ReadableWorkbook(file.toFile(), new ReadingOptions(true, false));
            return new Workbook(book, file, name, request, markup);
        } catch (IOException | RuntimeException e) {
            IOUtils.closeQuietly(book);
            throw e instanceof BadInputException bad
                    ? bad
                    : new InputFault(
                            name + " cannot be read as a workbook; save it again as .xlsx, or as CSV ("
                                    + Words.plain(String.valueOf(e.getMessage())) + ")",
                            e);
        }
    }

    private List<String> names() {
        return book.getSheets().map(Sheet::getName).toList();
    }

    private List<Sheet> candidates(String name, Optional<String> wantedSheet) {
        int place = wantedSheet.map(new NameIndex(names())::find).orElse(-1);
        List<Sheet> sheets = book.getSheets()
                .filter(sheet -> wantedSheet.isPresent()
                        ? sheet.getIndex() == place
                        : sheet.getVisibility() == SheetVisibility.VISIBLE)
                .toList();
        if (sheets.isEmpty()) {
            throw new InputFault(name + " has no "
                    + wantedSheet.map(sheet -> "sheet " + Words.quoted(sheet)).orElse("visible sheet") + "; give "
                    + Setting.SHEET + " one of " + Words.listed(names()));
        }
        return sheets;
    }

    @Override
    public Header header() {
        return header;
    }

    @Override
    public void only(Predicate<String> columns) {
        wanted = columns;
    }

    @Override
    public boolean copy(int[] columns, Consumer<String> cells) {
        return table.copy(columns, cells);
    }

    @Override
    public void read(boolean learning, Consumer<Chunk> consumer, Set<String> notices) {
        notices.addAll(remarks);
        useless.forEach((column, why) -> {
            if (!why.isEmpty() && !wanted.test(column)) {
                notices.add("left out the column " + Words.quoted(column) + ": " + why);
            }
        });
        table.read(learning, consumer, notices);
    }

    @Override
    public void close() {
        IOUtils.closeQuietly(book);
    }
}
