package dev.pawl.internal.terms;

import dev.pawl.api.DateOrder;
import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.cells.ColumnRule;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.input.schema.TermRoles;
import dev.pawl.internal.setting.Group;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Reads new rows as an earlier model has read its own. */
public final class Like {
    private Like() {}

    /** The options with all that their {@link ReadOptions#like} implies. What the user has given goes first. */
    public static ReadOptions filled(ReadOptions given) {
        Schema.Named schema = TermRoles.like(given);
        if (schema == null) {
            return given;
        }
        for (Setting setting : Group.settings(Group.TERMS, Group.SEARCH)) {
            if (setting != Setting.DATE_ORDER
                    && !Objects.equals(setting.in(given), setting.in(ReadOptions.defaults()))) {
                throw new InputFault("a fit like a model has that model's terms; leave out " + setting);
            }
        }
        TableSchema table = schema.table();
        ReadOptions.Builder options = given.toBuilder()
                .target(given.target().orElse(table.target()))
                .missing(given.missing() == ReadOptions.Missing.MEAN ? table.missing() : given.missing())
                .text(joined(given.text(), names(table, Column::isText)))
                .verbatim(joined(given.verbatim(), ruled(table, ColumnRule.Kind.VERBATIM)))
                .number(joined(given.number(), ruled(table, ColumnRule.Kind.NUMBERS)))
                .na(joined(given.na(), marks(table)))
                .notNa(joined(given.notNa(), table.marks().present()))
                .date(names(table, column -> column.role() == Column.Role.DATE))
                .words(names(table, column -> column.role() == Column.Role.WORDS));
        given.weight().or(() -> Optional.ofNullable(table.weight())).ifPresent(options::weight);
        names(
                        table,
                        column -> column.role() == Column.Role.OFFSET
                                && given.offset().isEmpty())
                .forEach(options::offset);
        names(
                        table,
                        column -> column.role() == Column.Role.EXPOSURE
                                && given.exposure().isEmpty())
                .forEach(options::exposure);
        Terms terms = Terms.of(schema);
        if (terms != null) {
            List<String> curves = terms.list().stream()
                    .filter(Curve.class::isInstance)
                    .map(Term::name)
                    .toList();
            options.curve(names(table, column -> curves.contains(column.name())));
            List<DateOrder> orders = terms.dates().values().stream()
                    .map(DateStyle::order)
                    .filter(order -> order != DateOrder.AUTO)
                    .distinct()
                    .toList();
            if (orders.size() == 1 && given.dateOrder() == DateOrder.AUTO) {
                options.dateOrder(orders.get(0));
            }
        }
        return options.build();
    }

    private static List<String> names(TableSchema table, Predicate<Column> chosen) {
        return table.columns().stream().filter(chosen).map(Column::name).toList();
    }

    private static List<String> used(TableSchema table) {
        return joined(names(table, column -> true), List.of(table.target()));
    }

    private static List<String> ruled(TableSchema table, ColumnRule.Kind kind) {
        return used(table).stream()
                .filter(name -> table.marks().rule(name).kind() == kind)
                .toList();
    }

    private static List<String> marks(TableSchema table) {
        List<String> marks = new ArrayList<>(table.marks().missing());
        used(table).forEach(name -> table.marks().rule(name).missing().forEach(mark -> marks.add(name + "=" + mark)));
        return marks;
    }

    private static List<String> joined(List<String> first, List<String> second) {
        return Stream.concat(first.stream(), second.stream()).distinct().toList();
    }
}
