package dev.pawl.internal.service;

import dev.pawl.internal.kafka.Fetch;
import dev.pawl.internal.online.intake.Conventions;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.internal.service.definition.Definition;
import dev.pawl.internal.service.definition.Definitions;
import dev.pawl.internal.store.ChunkCodec;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The records of a topic, as a fuzzer feeds them. */
public final class FuzzedRecords {
    private static final StreamDefinition GOAL =
            Definitions.read("{\"window\": 5}").goal();

    private FuzzedRecords() {}

    /** Whether all records were taken. The first byte chooses the format, and a tilde ends each record. */
    public static boolean feed(byte[] bytes) {
        Definition.Format format = Definition.Format.values()[bytes.length == 0 ? 0 : Math.floorMod(bytes[0] - '0', 3)];
        List<Fetch.Entry> entries = new ArrayList<>();
        for (String record : new String(bytes, StandardCharsets.ISO_8859_1)
                .substring(Math.min(1, bytes.length))
                .split("~", -1)) {
            entries.add(new Fetch.Entry(
                    entries.size() % 2, entries.size() / 2, record.getBytes(StandardCharsets.ISO_8859_1)));
        }
        RecordRows rows = new RecordRows(format, GOAL, Conventions.NONE, 0, List.of(), 1 << 20);
        rows.addAll(new Fetch("id", Map.of(), Map.of(), Map.of(), entries, 0, 0, List.of(), 0, 0));
        rows.chunks().forEach(chunk -> ChunkCodec.read(ChunkCodec.write(chunk), "the stored rows", 1));
        return rows.faults().isEmpty();
    }
}
