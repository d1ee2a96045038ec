package dev.pawl.internal.input.schema;

import dev.pawl.api.Model;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.TermChoice;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.NameIndex;
import dev.pawl.internal.input.cells.Variable;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The terms that the user asks for, by the exact names of their columns.
 *
 * @param named the flag that names each column: for a curve of some shape, for dates or for words
 * @param asLevels the columns that the user has made levels, in which {@code auto} looks for no dates or words
 */
public record TermRoles(
        Map<String, Setting> named, List<List<Variable>> pairs, Set<String> asLevels, ReadOptions options) {
    /** No term but today's numbers and levels. */
    public static final TermRoles NONE = new TermRoles(Map.of(), List.of(), Set.of(), ReadOptions.defaults());

    private static final List<Setting> FLAGS =
            List.of(Setting.INCREASING, Setting.DECREASING, Setting.CURVE, Setting.DATE, Setting.WORDS);

    /** Finds the columns that the options name. */
    public static TermRoles of(Header header, ReadOptions options) {
        if (options.maxPairs().isPresent() && options.terms() != TermChoice.AUTO) {
            throw new InputFault(Setting.MAX_PAIRS + " limits what " + Setting.TERMS.as("auto")
                    + " adds; give that too, or leave it out");
        }
        Map<String, Setting> named = new LinkedHashMap<>();
        for (Setting flag : FLAGS) {
            for (Object name : (List<?>) Objects.requireNonNull(flag.in(options))) {
                name(named, Roles.find(header, name.toString(), flag), flag);
            }
        }
        List<List<Variable>> pairs = new ArrayList<>();
        for (String text : options.pair()) {
            List<Variable> pair = pair(header, text);
            pair.stream()
                    .filter(variable -> variable.part() != Variable.Part.WHOLE)
                    .forEach(variable -> name(named, variable.column(), Setting.DATE));
            pairs.add(pair);
        }
        List<String> levels = Stream.concat(options.text().stream(), options.verbatim().stream())
                .map(name -> Roles.find(header, name, Setting.TEXT))
                .toList();
        for (String name : levels) {
            if (named.containsKey(name)) {
                throw twoRoles(name, Objects.requireNonNull(named.get(name)), Setting.TEXT);
            }
        }
        return new TermRoles(named, pairs, Set.copyOf(levels), options);
    }

    private static void name(Map<String, Setting> named, String column, Setting flag) {
        Setting earlier = named.putIfAbsent(column, flag);
        if (earlier != null && earlier != flag && flag != Setting.CURVE) {
            throw twoRoles(column, earlier, flag);
        }
    }

    private static InputFault twoRoles(String column, Setting first, Setting second) {
        return new InputFault("the column " + Words.quoted(column) + " is given to both " + first + " and " + second
                + "; choose one");
    }

    /** A name may have a colon of its own, so each is tried. */
    private static List<Variable> pair(Header header, String text) {
        for (int at = text.indexOf(':'); at >= 0; at = text.indexOf(':', at + 1)) {
            Optional<Variable> first = variable(header, text.substring(0, at));
            Optional<Variable> second = variable(header, text.substring(at + 1));
            if (first.isPresent() && second.isPresent() && !first.equals(second)) {
                return List.of(first.get(), second.get());
            }
        }
        throw new InputFault(Setting.PAIR + " takes two different columns as A:B, or parts of a date such as"
                + " when.trend, when.hour, when.weekday and when.yearday, but got " + Words.quoted(text) + "; "
                + header.source() + " has " + Words.listed(header.names()));
    }

    private static Optional<Variable> variable(Header header, String name) {
        NameIndex names = new NameIndex(header.names());
        for (Variable.Part part : Variable.Part.values()) {
            String suffix = part == Variable.Part.WHOLE ? "" : "." + part;
            int place =
                    name.endsWith(suffix) ? names.findOrCount(name.substring(0, name.length() - suffix.length())) : -1;
            if (place >= 0) {
                return Optional.of(new Variable(header.names().get(place), part));
            }
        }
        return Optional.empty();
    }

    /** The schema of the model that the options imitate; null where there is none, or it has no named columns. */
    public static Schema.@Nullable Named like(ReadOptions options) {
        Model model = options.like().orElse(null);
        if (model != null && !(model instanceof Schema.Owner)) {
            throw new InputFault("this Model was not made by Pawl; make one with Pawl.fit or Pawl.load");
        }
        return model instanceof Schema.Owner owner && owner.schema() instanceof Schema.Named named ? named : null;
    }

    /** Whether the terms are to be chosen. */
    public boolean isAuto() {
        return options.terms() == TermChoice.AUTO;
    }

    /** Whether the model has nothing but plain numbers and levels. */
    public boolean isEmpty() {
        Schema.Named like = like(options);
        return named.isEmpty() && pairs.isEmpty() && !isAuto() && (like == null || like.terms() == null);
    }

    /** What a column of texts was asked to be: dates, words or levels. */
    Column.Role roleOf(String column) {
        Setting flag = named.get(column);
        return flag == Setting.DATE
                ? Column.Role.DATE
                : flag == Setting.WORDS ? Column.Role.WORDS : Column.Role.FEATURE;
    }

    /** The same where {@code auto} may find that in its texts. */
    Column.Role roleOf(String column, LevelSet seen, Census.Tally tally) {
        if (!isAuto() || named.containsKey(column) || asLevels.contains(column) || seen.isHashed()) {
            return roleOf(column);
        }
        return SchemaBuilder.holdsDates(seen, tally)
                ? Column.Role.DATE
                : !isPaired(column) && seen.isProse() ? Column.Role.WORDS : Column.Role.FEATURE;
    }

    /** Whether a column is in a pair that the user gave. */
    public boolean isPaired(String column) {
        return pairs.stream().flatMap(List::stream).map(Variable::column).anyMatch(column::equals);
    }

    /** Whether a column of numbers becomes a curve, which has an effect of its own for a missing cell. */
    public boolean isCurved(String column) {
        return isAuto() || named.containsKey(column) || isPaired(column);
    }
}
