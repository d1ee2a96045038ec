package dev.pawl.internal.terms;

import dev.pawl.internal.data.Basis;
import dev.pawl.internal.data.Block;
import dev.pawl.internal.data.BlockBuilder;
import dev.pawl.internal.data.Codes;
import dev.pawl.internal.data.TermBlock;
import dev.pawl.internal.input.cells.Variable;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.Schema;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The terms of a model, with the factor that each of their parts has on the penalty. It never changes. */
public final class Terms implements Schema.Expansion {
    private final List<Term> terms;
    private final Map<String, DateStyle> dates;
    private final List<Group> groups = new ArrayList<>();
    private final int[] firsts;
    private volatile @Nullable Basis basis;

    /** A part of a term, with the place of its first feature and its factor on l2. The factor on l1 is its root. */
    public record Group(Term term, Term.Part part, int from, double penalty) {
        /** The place after its last feature. */
        public int to() {
            return from + part.width();
        }

        /** What it goes by among the groups of other models. */
        public List<Object> key() {
            return List.of(Set.copyOf(term.variables()), part.name());
        }
    }

    /** Those of the terms that have features. A group that is offered with its usual penalty gets the one returned. */
    public Terms(List<Term> all, Map<String, DateStyle> dates, ToDoubleFunction<Group> penalties) {
        this.terms = all.stream()
                .filter(term -> term.width() > 0)
                .sorted(Comparator.comparing(term -> term instanceof Term.Coded))
                .toList();
        this.dates = dates;
        firsts = new int[terms.size() + 1];
        long next = 0;
        for (int t = 0; t < terms.size(); t++) {
            for (Term.Part part : terms.get(t).parts()) {
                Group usual = new Group(terms.get(t), part, (int) next, part.usualPenalty());
                groups.add(new Group(usual.term(), part, usual.from(), penalties.applyAsDouble(usual)));
                next += part.width();
            }
            if (next > Limits.FEATURES) {
                throw new InputFault("the terms make more than the limit of " + Limits.FEATURES
                        + " features; leave some columns out with " + Setting.IGNORE);
            }
            firsts[t + 1] = (int) next;
        }
    }

    /** The terms of a table; null where it has only plain numbers and levels, or is none. */
    public static @Nullable Terms of(Schema schema) {
        return schema instanceof Schema.Named named ? (Terms) named.terms() : null;
    }

    /**
     * Other terms, whose groups keep the penalties that they have here. A new one gets the one that is returned for it.
     */
    public Terms with(List<Term> others, ToDoubleFunction<Group> ofNew) {
        Map<List<Object>, Group> known = byKey();
        return new Terms(
                others,
                dates,
                group -> known.containsKey(group.key())
                        ? Objects.requireNonNull(known.get(group.key())).penalty()
                        : ofNew.applyAsDouble(group));
    }

    /** The same terms with other penalties. */
    public Terms with(ToDoubleFunction<Group> penalties) {
        Map<List<Object>, Group> known = byKey();
        Terms changed = new Terms(
                terms, dates, group -> penalties.applyAsDouble(Objects.requireNonNull(known.get(group.key()))));
        changed.basis = basis;
        return changed;
    }

    /** The same terms, of dates that are written so. */
    Terms with(Map<String, DateStyle> styles) {
        Map<List<Object>, Group> known = byKey();
        return new Terms(terms, styles, group -> Objects.requireNonNull(known.get(group.key()))
                .penalty());
    }

    private Map<List<Object>, Group> byKey() {
        Map<List<Object>, Group> known = new HashMap<>();
        groups.forEach(group -> known.put(group.key(), group));
        return known;
    }

    /** A model of other terms as one of these. A group that has changed its features, or is new, gets 0. */
    public LinearModel adopt(Terms others, LinearModel model) {
        Map<List<Object>, Group> known = others.byKey();
        return LinearModel.joined(model.classes(), width(), label -> {
            double[] old = model.ofClass(label, others.width());
            double[] x = new double[width()];
            for (Group group : groups) {
                Group same = known.get(group.key());
                if (same != null
                        && same.part().width() == group.part().width()
                        && same.term().variables().equals(group.term().variables())) {
                    System.arraycopy(
                            old, same.from(), x, group.from(), group.part().width());
                }
            }
            return new LinearModel(x, model.intercept(label));
        });
    }

    /** The plain ones first. */
    public List<Term> list() {
        return terms;
    }

    /** In the order of their features. */
    public List<Group> groups() {
        return groups;
    }

    /** How each column of dates is written. */
    public Map<String, DateStyle> dates() {
        return dates;
    }

