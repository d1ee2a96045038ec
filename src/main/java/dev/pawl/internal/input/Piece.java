package dev.pawl.internal.input;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.files.Part;
import dev.pawl.internal.input.source.InputFormat;
import dev.pawl.internal.input.source.Stretch;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.LineCount;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Rows that one process can read without the others: a stretch of a file, or all of it.
 *
 * @param stretch null for the whole
 */
public record Piece(Part part, @Nullable Stretch stretch) {
    /** The records that pieces and shapes are made of, for whoever sends them. */
    public static List<Class<?>> types() {
        return Stream.concat(
                        Stream.of(
                                Piece.class,
                                Part.class,
                                Part.Kind.class,
                                TableShape.class,
                                Header.class,
                                LineCount.class),
                        OpenFile.stretchTypes().stream())
                .toList();
    }

    /** The stored bytes that reading it takes. */
    public long bytes() {
        return stretch == null ? part.size() : stretch.bytes();
    }

    /** Reads its rows to learn from, as {@link Stretch#read} does. The function opens a part that is read whole. */
    public LineCount read(
            TableShape shape,
            ReadOptions options,
            Function<Part, InputStream> bytes,
            long linesBefore,
            Consumer<Chunk> consumer,
            Set<String> notices) {
        if (stretch != null) {
            return stretch.read(Path.of(part.path()), linesBefore, shape.aligned(part, consumer), notices);
        }
        try (OpenFile file = shape.open(part, bytes, new InputFormat.Request(options, List.of(), -1))) {
            file.rows().read(true, shape.aligned(part, consumer), notices);
            return LineCount.NONE;
        }
    }
}
