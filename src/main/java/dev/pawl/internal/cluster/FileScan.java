package dev.pawl.internal.cluster;

import dev.pawl.api.BadInputException;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.fit.HuberScale;
import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.input.DataSource;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.schema.Census;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.IndexedChunk;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.SchemaBuilder;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.input.schema.TargetLandmarks;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.model.TargetTally;
import dev.pawl.internal.problem.loss.Losses;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** What the coordinator learns of a file by streaming through it, without holding its rows. */
record FileScan(ShardSource source, ModelOrigin origin, List<String> notices, HuberScale sample) {
    /** Reads the file once, or a table up to three times: for its columns, their levels and its labels. */
    static FileScan of(Path file, String name, ReadOptions options, Settings settings) throws IOException {
        List<String> notices = new ArrayList<>();
        Tally tally = new Tally(settings);
        Schema schema;
        String hash;
        try (DataSource source = open(file, name, options)) {
            source.refuseTableOptions(options);
            Header header = source.header();
            if (header == null) {
                schema = indexed(source, tally);
            } else {
                schema = table(
                        source, Roles.of(header, options, notices), tally, notices, () -> open(file, name, options));
            }
            notices.addAll(0, source.notices());
            hash = source.input().hash();
        }
        if (tally.targets.rows() == 0) {
            throw new BadInputException(name + " has no rows to learn from; give a file with data");
        }
        ModelOrigin origin = ModelOrigin.of(name, hash, schema, tally.targets, tally.landmarks, settings);
        return new FileScan(
                new ShardSource(
                        file.toAbsolutePath().toString(),
                        Files.size(file),
                        hash,
                        tally.targets.rows(),
                        ShardSource.Format.of(options),
                        schema,
                        origin.labels()),
                origin,
                notices,
                tally.sample);
    }

    private static DataSource open(Path file, String name, ReadOptions options) {
        if (name.equals(file.toString())) {
            return new DataSource(Input.open(file, options.encoding()), options, List.of());
        }
        try {
            return new DataSource(
                    Input.open(name, Files.newInputStream(file), 0, options.encoding()), options, List.of());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Schema indexed(DataSource source, Tally tally) {
        int[] lowestAndEnd = {1, 0};
        source.read(true, chunk -> {
            IndexedChunk rows = (IndexedChunk) chunk;
            tally.add(rows.block());
            lowestAndEnd[0] = Math.min(lowestAndEnd[0], rows.base());
            lowestAndEnd[1] =
                    Math.max(lowestAndEnd[1], rows.base() + rows.block().width());
        });
        return new Schema.Indexed(lowestAndEnd[0], Math.max(0, lowestAndEnd[1] - lowestAndEnd[0]));
    }

    private static Schema table(
            DataSource source, Roles roles, Tally tally, List<String> notices, Supplier<DataSource> again) {
        Census census = new Census();
        source.read(true, chunk -> census.add(Census.of((Cells) chunk, roles)));
        SchemaBuilder builder = new SchemaBuilder(census, roles, notices);
        if (builder.needsLook()) {
            try (DataSource second = again.get()) {
                second.read(true, chunk -> builder.look((Cells) chunk));
            }
        }
        TableSchema schema = builder.build();
        Encoder encoder = new Encoder(schema, Encoder.Purpose.FIT);
        try (DataSource third = again.get()) {
            third.read(true, chunk -> tally.add(encoder.encode((Cells) chunk)));
        }
        notices.addAll(encoder.notices());
        tally.landmarks = encoder.landmarks();
        return new Schema.Named(schema);
    }

    private static final class Tally {
        final TargetTally targets;
        final HuberScale sample = new HuberScale();
        final boolean samples;
        TargetLandmarks landmarks = new TargetLandmarks();

        Tally(Settings settings) {
            targets = new TargetTally(settings);
            samples = Losses.lacksScale(settings);
        }

        void add(Block block) {
            targets.add(block);
            if (samples) {
                sample.add(block);
            }
        }
    }
}
