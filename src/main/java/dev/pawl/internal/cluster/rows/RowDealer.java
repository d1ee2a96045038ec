package dev.pawl.internal.cluster.rows;

import dev.pawl.api.CvSettings;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.internal.data.Heap;
import dev.pawl.internal.fit.FoldDealer;
import dev.pawl.internal.input.DataSource;
import dev.pawl.internal.input.RowGroups;
import dev.pawl.internal.input.files.DataFiles;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.model.Labels;
import dev.pawl.internal.path.Folds;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.terms.Like;
import dev.pawl.internal.terms.TermSource;
import dev.pawl.internal.terms.Terms;
import dev.pawl.internal.terms.TermsJson;
import dev.pawl.internal.wording.InputFault;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Has the nodes hold all rows between them, ready to be solved, and does so again whenever they are others. It blocks.
 */
public final class RowDealer implements AutoCloseable {
    /** What the coordinator needs for each row while it deals folds. */
    private static final int BYTES_PER_ROW = 24;

    private final DataSource source;
    private final Shares shares;
    private final ReadOptions options;
    private final Settings settings;
    private final Tuning tuning;
    private final @Nullable CvSettings cv;
    private final List<String> foldNotices = new ArrayList<>();
    private List<Holder> holders = List.of();
    private @Nullable Agreement agreement;
    private @Nullable Folds folds;
    private @Nullable RowGroups groups;
    private long mixedBytes;
    private boolean expanded;

    /** The table, and what is to be done with it. There are folds where there is a cross-validation. */
    public record Job(DataFiles files, ReadOptions options, Settings settings, @Nullable CvSettings cv) {}

    /** Looks at the files' beginnings, and cuts them for that many nodes. It takes over their closing. */
    public RowDealer(Job job, int nodes, Tuning tuning, Consumer<String> news) throws IOException {
        this.options = Like.filled(job.options());
        this.settings = job.settings();
        this.cv = job.cv();
        this.tuning = tuning;
        this.source = new DataSource(job.files(), options, List.of());
        try {

            this.shares = new Shares(job.files(), source, options, nodes, news);
        } catch (IOException | RuntimeException e) {
            source.close();
            throw e;
        }
    }

    /** Deals to those nodes, unless they hold the rows already. It fails as a node does that is lost. */
    public synchronized void deal(List<Holder> nodes) {
        if (nodes.equals(holders)) {
            if (!expanded) {
                expand(nodes);
            }
            return;
        }
        holders = List.of();
        try {
            shares.read(nodes);
            if (agreement == null) {
                agreement = Agreement.of(nodes, source, shares, options, settings, tuning);
            } else {
                Holder.all(nodes, node -> new Errand.Recount(agreement().units()));
                Holder.all(nodes, node -> agreement().encoding());
            }
            Agreement agreed = agreement();
            Labels labels = agreed.origin().labels();
            if (labels != null) {
                Holder.all(
                        nodes,
                        node -> new Errand.Label(
                                labels, agreed.origin().schema().words()));
            }
            if (cv != null) {
                fold(nodes, agreed, cv);
            }
            long mixed = Mixer.mix(nodes, labels != null);
            if (mixed >= 0) {
                mixedBytes += mixed;
                shares.forget();
            }
            expand(nodes);
            holders = nodes;
        } catch (RuntimeException e) {
            shares.forget();
            throw e;
        }
    }

    /**
     * Gives the rows the terms that have been chosen for them. Nodes that are lost meanwhile get them with the next
     * deal.
     */
    public synchronized void adopt(Terms terms) {
        agreement = agreement().under(terms);
        expanded = false;
    }

    private void expand(List<Holder> nodes) {
        TermSource source = agreement().terms();
        if (source != null
                && agreement().origin().schema() instanceof Schema.Named named
                && named.terms() instanceof Terms terms) {
            Errand.Expand errand = new Errand.Expand(
                    source.table(), named.table(), TermsJson.write(terms).toString());
            Holder.all(nodes, node -> errand);
        }
        expanded = true;
    }

    /** The folds are those of one process, since they are dealt from all rows' labels in the table's order. */
    private void fold(List<Holder> nodes, Agreement agreed, CvSettings path) {
        if (agreed.rows() > Integer.MAX_VALUE - 8) {
            throw new InputFault(
                    source.name()
                            + " has more than the limit of two billion rows for cross-validation; choose the penalty on a part");
        } else if (!Heap.holds((double) BYTES_PER_ROW * (double) agreed.rows())) {
            throw Heap.tooSmall("dealing the folds", (double) BYTES_PER_ROW * (double) agreed.rows());
        }
        List<Map<Long, Lot.Listing>> listings =
                Holder.all(nodes, node -> new Errand.ListRows(agreed.origin().labels()));
        Map<Long, Lot.Listing> lots = new TreeMap<>();
        listings.forEach(lots::putAll);
        if (folds == null) {
            RowGroups named = agreed.encoding().groups();
            if (named != null) {
                RowGroups.Builder all = named.builder();
                lots.values().forEach(lot -> all.addAll(Objects.requireNonNull(lot.groups())));
                groups = all.build();
            }
            int[] labels = lots.values().stream()
                    .flatMapToInt(lot -> Arrays.stream(lot.labels()))
                    .toArray();
            folds = FoldDealer.of(labels, groups, agreed.origin().labels(), settings, path, foldNotices);
        }
        Map<Long, int[]> parts = new HashMap<>();
        int at = 0;
        for (Map.Entry<Long, Lot.Listing> lot : lots.entrySet()) {
            parts.put(
                    lot.getKey(),
                    Arrays.copyOfRange(
                            folds.partOfRow(), at, at += lot.getValue().labels().length));
        }
        Holder.all(
                nodes,
                node -> new Errand.Fold(listings.get(nodes.indexOf(node)).keySet().stream()
                        .collect(Collectors.toMap(key -> key, key -> Objects.requireNonNull(parts.get(key))))));
    }

    /** What the first deal has settled. */
    public Agreement agreement() {
        return Objects.requireNonNull(agreement);
    }

    /** The folds, of which the notices are told. */
    public Folds folds(List<String> notices) {
        notices.addAll(foldNotices);
        return Objects.requireNonNull(folds);
    }

    /** The groups or folds that the user gave. */
    public @Nullable RowGroups groups() {
        return groups;
    }

    /** The bytes of the input, those that have been parsed, and those that nodes have given each other. */
    public Json figures() {
        return shares.figures().put("mixedBytes", mixedBytes);
    }

    @Override
    public void close() {
        source.close();
    }
}
