package dev.pawl.internal.input;

import dev.pawl.internal.input.arff.ArffFormat;
import dev.pawl.internal.input.cells.CellReader;
import dev.pawl.internal.input.files.Part;
import dev.pawl.internal.input.json.JsonFormat;
import dev.pawl.internal.input.libsvm.LibsvmFormat;
import dev.pawl.internal.input.parquet.ParquetFile;
import dev.pawl.internal.input.source.InputFormat;
import dev.pawl.internal.input.source.RowSource;
import dev.pawl.internal.input.table.Dialect;
import dev.pawl.internal.input.table.Layout;
import dev.pawl.internal.input.table.TableFormat;
import dev.pawl.internal.input.text.ChunkReader;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.input.text.Library;
import dev.pawl.internal.input.workbook.Workbook;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One file whose format is known. */
record OpenFile(RowSource rows, @Nullable Input input) implements AutoCloseable {
    /** The first that takes a text has it. */
    private static final List<InputFormat> FORMATS =
            List.of(new JsonFormat(), new ArffFormat(), new LibsvmFormat(), new TableFormat());

    /** Opens a part, whose stored bytes that function gives. */
    static OpenFile of(Part part, Function<Part, InputStream> bytes, InputFormat.Request request) {
        if (part.kind() == Part.Kind.WORKBOOK) {
            Library.WORKBOOKS.require(part.name());
            return new OpenFile(Workbook.open(Path.of(part.path()), part.name(), request), null);
        } else if (part.kind() == Part.Kind.PARQUET) {
            Library.PARQUET.require(part.name());
            return new OpenFile(ParquetFile.open(Path.of(part.path()), part.name(), request.options()), null);
        }
        Input input = Input.open(
                part.name(), bytes.apply(part), part.size(), request.options().encoding());
        try {
            ChunkReader reader = new ChunkReader(input);
            return new OpenFile(
                    FORMATS.stream()
                            .map(format -> format.open(reader, request))
                            .filter(Objects::nonNull)
                            .findFirst()
                            .orElseThrow(),
                    input);
        } catch (RuntimeException e) {
            input.close();
            throw e;
        }
    }

    /** The records that the formats' stretches are made of. */
    static List<Class<?>> stretchTypes() {
        return List.of(
                TableFormat.Records.class,
                Layout.class,
                Dialect.class,
                Dialect.Decimal.class,
                LibsvmFormat.Lines.class,
                JsonFormat.Lines.class,
                ParquetFile.Groups.class,
                CellReader.Rules.class);
    }

    double progress() {
        return input == null ? rows.progress() : input.progress();
    }

    @Override
    public void close() {
        rows.close();
        Optional.ofNullable(input).ifPresent(Input::close);
    }
}
