package dev.pawl.internal.fit;

import dev.pawl.api.BadInputException;
import dev.pawl.api.CvSettings;
import dev.pawl.api.Loss;
import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.data.RowCopier;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.text.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Which part each row belongs to, and which parts each fold learns from and is judged on. */
final class Folds {
    private static final int BLOCK_NUMBERS = 1 << 16;

    private final int[] partOfRow;
    private final int folds;
    private final boolean timeOrdered;

    /** Random parts, each with its share of both labels under the logistic loss; or folds + 1 runs in time order. */
    Folds(Rows rows, Settings settings, CvSettings cv) {
        this.folds = cv.folds();
        this.timeOrdered = cv.timeOrdered();
        int count = Math.toIntExact(rows.count());
        if (count < Math.max(parts(), 3)) {
            throw new BadInputException(
                    "there are too few rows, " + count + ", for " + folds + " folds; give more rows, or fewer --folds");
        }
        this.partOfRow = new int[count];
        if (timeOrdered) {
            Arrays.setAll(partOfRow, row -> (int) ((long) row * parts() / count));
            int first = (count + parts() - 1) / parts();
            if (!(settings.loss() == Loss.LOGISTIC
                    ? rows.weighsBothSigns(first)
                    : rows.weighs(first, target -> true))) {
                throw new BadInputException("the first fold learns from the first " + Words.count(first, "row")
                        + ", which have " + (settings.loss() == Loss.LOGISTIC ? "only one label" : "no weight")
                        + "; give fewer --folds, or remove rows from the start");
            }
        } else {
            deal(rows, settings);
        }
    }

    private void deal(Rows rows, Settings settings) {
        double[] targets = new double[partOfRow.length];
        int at = 0;
        for (Block block : rows.blocks()) {
            System.arraycopy(block.targets(), 0, targets, at, block.rows());
            at += block.rows();
        }
        int[] order = IntStream.range(0, partOfRow.length).toArray();
        SplittableRandom random = new SplittableRandom(settings.seed());
        for (int k = order.length - 1; k > 0; k--) {
            int other = random.nextInt(k + 1);
            int held = order[k];
            order[k] = order[other];
            order[other] = held;
        }
        // Positive rows are dealt upwards from the first part and the others downwards from the last, so sizes match.
        int[] dealt = new int[2];
        for (int row : order) {
            boolean positive = settings.loss() == Loss.LOGISTIC && targets[row] > 0;
            partOfRow[row] = positive ? dealt[0]++ % folds : folds - 1 - dealt[1]++ % folds;
        }
        if (settings.loss() == Loss.LOGISTIC && Math.min(dealt[0], dealt[1]) < 2) {
            throw new BadInputException(
                    "one label has a single row, so some fold could not learn it; cross-validation needs two rows of each");
        }
    }

    int parts() {
        return timeOrdered ? folds + 1 : folds;
    }

    int partOf(int row) {
        return partOfRow[row];
    }

    int heldOut(int fold) {
        return timeOrdered ? fold + 1 : fold;
    }

    boolean learnsFrom(int fold, int part) {
        return timeOrdered ? part <= fold : part != fold;
    }

    /** Copies the rows into their parts. */
    List<Rows> split(Rows rows) {
        List<List<Block>> blocks =
                Stream.<List<Block>>generate(ArrayList::new).limit(parts()).toList();
        List<BlockBuilder> builders =
                Stream.generate(BlockBuilder::new).limit(parts()).toList();
        RowCopier copier = new RowCopier(rows.width());
        int at = 0;
        for (Block block : rows.blocks()) {
            for (int row = 0; row < block.rows(); row++) {
                int part = partOfRow[at++];
                copier.copy(block, row, builders.get(part));
                if (builders.get(part).size() >= BLOCK_NUMBERS) {
                    blocks.get(part).add(builders.get(part).build());
                }
            }
        }
        IntStream.range(0, parts())
                .forEach(part -> blocks.get(part).add(builders.get(part).build()));
        return blocks.stream().map(part -> new Rows(part, rows.width())).toList();
    }
}
