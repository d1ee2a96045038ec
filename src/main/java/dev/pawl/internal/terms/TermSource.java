package dev.pawl.internal.terms;

import dev.pawl.api.BadInputException;
import dev.pawl.internal.data.Rows;
import dev.pawl.internal.input.cells.Variable;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.input.schema.TermRoles;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What terms are learnt from: a sample of a table's rows, which is all of them unless they are very many.
 *
 * @param stride the sample has about one row in that many
 */
public record TermSource(Observer observer, TermRoles roles, Observations sample, long stride) {
    /** The most rows of a sample, and the most cells. */
    private static final long MOST_ROWS = 250_000;

    private static final long MOST_CELLS = 8_000_000;

    /** Over fewer days than this, the time of year would only repeat the trend. */
    private static final int YEAR = 300;

    /** The stride for a table of that many rows and columns. */
    public static long stride(long rows, int columns) {
        long most = Math.max(1000, Math.min(MOST_ROWS, MOST_CELLS / Math.max(1, columns)));
        return Math.max(1, (rows + most - 1) / most);
    }

    /** Whether a sample has the row of that number. No period of the table can fall in step with it. */
    public static boolean isSampled(long row, long stride) {
        long mixed = row * 0x9e3779b97f4a7c15L;
        return (((mixed ^ (mixed >>> 32)) * 0xd6e8feb86659fd93L) >>> 33) % stride == 0;
    }

    /** Finds how a table's dates are written, and refuses or tells of those that cannot be read. */
    public static Observer observer(TableSchema table, TermRoles roles, List<String> notices) {
        return observer(table, roles, roles.named().keySet(), notices);
    }

    /** It refuses only those of the insisted columns. */
    private static Observer observer(TableSchema table, TermRoles roles, Set<String> insisted, List<String> notices) {
        Map<String, DateStyle> styles = new HashMap<>();
        for (Column column : table.columns()) {
            try {
                if (column.role() == Column.Role.DATE) {
                    styles.put(
                            column.name(),
                            DateStyle.of(
                                    column.name(),
                                    column.levels(),
                                    roles.options().dateOrder()));
                }
            } catch (BadInputException e) {
                if (insisted.contains(column.name())) {
                    throw e;
                }
                notices.add("left out a column: " + InputFault.template(e));
            }
        }
        Observer observer = new Observer(table, styles);
        for (Column column : table.columns()) {
            List<String> unread = styles.containsKey(column.name()) ? observer.unread(column) : List.of();
            if (!unread.isEmpty() && insisted.contains(column.name())) {
                throw new InputFault("the column " + Words.quoted(column.name()) + " has texts that are no dates: "
                        + Words.listed(unread) + "; correct them, or count them as missing with " + Setting.NA);
            } else if (!unread.isEmpty()) {
                notices.add("counted the texts of " + Words.quoted(column.name()) + " that are no dates as missing: "
                        + Words.listed(unread));
            }
        }
        return observer;
    }

    /** The source of a table whose plain rows this process holds, with the missing numbers that they have filled in. */
    public static TermSource of(
            TableSchema table, TermRoles roles, Rows rows, List<int[]> filled, List<String> notices) {
        return of(observer(table, roles, notices), roles, rows, filled);
    }

    /** The same for the window of a stream, whose rows are taken already, so that a date is at worst left out. */
    public static TermSource ofWindow(
            TableSchema table, TermRoles roles, Rows rows, List<int[]> filled, List<String> notices) {
        return of(observer(table, roles, Set.of(), notices), roles, rows, filled);
    }

    private static TermSource of(Observer observer, TermRoles roles, Rows rows, List<int[]> filled) {
        TableSchema table = observer.table();
        long stride = stride(rows.count(), table.columns().size());
        return new TermSource(
                observer, roles, observer.of(rows.blocks(), filled, row -> isSampled(row, stride)), stride);
    }

    public TableSchema table() {
        return observer.table();
    }

    /** All of the table's plain rows under some terms. */
    public Rows encode(Terms terms, Rows rows, List<int[]> filled) {
        return stride == 1
                ? new Rows(List.of(terms.encode(sample)), terms.width())
                : observer.encode(terms, rows, filled);
    }

