package dev.pawl.internal.input;

import dev.pawl.api.Dataset;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.cells.TargetLandmarks;
import dev.pawl.internal.input.schema.LeftOut;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.terms.TermSource;
import dev.pawl.internal.terms.Terms;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Wording;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A data set in memory.
 *
 * @param numeric the rows, whose targets are the user's numbers, or the places of the schema's words
 * @param hash the SHA-256 of the file, or of the numbers where there was no file
 * @param remarks the notices, with their settings not yet spelt
 * @param filled for each block, the row and then the feature of each missing number that was filled in, so that each
 *     fold can fill them by its own means; empty where there is none
 * @param terms what its terms are learnt from, if it has any. While they are still to be chosen, the rows are plain.
 * @param landmarks where a table has targets that some loss cannot take
 */
public record LoadedData(
        String source,
        Rows numeric,
        Schema schema,
        String hash,
        List<String> remarks,
        List<int[]> filled,
        @Nullable RowGroups groups,
        TargetLandmarks landmarks,
        LeftOut leftOut,
        @Nullable TermSource terms)
        implements Dataset {
    /** The same rows in those groups. */
    LoadedData grouped(RowGroups given) {
        return new LoadedData(source, numeric, schema, hash, remarks, filled, given, landmarks, leftOut, terms);
    }

    /** These plain rows under some terms of their source. */
    public LoadedData under(Terms chosen) {
        TermSource from = Objects.requireNonNull(terms);
        return new LoadedData(
                source,
                from.encode(chosen, numeric, filled),
                chosen.schema(from.table()),
                hash,
                remarks,
                List.of(),
                groups,
                landmarks,
                leftOut,
                terms);
    }

    /** Whether its terms are still to be chosen. */
    public boolean awaitsTerms() {
        return terms != null && Terms.of(schema) == null;
    }

    @Override
    public List<String> notices() {
        return Wording.JAVA.of(remarks);
    }

    @Override
    public long rows() {
        return numeric.count();
    }

    @Override
    public int features() {
        return schema.width();
    }

    /** The implementation behind the public face. */
    public static LoadedData of(Dataset data) {
        if (data instanceof LoadedData loaded) {
            return loaded;
        }
        throw new InputFault("this Dataset was not made by Pawl; make one with Pawl.read or Pawl.dataset");
    }
}
