package dev.pawl.internal.terms;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.pawl.api.DateOrder;
import dev.pawl.internal.input.cells.Variable;
import dev.pawl.internal.input.schema.Column;
import dev.pawl.internal.input.schema.TableSchema;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.internal.store.Fields;
import dev.pawl.internal.store.Json;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Terms in a model file. Their features follow from these fields, so how they do is part of the format. */
public final class TermsJson {
    private final Map<String, Column> columns = new HashMap<>();

    private TermsJson(TableSchema table) {
        table.columns().forEach(column -> columns.put(column.name(), column));
    }

    /** The fields {@code terms} and {@code dates}. */
    public static Json write(Terms terms) {
        List<Json> all = new ArrayList<>();
        Map<List<Variable>, Json> ofTerms = new HashMap<>();
        terms.groups().forEach(group -> ofTerms.computeIfAbsent(group.term().variables(), unseen -> new Json())
                .put(group.part().name(), group.penalty()));
        for (Term term : terms.list()) {
            List<Json> variables = term.variables().stream()
                    .map(variable -> new Json().put("column", variable.column()).put("part", variable.part()))
                    .toList();
            all.add(new Json()
                    .put("of", variables)
                    .put("penalties", ofTerms.get(term.variables()))
                    .putAll(term.json()));
        }
        List<Json> dates = new ArrayList<>();
        new TreeMap<>(terms.dates())
                .forEach((column, style) -> dates.add(new Json()
                        .put("column", column)
                        .put("order", style.order())
                        .put("zone", style.zone())));
        return new Json().put("terms", all).put("dates", dates);
    }

    /** The terms in the text of those fields. */
    public static Terms parse(String json, TableSchema table) {
        try {
            return read(new Fields(Json.mapper().readTree(json)), table);
        } catch (JsonProcessingException e) {
            throw new InputFault("the terms are no JSON", e);
        }
    }

    /** The terms in those fields, over the columns of that table. */
    public static Terms read(Fields fields, TableSchema table) {
        TermsJson reader = new TermsJson(table);
        Map<String, DateStyle> dates = new HashMap<>();
        for (Fields date : fields.objects("dates")) {
            dates.put(date.text("column"), new DateStyle(date.choice("order", DateOrder.class), (int)
                    date.whole("zone")));
        }
        dates.keySet().removeIf(name -> !reader.columns.containsKey(name));
        require(table.columns().stream()
                .allMatch(column -> dates.containsKey(column.name()) == (column.role() == Column.Role.DATE)));
        List<Term> terms = new ArrayList<>();
        Map<List<Variable>, Fields> penalties = new HashMap<>();
        for (Fields term : fields.objects("terms")) {
            terms.add(reader.term(term));
            require(penalties.put(terms.get(terms.size() - 1).variables(), term.object("penalties")) == null);
        }
        return new Terms(terms, dates, group -> {
            double penalty = Objects.requireNonNull(penalties.get(group.term().variables()))
                    .number(group.part().name());
            require(penalty > 0);
            return penalty;
        });
    }

    private Term term(Fields term) {
        List<Variable> of = term.objects("of").stream()
                .map(variable -> new Variable(variable.text("column"), variable.choice("part", Variable.Part.class)))
                .toList();
        String kind = term.text("kind");
        require(of.size() == (kind.equals("pair") ? 2 : 1));
        Set<String> parts = term.object("penalties")
                .node()
                .propertyStream()
                .map(Map.Entry::getKey)
                .collect(Collectors.toSet());
        Variable first = of.get(0);
        return switch (kind) {
            case "line" -> new Line(numeric(first), term.number("centre"));
            case "curve" -> new Curve(numeric(first), term.choice("shape", Curve.Shape.class), Knots.read(term), parts);
            case "levels" ->
                new Levels(levels(first), counts(term, levels(first).levels().size()));
            case "words" -> Vocabulary.read(column(first, Column.Role.WORDS).name(), term);
            case "pair" -> pair(term, of, parts);
            default -> throw new InputFault("there is no kind of term " + Words.quoted(kind));
        };
    }

    private Term pair(Fields term, List<Variable> of, Set<String> parts) {
        List<Fields> axes = term.objects("axes");
        require(axes.size() == 2
                && axes.stream().allMatch(axis -> axis.whole("side") > 1 && axis.whole("side") <= Curve.MOST_KNOTS));
        Pair.Sides sides = new Pair.Sides(
                (int) axes.get(0).whole("side"), (int) axes.get(1).whole("side"));
        Axis first = axis(axes.get(0), of.get(0));
        Axis second = axis(axes.get(1), of.get(1));
        return new Pair(first, second, sides, counts(term, (long) first.size() * second.size()), parts);
    }

    private Axis axis(Fields axis, Variable variable) {
        if (axis.has("knots")) {
            return new Axis.OfNumbers(numeric(variable), Knots.read(axis));
        }
        Column column = levels(variable);
        int[] places = Arrays.stream(axis.numbers("places"))
                .mapToInt(place -> (int) place)
                .toArray();
        require(IntStream.range(0, places.length)
                .allMatch(k -> places[k] > (k == 0 ? -1 : places[k - 1])
                        && places[k] < column.levels().size()));
        return new Axis.OfLevels(column, places);
    }

    private static double[] counts(Fields term, long size) {
        double[] counts = term.numbers("counts");
        require(counts.length == size && Vectors.sum(counts) > 0);
        return counts;
    }

    private Variable numeric(Variable variable) {
        require(!column(variable, variable.part() == Variable.Part.WHOLE ? Column.Role.FEATURE : Column.Role.DATE)
                .isText());
        return variable;
    }

    private Column levels(Variable variable) {
        Column column = column(variable, Column.Role.FEATURE);
        require(column.isText() && variable.part() == Variable.Part.WHOLE);
        return column;
    }

    private Column column(Variable variable, Column.Role role) {
        Column column = columns.get(variable.column());
        require(column != null && column.role() == role);
        return Objects.requireNonNull(column);
    }

    private static void require(boolean holds) {
        if (!holds) {
            throw new InputFault("its terms and columns do not agree");
        }
    }
}
