package dev.pawl.internal.fit;

import dev.pawl.api.CvSettings;
import dev.pawl.api.Loss;
import dev.pawl.api.Settings;
import dev.pawl.api.Solver;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.MomentSums;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.data.Slice;
import dev.pawl.internal.format.Heap;
import dev.pawl.internal.format.LoadedData;
import dev.pawl.internal.format.Schema;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.table.Census;
import dev.pawl.internal.table.Encoder;
import dev.pawl.internal.table.TableSchema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** The rows of a cross-validation: all of them, and for each fold those to learn from and those to judge on. */
final class CvData {
    /** Beyond this width, the Gram matrices of all parts are too large to keep. */
    private static final int SUMMARY_COLUMNS = 1024;

    private final LoadedData data;
    private final Origin origin;
    private final Settings settings;
    private final Folds folds;
    private final boolean summarise;
    private final double[] shift;
    private final List<Rows> split;
    private List<Part> parts = List.of();

    /** What one fold learns from, and what it is judged on. */
    record Fold(Part training, Part heldOut) {}

    CvData(LoadedData data, Origin origin, Settings settings, CvSettings cv) {
        this.data = data;
        this.origin = origin;
        this.settings = settings;
        Rows signed = origin.signed(data.numeric());
        this.folds = new Folds(signed, settings, cv);
        boolean direct = settings.solver() == Solver.AUTO || settings.solver() == Solver.GRAM;
        this.summarise = direct
                && settings.loss() == Loss.SQUARED
                && signed.width() <= Math.min(SUMMARY_COLUMNS, Math.max(256, signed.count()))
                && Heap.holds(8.0 * folds.parts() * signed.width() * signed.width());
        Rows scaled = unit(signed);
        this.shift = farMeans(scaled);
        this.split = folds.split(shifted(scaled));
    }

    /** Sums the parts, in parallel, and gives all rows as one part. */
    CompletableFuture<Part> summarise(Executor executor) {
        List<CompletableFuture<Part>> summed = split.stream()
                .map(rows -> CompletableFuture.supplyAsync(() -> Part.of(rows, summarise), executor))
                .toList();
        return CompletableFuture.allOf(summed.toArray(CompletableFuture<?>[]::new))
                .thenApply(done -> {
                    parts = summed.stream().map(CompletableFuture::join).toList();
                    return Part.union(parts);
                });
    }

    /** A fold. Where cells are missing, they are filled with the means of the fold's own training rows. */
    Fold fold(int fold) {
        LoadedData.Raw raw = data.raw();
        List<Part> own = raw == null
                ? parts
                : folds.split(shifted(unit(refilled(raw, fold)))).stream()
                        .map(rows -> Part.of(rows, summarise))
                        .toList();
        List<Part> training = IntStream.range(0, own.size())
                .filter(part -> folds.learnsFrom(fold, part))
                .mapToObj(own::get)
                .toList();
        return new Fold(Part.union(training), own.get(folds.heldOut(fold)));
    }

    private Rows refilled(LoadedData.Raw raw, int fold) {
        TableSchema schema = ((Schema.Named) data.schema()).table();
        Census census = new Census();
        AtomicInteger next = new AtomicInteger();
        // A census asks about each row that has a target, in order: these are the rows that were encoded.
        raw.chunks()
                .forEach(cells -> census.add(Census.of(
                        cells, raw.roles(), row -> folds.learnsFrom(fold, folds.partOf(next.getAndIncrement())))));
        Encoder encoder = new Encoder(schema.filledFrom(census), Encoder.Purpose.FIT);
        return origin.signed(new Rows(raw.chunks().stream().map(encoder::encode).toList(), schema.width()));
    }

    private Rows unit(Rows rows) {
        RowCopier copier = new RowCopier(rows.width());
        return settings.unitRows()
                ? new Rows(
                        rows.slices().stream()
                                .map(slice -> copier.unit(slice).block())
                                .toList(),
                        rows.width())
                : rows;
    }

    /** With an intercept, a shift changes no coefficient, objective or error, and it keeps the digits of the sums. */
    private double[] farMeans(Rows rows) {
        double[] none = new double[rows.width() + 1];
        double[] rough =
                settings.intercept() ? MomentSums.of(rows.slices(), none).betterShift() : null;
        if (rough == null) {
            return none;
        }
        Moments exact = MomentSums.of(rows.slices(), rough);
        Arrays.setAll(
                rough,
                j -> rough[j] == 0 || (j == rows.width() && settings.loss() != Loss.SQUARED) ? 0 : exact.mean(j));
        return rough;
    }

    private Rows shifted(Rows rows) {
        if (Vectors.isZero(shift)) {
            return rows;
        }
        int[] columns =
                IntStream.range(0, rows.width()).filter(j -> shift[j] != 0).toArray();
        RowCopier copier = new RowCopier(rows.width());
        List<Block> blocks = new ArrayList<>();
        for (Slice slice : rows.slices()) {
            Block block = copier.shifted(slice, columns, shift).block();
            blocks.add(block.with(
                    Arrays.stream(block.targets())
                            .map(target -> target - shift[rows.width()])
                            .toArray(),
                    block.weights()));
        }
        return new Rows(blocks, rows.width());
    }
}
