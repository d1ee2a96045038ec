package dev.pawl.internal.cluster.rows;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.Piece;
import dev.pawl.internal.input.TableShape;
import dev.pawl.internal.input.files.Part;
import dev.pawl.internal.input.text.Chunk;
import dev.pawl.internal.input.text.ChunkReader;
import dev.pawl.internal.input.text.LineCount;
import dev.pawl.internal.input.text.Place;
import dev.pawl.internal.model.SettingValues;
import dev.pawl.internal.setting.Group;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import java.io.InputStream;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Reads pieces just as every other process would.
 *
 * @param format the options that decide how cells are read and were given, by their settings' names
 */
record PieceReader(TableShape shape, Map<String, Object> format) {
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

    static PieceReader of(TableShape shape, ReadOptions options) {
        Map<String, Object> format = new HashMap<>();
        for (Setting setting : Stream.concat(Group.settings(Group.FORMAT).stream(), Stream.of(Setting.TARGET))
                .toList()) {
            Object value = setting.in(options);
            if (value != null) {
                format.put(
                        setting.name(), value instanceof List || value instanceof Boolean ? value : value.toString());
            }
        }
        return new PieceReader(shape, format);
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
            LineCount lines = piece.read(shape, options(), bytes, linesBefore, consumer, notices);
            return new Outcome(lines, List.copyOf(notices), "", false);
        } catch (Place.Fault fault) {
            return new Outcome(LineCount.NONE, List.of(), InputFault.template(fault), false);
        } catch (ChunkReader.CutRecord cut) {
            return new Outcome(LineCount.NONE, List.of(), "", true);
        }
    }
}
