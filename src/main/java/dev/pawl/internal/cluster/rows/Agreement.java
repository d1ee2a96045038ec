package dev.pawl.internal.cluster.rows;

import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.fit.HuberScale;
import dev.pawl.internal.fit.ModelOrigin;
import dev.pawl.internal.input.DataLoader;
import dev.pawl.internal.input.DataSource;
import dev.pawl.internal.input.RowGroups;
import dev.pawl.internal.input.cells.ColumnRule;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.TargetLandmarks;
import dev.pawl.internal.input.schema.Census;
import dev.pawl.internal.input.schema.Encoder;
import dev.pawl.internal.input.schema.LeftOut;
import dev.pawl.internal.input.schema.Roles;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.SchemaBuilder;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.input.schema.TermRoles;
import dev.pawl.internal.method.Tuning;
import dev.pawl.internal.model.TargetTally;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.terms.Observer;
import dev.pawl.internal.terms.TermSource;
import dev.pawl.internal.terms.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the nodes' rows show together: the columns, levels, means and labels that one process would have found.
 *
 * @param units the rules of the columns whose texts turned out to be numbers
 * @param settings the user's, with any scale that the rows had to give
 * @param terms what the terms are learnt from, if there are any
 * @param marked the features that have missing cells
 * @param dataNotices what the reader assumed, filled in or left out, and {@code notices} what was assumed of the
 *     problem
 */
