package dev.pawl.internal.input;

import dev.pawl.internal.data.Block;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.TargetLandmarks;
import dev.pawl.internal.input.schema.CodedCells;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.input.text.InOrder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A table's chunks as rows to learn from. */
public final class EncodedRows {
    /** The chunks that one job takes. */
    private static final int RUN = 8;

    private final List<Block> blocks = new ArrayList<>();
    private final List<int[]> filled = new ArrayList<>();
    private final TargetLandmarks landmarks = new TargetLandmarks();
    private final RowGroups.@Nullable Builder groups;
    private Encoder.Dropped dropped = new Encoder.Dropped(0, 0);

    private EncodedRows(@Nullable RowGroups named) {
        groups = named == null ? null : named.builder();
    }

    /**
     * Encodes chunks on all cores, and uses them up, so that their room is free for the rows.
     *
     * @param named of no rows, naming the column of groups or folds
     * @param placesOfCodes as {@link SchemaBuilder#places}
     */
    public static EncodedRows of(
            Deque<CodedCells> chunks,
            TableSchema schema,
            @Nullable RowGroups named,
            Function<String, int[]> placesOfCodes) {
        List<Deque<CodedCells>> runs = new ArrayList<>();
        for (int k = 0; !chunks.isEmpty(); k++) {
            if (k % RUN == 0) {
                runs.add(new ArrayDeque<>());
            }
            runs.get(k / RUN).add(chunks.remove());
        }
        EncodedRows all = new EncodedRows(named);
        InOrder.Job job = (number, deliver) -> {
            EncodedRows some = new EncodedRows(named);
            some.encode(runs.get(number), new Encoder(schema, placesOfCodes));
            deliver.accept(() -> all.add(some));
        };
        if (runs.size() == 1) {
            job.run(0, Runnable::run);
        } else {
            InOrder.run(runs.size(), job);
        }
        return all;
    }

    private void encode(Deque<CodedCells> chunks, Encoder encoder) {
        while (!chunks.isEmpty()) {
            CodedCells chunk = chunks.remove();
            Follower follower = new Follower(chunk.rest());
            Block plain = groups == null ? encoder.encodeInPlace(follower.cells) : null;
            blocks.add(plain != null ? plain : encoder.encode(chunk, follower));
            filled.add(follower.places.build().toArray());
        }
        landmarks.add(encoder.landmarks().firsts());
        dropped = encoder.dropped();
    }

    private void add(EncodedRows next) {
        blocks.addAll(next.blocks);
        filled.addAll(next.filled);
        landmarks.add(next.landmarks.firsts());
        dropped = dropped.plus(next.dropped);
        if (groups != null) {
            groups.addAll(Objects.requireNonNull(next.groups()));
        }
    }

    /** One for each chunk. */
    public List<Block> blocks() {
        return blocks;
    }

    /** For each block, the row and then the feature of each missing number that was filled in. */
    public List<int[]> filled() {
        return filled;
    }

    /** Those of the targets. */
    public TargetLandmarks landmarks() {
        return landmarks;
    }

    /** The rows that were not kept. */
    public Encoder.Dropped dropped() {
        return dropped;
    }

    /** The group or the fold of each row. Call it once. */
    public @Nullable RowGroups groups() {
        return groups == null ? null : groups.build();
    }

    /** Notes the filled cells and the groups of a chunk's rows, as they are encoded. */
    private final class Follower implements Encoder.Listener {
        private final Cells cells;
        private final int groupPlace;
        private final IntStream.Builder places = IntStream.builder();
        private int last = -1;

        Follower(Cells cells) {
            this.cells = cells;
            this.groupPlace = groups == null ? -1 : cells.names().indexOf(groups.column());
        }

        @Override
        public void kept(int row) {
            last++;
            if (groups != null) {
                groups.add(cells, row, groupPlace);
            }
        }

        @Override
        public void filled(int feature) {
            places.add(last).add(feature);
        }
    }
}
