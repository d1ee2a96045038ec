package dev.pawl.internal.cluster.rows;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.DataSource;
import dev.pawl.internal.input.Piece;
import dev.pawl.internal.input.RowGroups;
import dev.pawl.internal.input.TableShape;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.files.Part;
import dev.pawl.internal.input.schema.Census;
import dev.pawl.internal.input.schema.CodedTable;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.ChunkReader;
import dev.pawl.internal.input.text.LineCount;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.model.SettingValues;
import dev.pawl.internal.setting.Group;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads pieces just as every other process would.
 *
 * @param format the options that decide how cells are read and were given, by their settings' names
 * @param roles null for indexed rows
 * @param groupColumn as {@link CodedTable} takes it
 */
record PieceReader(TableShape shape, Map<String, Object> format, @Nullable Roles roles, String groupColumn) {
    /**
     * What came of a piece.
     *
     * @param fault the message of its first, whose line may be too low; empty where it has none
     * @param cut whether it ended inside a record
     */
    record Outcome(LineCount lines, List<String> notices, String fault, boolean cut) {
        boolean failed() {
            return cut || !fault.isEmpty();
        }
    }

    static PieceReader of(DataSource source, ReadOptions options) {
        Header header = source.header();
        RowGroups groups = header == null ? null : RowGroups.named(header, options);
        Map<String, Object> format = new HashMap<>();
        for (Setting setting : Stream.concat(Group.settings(Group.FORMAT).stream(), Stream.of(Setting.TARGET))
                .toList()) {
            Object value = setting.in(options);
            if (value != null) {
                format.put(
                        setting.name(), value instanceof List || value instanceof Boolean ? value : value.toString());
            }
        }
        return new PieceReader(
                source.shape(), format, source.roles(new ArrayList<>()), groups == null ? "" : groups.column());
    }

    ReadOptions options() {
        ReadOptions.Builder options = ReadOptions.builder();
        format.forEach((name, value) -> SettingValues.set(options, Setting.valueOf(name), value));
        return options.build();
    }

    /** A fault at a place is an outcome, since it is none where an earlier piece was cut in the wrong place. */
    Outcome read(Piece piece, Function<Part, InputStream> bytes, long linesBefore, Consumer<Chunk> consumer) {
        Set<String> notices = new LinkedHashSet<>();
        try {
            LineCount lines =
                    piece.read(shape, options(), bytes, linesBefore, chunk -> consumer.accept(checked(chunk)), notices);
            return new Outcome(lines, List.copyOf(notices), "", false);
        } catch (Place.Fault fault) {
            return new Outcome(LineCount.NONE, List.of(), InputFault.template(fault), false);
        } catch (ChunkReader.CutRecord cut) {
            return new Outcome(LineCount.NONE, List.of(), "", true);
        }
    }

    /** A fault is found here, where the piece can be read again for its true line. */
    private Chunk checked(Chunk chunk) {
        if (roles != null) {
            roles.apply((Cells) chunk);
            Census.checkWeights((Cells) chunk, roles);
        }
        return chunk;
    }

    Lot newLot() {
        return new Lot(roles == null ? null : new CodedTable(roles, groupColumn));
    }
}