public record Agreement(
        ModelOrigin origin,
        Map<String, ColumnRule> units,
        Errand.Encode encoding,
        Settings settings,
        long rows,
        int[] marked,
        LeftOut leftOut,
        @Nullable TermSource terms,
        List<String> dataNotices,
        List<String> notices) {
    /** Merges what the nodes have parsed, and leaves it encoded. */
    static Agreement of(
            List<Holder> nodes, DataSource source, Shares shares, ReadOptions options, Settings given, Tuning tuning) {
        List<String> dataNotices = new ArrayList<>(source.notices());
        Header header = source.header();
        SchemaBuilder columns = header == null
                ? null
                : columns(nodes, header, Roles.of(header, options, dataNotices), shares, dataNotices)
                        .with(TermRoles.of(header, options));
        Map<String, ColumnRule> units = columns == null ? Map.of() : measured(nodes, columns);
        Schema schema = header == null || columns == null
                ? Schema.Indexed.covering(Holder.all(nodes, node -> new Errand.Span()))
                : new Schema.Named(columns.build(header.source()));
        Errand.Encode encoding = new Errand.Encode(
                schema,
                header == null ? null : RowGroups.named(header, options),
                Losses.of(given),
                given.classWeight().isPresent());
        Map<Long, Lot.Facts> lots = Holder.merged(nodes, encoding);
        TargetTally targets = new TargetTally(given);
        TargetLandmarks landmarks = new TargetLandmarks();
        Map<Long, Long> firstRows = new HashMap<>();
        lots.forEach((key, lot) -> {
            firstRows.put(key, targets.rows());
            targets.add(lot.targets());
            landmarks.add(lot.landmarks());
        });
        if (targets.rows() == 0) {
            long parsed = lots.values().stream().mapToLong(Lot.Facts::parsed).sum();
            throw DataLoader.empty(source.name(), parsed, schema);
        }
        lots.values().stream()
                .map(Lot.Facts::dropped)
                .reduce(Encoder.Dropped::plus)
                .ifPresent(dropped -> dataNotices.addAll(dropped.notices()));
        ModelOrigin origin = ModelOrigin.of(source.name(), shares.hash(), schema, targets, landmarks, given);
        Agreement plain = new Agreement(
                origin,
                units,
                encoding,
                given,
                targets.rows(),
                marked(lots),
                header == null || columns == null
                        ? LeftOut.NONE
                        : columns.leftOut().plus(LeftOut.unread(header, Roles.of(header, options, new ArrayList<>()))),
                null,
                dataNotices,
                new ArrayList<>());
        TermRoles roles = header == null ? TermRoles.NONE : TermRoles.of(header, options);
        if (!roles.isEmpty() && schema instanceof Schema.Named named) {
            return plain.withTerms(sample(nodes, named.table(), roles, firstRows, plain), tuning);
        }
        return Losses.lacksScale(given) ? plain.scaled(forScale(nodes, lots, firstRows, plain.rows), tuning) : plain;
    }

    private static List<Block> forScale(
            List<Holder> nodes, Map<Long, Lot.Facts> lots, Map<Long, Long> firstRows, long rows) {
        long stride = HuberScale.stride(
                rows, lots.values().stream().mapToLong(Lot.Facts::stored).sum());
        return sampled(nodes, new Errand.Sample(firstRows, stride, false)).stream()
                .map(Lot.Held::block)
                .toList();
    }

    private static List<Lot.Held> sampled(List<Holder> nodes, Errand.Sample sample) {
        return Holder.merged(nodes, sample).values().stream()
                .flatMap(List::stream)
                .map(Lot.Parcel::open)
                .toList();
    }

    private static TermSource sample(
            List<Holder> nodes, TableSchema table, TermRoles roles, Map<Long, Long> firstRows, Agreement plain) {
        Observer observer = TermSource.observer(table, roles, plain.dataNotices);
        long stride = TermSource.stride(plain.rows, table.columns().size());
        List<Lot.Held> some = sampled(nodes, new Errand.Sample(firstRows, stride, true));
        return new TermSource(
                observer,
                roles,
                observer.of(
                        some.stream().map(Lot.Held::block).toList(),
                        some.stream().map(Lot.Held::filled).toList(),
                        row -> true),
                stride);
    }

    private Agreement withTerms(TermSource source, Tuning tuning) {
        Agreement waiting = new Agreement(
                origin, units, encoding, settings, rows, new int[0], leftOut, source, dataNotices, notices);
        if (source.roles().isAuto()) {
            return waiting;
        }
        Terms given = source.given();
        Agreement shaped = waiting.under(given);
        return Losses.lacksScale(settings) ? shaped.scaled(List.of(given.encode(source.sample())), tuning) : shaped;
    }

    /** The same rows under some terms of their source. */
    Agreement under(Terms chosen) {
        return new Agreement(
                origin.under(chosen, Objects.requireNonNull(terms)),
                units,
                encoding,
                settings,
                rows,
                marked,
                leftOut,
                terms,
                dataNotices,
                notices);
    }

    /** With the scale that the loss takes from some of the rows. */
    private Agreement scaled(List<Block> sample, Tuning tuning) {
        Settings whole =
                HuberScale.filled(settings, new Rows(sample, origin.schema().width()), origin, tuning, notices);
        return new Agreement(origin, units, encoding, whole, rows, marked, leftOut, terms, dataNotices, notices);
    }

    private static int[] marked(Map<Long, Lot.Facts> lots) {
        return lots.values().stream()
                .flatMapToInt(lot -> Arrays.stream(lot.marked()))
                .distinct()
                .sorted()
                .toArray();
    }

    private static SchemaBuilder columns(
            List<Holder> nodes, Header header, Roles roles, Shares shares, List<String> notices) {
        Census census = new Census();
        census.expect(header.names());
        Holder.all(nodes, node -> new Errand.Count(shares.linesBefore()))
                .forEach(digest -> census.add(Census.of(digest)));
        SchemaBuilder builder = new SchemaBuilder(census, roles, notices);
        Holder.merged(nodes, new Errand.Look(builder.lookedAt())).values().forEach(builder::look);
        return builder;
    }

    private static Map<String, ColumnRule> measured(List<Holder> nodes, SchemaBuilder builder) {
        Map<String, ColumnRule> units = builder.units();
        if (!units.isEmpty()) {
            Census measured = new Census();
            Holder.all(nodes, node -> new Errand.Recount(units)).forEach(digest -> measured.add(Census.of(digest)));
            builder.adopt(units, measured);
        }
        return units;
    }
}
