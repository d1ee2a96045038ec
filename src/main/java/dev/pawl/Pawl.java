package dev.pawl;

import akka.actor.ClassicActorSystemProvider;
import dev.pawl.api.CrossValidation;
import dev.pawl.api.CvSettings;
import dev.pawl.api.Dataset;
import dev.pawl.api.Fit;
import dev.pawl.api.Model;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Row;
import dev.pawl.api.Settings;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.fit.CrossValidator;
import dev.pawl.internal.fit.Fitting;
import dev.pawl.internal.input.DataLoader;
import dev.pawl.internal.input.LoadedData;
import dev.pawl.internal.input.RowChunks;
import dev.pawl.internal.input.files.DataFiles;
import dev.pawl.internal.method.HeadStart;
import dev.pawl.internal.model.ModelFile;
import dev.pawl.internal.search.TermSearch;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;

/**
 * Certified linear and logistic regression on the caller's actor system, typed or classic.
 *
 * <pre>{@code
 * Dataset data = Pawl.read(Path.of("houses.csv"), ReadOptions.builder().target("price").build());
 * Fit fit = Pawl.fit(system, data, Settings.builder().l1(0.01).build());
 * fit.trace().runForeach(System.out::println, system);
 * Model model = fit.model().toCompletableFuture().join();
 * }</pre>
 *
 * <p>Data and settings that cannot be taken raise a {@link dev.pawl.api.BadInputException}.
 */
public final class Pawl {
    private Pawl() {}

    /**
     * Reads a file or a folder: a delimited table, LIBSVM text, JSON, ARFF, Parquet or a workbook, packed or not. It
     * blocks, and parses on all cores. Parquet, workbooks, zstd and xz need libraries that the program must add.
     */
    public static Dataset read(Path file, ReadOptions options) {
        return read(List.of(file), options);
    }

    /** Reads several files or folders as one table, whose columns are matched by name. */
    public static Dataset read(List<Path> files, ReadOptions options) {
        return DataLoader.load(DataFiles.of(files, null, false), options);
    }

    /** Reads one file from a stream, and closes it. Messages call it by the name. */
    public static Dataset read(InputStream stream, String name, ReadOptions options) {
        return DataLoader.load(DataFiles.of(stream, name), options);
    }

    /** Makes a data set of rows that each have a target. */
    public static Dataset dataset(Iterable<Row> rows) {
        return RowChunks.load(rows);
    }

    /**
     * The same for named rows, with the terms that some options give. Of their other settings only {@code text}
     * applies.
     */
    public static Dataset dataset(Iterable<Row> rows, ReadOptions options) {
        return RowChunks.load(rows, options);
    }

    /** Starts a fit. Its actors stop when it ends. */
    public static Fit fit(ClassicActorSystemProvider system, Dataset data, Settings settings) {
        return Fitting.start(new Engine(system), LoadedData.of(data), settings, HeadStart.NONE);
    }

    /** Starts to choose the penalty by cross-validation. The settings' own l1 and l2 must be 0. */
    public static CrossValidation crossValidate(
            ClassicActorSystemProvider system, Dataset data, Settings settings, CvSettings cv) {
        LoadedData rows = LoadedData.of(data);
        return rows.awaitsTerms()
                ? TermSearch.start(new Engine(system), rows, settings, cv)
                : CrossValidator.start(new Engine(system), rows, settings, cv);
    }

    /** Reads a model file that this or any earlier release wrote. */
    public static Model load(Path file) {
        return ModelFile.read(file);
    }
}
