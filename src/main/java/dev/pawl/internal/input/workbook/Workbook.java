package dev.pawl.internal.input.workbook;

import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.cells.CellReader;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.NameIndex;
import dev.pawl.internal.input.cells.Texts;
import dev.pawl.internal.input.files.Archive;
import dev.pawl.internal.input.source.InputFormat;
import dev.pawl.internal.input.source.RowSource;
import dev.pawl.internal.input.table.TableFormat;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.ChunkReader;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.input.workbook.Parts.Sheet;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import javax.xml.stream.XMLStreamException;

/** The rows of one sheet of an .xlsx file. */
public final class Workbook implements RowSource {
    private final Archive archive;
    private final Parts parts;
    private final RowSource table;
    private final Header header;
    private final List<String> remarks = new ArrayList<>();
    /** Why each column that can be no feature is none. */
    private final Map<String, String> useless = new LinkedHashMap<>();

    private Predicate<String> wanted = column -> false;

    private Workbook(Archive archive, Path file, String name, InputFormat.Request request)
            throws IOException, XMLStreamException {
        this.archive = archive;
        this.parts = new Parts(archive);
        ReadOptions options = request.options();
        boolean comma = CellReader.Rules.of(options).comma();
        Iterator<Sheet> sheets = candidates(name, options.sheet()).iterator();
        Sheet sheet;
        String source;
        SheetText text;
        do {
            sheet = sheets.next();
            source = name + ", sheet " + Words.quoted(sheet.name());
            text = new SheetText(source, new SheetRows(parts, sheet, source, comma), parts.merges(sheet));
        } while (!text.hasTable() && sheets.hasNext());
        if (options.sheet().isEmpty() && names().size() > 1) {
            remarks.add("read the sheet " + Words.quoted(sheet.name()) + ", of " + Words.listed(names())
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
        Set<String> dates = new HashSet<>(useless.keySet());
        dates.removeIf(column -> !Texts.HOLDS_DATES.equals(useless.get(column)));
        header = new Header(
                source, found.names(), found.unnamed(), found.targetsBefore(), Set.of(), useless.keySet(), dates);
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
        Archive archive = new Archive(file, name);
        try {
            return new Workbook(archive, file, name, request);
        } catch (IOException | XMLStreamException | RuntimeException e) {
            archive.close();
            throw e instanceof BadInputException bad
                    ? bad
                    : new InputFault(
                            name + " cannot be read as a workbook; save it again as .xlsx, or as CSV ("
                                    + Words.plain(String.valueOf(e.getMessage())) + ")",
                            e);
        }
    }

    private List<String> names() {
        return parts.sheets.stream().map(Sheet::name).toList();
    }

    private List<Sheet> candidates(String name, Optional<String> wantedSheet) {
        int place = wantedSheet.map(new NameIndex(names())::find).orElse(-1);
        List<Sheet> sheets = wantedSheet.isEmpty()
                ? parts.sheets.stream().filter(Sheet::visible).toList()
                : place < 0 ? List.of() : List.of(parts.sheets.get(place));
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
        archive.close();
    }
}