    /** The place of a term's first feature. */
    public int first(int term) {
        return firsts[term];
    }

    /** A term's own coefficients among those of one class. */
    public double[] coefficients(int term, double[] x) {
        return Arrays.copyOfRange(x, firsts[term], firsts[term + 1]);
    }

    @Override
    public int width() {
        return firsts[terms.size()];
    }

    @Override
    public String feature(int place) {
        int found = Arrays.binarySearch(firsts, Objects.checkIndex(place, width()));
        int term = found >= 0 ? found : -found - 2;
        return terms.get(term).feature(place - firsts[term]);
    }

    @Override
    public double[] units(boolean standardizeLevels) {
        double[] units = new double[width()];
        for (Group group : groups) {
            boolean standardised =
                    group.term() instanceof Line || (group.term() instanceof Levels && standardizeLevels);
            Arrays.fill(units, group.from(), group.to(), standardised ? 0 : Math.sqrt(group.penalty()));
        }
        return units;
    }

    /** The features whose coefficients may not be negative, for a curve to keep its shape. */
    public int[] bounded() {
        return IntStream.range(0, terms.size())
                .flatMap(t -> terms.get(t) instanceof Curve curve
                        ? curve.bounded().map(j -> firsts[t] + j)
                        : IntStream.empty())
                .toArray();
    }

    /** The schema of a model with these terms. Its table has only the columns that they need, and no texts to split. */
    public Schema.Named schema(TableSchema source) {
        Set<String> used = terms.stream()
                .flatMap(term -> term.variables().stream())
                .map(Variable::column)
                .collect(Collectors.toSet());
        List<Column> columns = source.columns().stream()
                .filter(column -> column.isOffset() || used.contains(column.name()))
                .map(column -> column.role() == Column.Role.FEATURE
                        ? column
                        : new Column(column.name(), 0, List.of(), column.role()))
                .toList();
        return new Schema.Named(source.with(columns), this);
    }

    /** All those rows, to learn from or to predict. */
    public Block encode(Observations rows) {
        return encode(rows, IntStream.range(0, rows.rows()).toArray());
    }

    /** The chosen ones. */
    public Block encode(Observations rows, int[] chosen) {
        List<Term.Plain.Writer> writers = terms.stream()
                .flatMap(term -> term instanceof Term.Plain plain ? Stream.of(plain) : null)
                .map(plain -> plain.writer(rows))
                .toList();
        BlockBuilder out = new BlockBuilder();
        for (int row : chosen) {
            for (int t = 0; t < writers.size(); t++) {
                writers.get(t).add(row, firsts[t], out);
            }
            out.endRowLike(rows.ends(), row);
        }
        Block plain = out.build();
        return writers.size() == terms.size() ? plain : coded(plain, rows, chosen);
    }

    private List<Term.Coded> coded() {
        return terms.stream()
                .filter(Term.Coded.class::isInstance)
                .map(Term.Coded.class::cast)
                .toList();
    }

    private Block coded(Block plain, Observations rows, int[] chosen) {
        List<Term.Coded> coded = coded();
        int count = coded.size();
        int[] cells = new int[Math.multiplyExact(count, chosen.length)];
        double[][] shares = new double[count][];
        for (int t = 0, first = 0; t < count; first += coded.get(t++).basis().rows()) {
            Term.Coded.Cells found = coded.get(t).cells(rows);
            shares[t] = found.shares();
            spread(found.cells(), chosen, first, cells, t, count);
        }
        int[] sloped =
                IntStream.range(0, count).filter(t -> shares[t].length > 0).toArray();
        BlockBuilder slopes = new BlockBuilder();
        for (int i = 0; i < chosen.length; i++) {
            for (int t : sloped) {
                if (shares[t][chosen[i]] != 0) {
                    slopes.add(cells[i * count + t] + 1, shares[t][chosen[i]]);
                }
            }
            slopes.endRow(0, 1);
        }
        return new TermBlock(plain, Codes.regular(cells, count), slopes.buildSparse(basis().cells()), basis());
    }

    private static void spread(int[] ofRows, int[] chosen, int first, int[] cells, int at, int stride) {
        for (int i = 0; i < chosen.length; i++) {
            cells[at + i * stride] = first + ofRows[chosen[i]];
        }
    }

    /** The same one every time, as a pass needs of all its blocks. */
    private synchronized Basis basis() {
        Basis known = basis;
        if (known == null) {
            List<Term.Coded> coded = coded();
            known = Basis.joined(coded.stream().map(Term.Coded::basis).toList(), firsts[terms.size() - coded.size()]);
            basis = known;
        }
        return known;
    }
}
