package dev.pawl.internal.fit;

import dev.pawl.internal.input.RowGroups;
import dev.pawl.internal.input.cells.CellNumbers;
import dev.pawl.internal.input.cells.Dates;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Cuts rows into runs by their own time, in which rows of one time stay together. */
final class TimeFolds {
    private TimeFolds() {}

    /** That many folds, or fewer where the times are few. */
    static Folds of(RowGroups times, int folds, List<String> notices) {
        double[] moments = moments(times);
        long[] rows = new long[moments.length];
        Arrays.stream(times.ofRow()).forEach(time -> rows[time]++);
        int[] order = IntStream.range(0, moments.length)
                .boxed()
                .sorted(Comparator.comparingDouble(time -> moments[time]))
                .mapToInt(Integer::intValue)
                .toArray();
        int[] partOfTime = new int[moments.length];
        int part = 0;
        long before = 0;
        for (int k = 0; k < order.length; before += rows[order[k++]]) {
            boolean later = k > 0 && moments[order[k]] > moments[order[k - 1]];
            part += later && before * (folds + 1) / times.ofRow().length > part ? 1 : 0;
            partOfTime[order[k]] = part;
        }
        if (part < 2) {
            throw new InputFault(Words.quoted(times.column())
                    + " has too few different times to judge two later runs by earlier ones; name a finer column with "
                    + Setting.TIME);
        } else if (part < folds) {
            notices.add("rows of one time stay together, so there are only " + part + " folds");
        }
        return new Folds(
                Arrays.stream(times.ofRow()).map(time -> partOfTime[time]).toArray(), part, true);
    }

    /** Numbers are times as they are. */
    private static double[] moments(RowGroups times) {
        CellNumbers numbers = new CellNumbers();
        double[] moments = times.names().stream()
                .mapToDouble(name -> name.isEmpty() ? Double.NaN : numbers.read(name, '.'))
                .toArray();
        if (2 * Arrays.stream(moments).filter(Double::isNaN).count() > moments.length) {
            Dates.Reading dates = Dates.read(times.names());
            if (dates.ambiguous()) {
                throw new InputFault(
                        "the dates of " + Words.quoted(times.column())
                                + " may have the day or the month first, which would order the rows differently; write them as in 2024-03-31");
            }
            moments = dates.seconds();
        }
        for (int time = 0; time < moments.length; time++) {
            if (Double.isNaN(moments[time])) {
                String name = times.names().get(time);
                int row = 1 + Arrays.stream(times.ofRow()).boxed().toList().indexOf(time);
                throw new InputFault("row " + row + " of those with a target has "
                        + (name.isEmpty() ? "no time" : Words.quoted(name) + ", which is no time like the others,")
                        + " in " + Words.quoted(times.column()) + "; correct it, or remove the row");
            }
        }
        return moments;
    }
}