    /**
     * The terms that the user asks for, with a line or levels for each other column. Under auto each number is a curve.
     */
    public Terms given() {
        return given(fault -> {
            throw fault;
        });
    }

    /** The same, which tells of each that these rows cannot have, and goes on without it. */
    public Terms given(Consumer<InputFault> unmet) {
        Schema.Named like = TermRoles.like(roles.options());
        if (like != null && like.terms() instanceof Terms earlier) {
            return like(earlier, like.table(), unmet);
        }
        Stream.concat(
                        roles.named().keySet().stream(),
                        roles.pairs().stream().flatMap(List::stream).map(Variable::column))
                .distinct()
                .forEach(name -> succeeds(() -> column(name), unmet));
        List<Column> usable = table().columns().stream()
                .filter(column -> succeeds(() -> checkCurve(column), unmet))
                .toList();
        List<Term> terms =
                new ArrayList<>(usable.parallelStream().flatMap(this::termsOf).toList());
        Set<Set<Variable>> paired = new HashSet<>();
        for (List<Variable> pair : roles.pairs()) {
            succeeds(
                    () -> {
                        List<Variable> both = pair.stream()
                                .map(variable -> inPair(variable, terms))
                                .toList();
                        if (paired.add(Set.copyOf(both))) {
                            terms.add(Pair.of(
                                    both.get(0),
                                    both.get(1),
                                    sample,
                                    new Pair.Sides(Pair.SQUARE_SIDE, Pair.SQUARE_SIDE)));
                        }
                    },
                    unmet);
        }
        return new Terms(terms, observer.styles(), Terms.Group::penalty);
    }

    private static boolean succeeds(Runnable step, Consumer<InputFault> unmet) {
        try {
            step.run();
            return true;
        } catch (InputFault fault) {
            unmet.accept(fault);
            return false;
        }
    }

    private void checkCurve(Column column) {
        Setting flag = roles.named().get(column.name());
        if (column.role() == Column.Role.FEATURE && column.isText() && flag != null) {
            throw new InputFault(flag + " needs numbers, and the column " + Words.quoted(column.name())
                    + " holds texts such as " + Words.listed(column.levels()) + "; leave it out of " + flag
                    + ", or read its numbers with " + Setting.NUMBER);
        }
    }

    private void checkKind(Column old) {
        if (column(old.name()).isText() != old.isText() && old.role() == Column.Role.FEATURE) {
            throw new InputFault(
                    "the model has numbers in " + Words.quoted(old.name()) + ", and these rows have texts such as "
                            + Words.listed(column(old.name()).levels()) + "; correct them, or give "
                            + Setting.NUMBER.as(Words.plain(old.name())));
        }
    }

    /** Those of an earlier model, learnt from these rows, with the penalties that they had. */
    private Terms like(Terms earlier, TableSchema before, Consumer<InputFault> unmet) {
        List<String> usable = before.columns().stream()
                .filter(old -> !old.isOffset() && succeeds(() -> checkKind(old), unmet))
                .filter(old ->
                        old.role() != Column.Role.DATE || observer.styles().containsKey(old.name()))
                .map(Column::name)
                .toList();
        List<Term> learnt = new ArrayList<>(earlier.list().parallelStream()
                .filter(term -> !(term instanceof Pair)
                        && usable.contains(term.variables().get(0).column()))
                .map(term -> term.learntFrom(sample))
                .filter(term -> term.width() > 0)
                .toList());
        List<Variable> varying =
                learnt.stream().map(term -> term.variables().get(0)).toList();
        learnt.addAll(earlier.list().parallelStream()
                .filter(term -> term instanceof Pair && varying.containsAll(term.variables()))
                .map(term -> term.learntFrom(sample))
                .toList());
        return earlier.with(learnt, Terms.Group::penalty).with(observer.styles());
    }

    private Column column(String name) {
        return table().columns().stream()
                .filter(column -> column.name().equals(name) && !column.isOffset())
                .findFirst()
                .orElseThrow(() -> new InputFault("the column " + Words.quoted(name)
                        + " is no feature, so it can be in no term: it is the target, has another role, or was left out."
                        + " Name another, or read it with " + Setting.DATE + " or " + Setting.TEXT));
    }

    private Stream<Term> termsOf(Column column) {
        Variable whole = new Variable(column.name());
        Setting flag = roles.named().get(column.name());
        return switch (column.role()) {
            case DATE -> observer.styles().containsKey(column.name()) ? dateTerms(column.name()) : Stream.of();
            case WORDS -> Stream.of(Vocabulary.of(column.name(), sample));
            case OFFSET, EXPOSURE -> Stream.of();
            case FEATURE -> {
                Curve.Shape shape = flag == Setting.INCREASING
                        ? Curve.Shape.INCREASING
                        : flag == Setting.DECREASING ? Curve.Shape.DECREASING : Curve.Shape.FREE;
                yield Stream.of(
                        column.isText()
                                ? Levels.of(column.name(), sample)
                                : roles.isCurved(column.name()) ? curve(whole, shape) : new Line(whole, column.fill()));
            }
        };
    }

    private Curve curve(Variable variable, Curve.Shape shape) {
        return Curve.of(variable, shape, sample, Set.copyOf(Curve.PARTS));
    }

    /** A trend, and the other parts where they vary, and say what the trend does not. */
    private Stream<Term> dateTerms(String column) {
        DoubleSummaryStatistics days = Arrays.stream(sample.values(new Variable(column, Variable.Part.TREND)))
                .filter(day -> !Double.isNaN(day))
                .summaryStatistics();
        double span = days.getMax() - days.getMin();
        return Stream.of(Variable.Part.TREND, Variable.Part.HOUR, Variable.Part.WEEKDAY, Variable.Part.YEARDAY)
                .map(part -> new Variable(column, part))
                .filter(variable -> roles.pairs().stream().anyMatch(pair -> pair.contains(variable))
                        || switch (variable.part()) {
                            case TREND -> span >= 1;
                            case WEEKDAY -> span >= 7;
                            case YEARDAY -> span >= YEAR;
                            default -> true;
                        })
                .<Term>map(variable -> curve(variable, Curve.Shape.FREE))
                .filter(term -> term.kind().equals("curve")
                        || !term.variables().get(0).part().isPeriodic());
    }

    /** A whole column of dates stands for its trend. */
    private Variable inPair(Variable named, List<Term> terms) {
        Variable variable = column(named.column()).role() == Column.Role.DATE && named.part() == Variable.Part.WHOLE
                ? new Variable(named.column(), Variable.Part.TREND)
                : named;
        Term own = terms.stream()
                .filter(term -> term.variables().equals(List.of(variable)) && term.width() > 0)
                .findFirst()
                .orElseThrow(() -> new InputFault(Words.quoted(variable.name())
                        + " is the same in all rows, so it can be in no pair; leave it out of " + Setting.PAIR));
        if (!canPair(own)) {
            throw new InputFault(Words.quoted(variable.name()) + " can be in no pair, as "
                    + (own instanceof Curve ? "that could turn its curve the wrong way" : "it is free text")
                    + "; leave it out of " + Setting.PAIR);
        }
        return variable;
    }

    /** Whether a term's variable may be in a pair. */
    public static boolean canPair(Term term) {
        return term instanceof Levels || (term instanceof Curve curve && curve.shape() == Curve.Shape.FREE);
    }

    /** Whether the user has asked for a term by name. */
    public boolean isGiven(Term term) {
        if (term instanceof Pair) {
            return roles.pairs().stream().anyMatch(pair -> IntStream.range(0, 2)
                    .allMatch(k ->
                            pair.get(k).column().equals(term.variables().get(k).column())
                                    && (pair.get(k).part()
                                                    == term.variables().get(k).part()
                                            || (pair.get(k).part() == Variable.Part.WHOLE
                                                    && term.variables().get(k).part() == Variable.Part.TREND))));
        }
        return roles.named().containsKey(term.variables().get(0).column());
    }
}
