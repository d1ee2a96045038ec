package dev.pawl.internal.input.schema;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.cells.Cells;
import dev.pawl.internal.input.cells.ColumnRule;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.input.cells.NameIndex;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the user, or the default, makes of the columns, by their exact names.
 *
 * @param text columns that are levels whatever they look like
 * @param unnamed columns that the header leaves blank
 * @param offsets the columns that are added to the margin
 */
public record Roles(
        String target,
        @Nullable String weight,
        Set<String> ignored,
        Set<String> text,
        Set<String> unnamed,
        ReadOptions.Missing missing,
        MissingMarks marks,
        Map<String, Column.Role> offsets) {
    /** The cell in which a program's row has its offset. */
    public static final String ROW_OFFSET = "(offset)";

    /** The cells in which a program's row has its target, and its weight. */
    public static final List<String> OF_ROWS = List.of("(target)", "(weight)");

    /** Roles without an offset, unless a program's rows bring one. */
    public Roles(
            String target,
            @Nullable String weight,
            Set<String> ignored,
            Set<String> text,
            Set<String> unnamed,
            ReadOptions.Missing missing,
            MissingMarks marks) {
        this(target, weight, ignored, text, unnamed, missing, marks, Map.of(ROW_OFFSET, Column.Role.OFFSET));
    }
    /** Finds the columns that the options name. Where they name no target, a notice names the one that was taken. */
    public static Roles of(Header header, ReadOptions options, List<String> notices) {
        String weight =
                options.weight().map(name -> find(header, name, Setting.WEIGHT)).orElse(null);
        Set<String> ignored = new LinkedHashSet<>();
        options.ignore().forEach(name -> ignored.add(find(header, name, Setting.IGNORE)));
        options.group().ifPresent(name -> ignored.add(find(header, name, Setting.GROUP)));
        options.fold().ifPresent(name -> ignored.add(find(header, name, Setting.FOLD)));
        options.time().ifPresent(name -> ignored.add(find(header, name, Setting.TIME)));
        Map<String, Column.Role> offsets = new HashMap<>();
        options.offset().ifPresent(name -> offsets.put(find(header, name, Setting.OFFSET), Column.Role.OFFSET));
        options.exposure().ifPresent(name -> offsets.put(find(header, name, Setting.EXPOSURE), Column.Role.EXPOSURE));
        Set<String> text = textColumns(header, options, notices);
        makeWayForTerms(header, options, text, ignored);
        header.useless().stream().filter(name -> !text.contains(name)).forEach(ignored::add);
        String target =
                options.target().map(name -> find(header, name, Setting.TARGET)).orElse(null);
        for (int column = header.targetsBefore() - 1; target == null && column >= 0; column--) {
            String name = header.names().get(column);
            if (!ignored.contains(name)
                    && !header.useless().contains(name)
                    && !name.equals(weight)
                    && !offsets.containsKey(name)) {
                target = name;
                notices.add("the target is the last column, " + Words.quoted(name) + "; choose another with "
                        + Setting.TARGET);
            }
        }
        if (target == null) {
            throw new InputFault(header.source() + " has no column left to be the target; ignore fewer");
        }
        for (String needed : Stream.concat(Stream.of(target, weight), offsets.keySet().stream())
                .filter(Objects::nonNull)
                .toList()) {
            if (header.useless().contains(needed) && !text.contains(needed)) {
                throw new InputFault("the column " + Words.quoted(needed) + " of " + header.source()
                        + " holds dates, lists or an index, and cannot have that role; name another");
            }
        }
        boolean oneForBoth = options.offset().isPresent() && options.exposure().isPresent() && offsets.size() < 2;
        if (target.equals(weight)
                || ignored.contains(target)
                || ignored.contains(weight)
                || offsets.containsKey(target)
                || oneForBoth) {
            throw new InputFault("one column is given two roles among " + Setting.TARGET + ", " + Setting.WEIGHT + ", "
                    + Setting.OFFSET + ", " + Setting.EXPOSURE + ", " + Setting.GROUP + ", " + Setting.FOLD + ", "
                    + Setting.TIME + " and "
                    + Setting.IGNORE + "; give it one");
        }
        return new Roles(
                target,
                weight,
                ignored,
                text,
                header.unnamed(),
                options.missing(),
                MissingMarks.of(options).in(header.names()),
                offsets);
    }

    /** The same roles, in a table with that header whose terms the options name. */
    public Roles forTerms(Header header, ReadOptions options) {
        Set<String> levels = new HashSet<>(text);
        Set<String> unused = new HashSet<>(ignored);
        makeWayForTerms(header, options, levels, unused);
        unused.remove(target);
        return new Roles(target, weight, unused, levels, unnamed, missing, marks, offsets);
    }

    /** Terms read dates and free text as levels. A fit like a model leaves out the columns that it does not have. */
    private static void makeWayForTerms(Header header, ReadOptions options, Set<String> text, Set<String> ignored) {
        TermRoles terms = TermRoles.of(header, options);
        terms.named().keySet().stream()
                .filter(name -> terms.roleOf(name) != Column.Role.FEATURE)
                .forEach(text::add);
        header.dates().stream().filter(name -> terms.isAuto()).forEach(text::add);
        // The rows' time may be a date of the model too.
        options.time()
                .map(name -> find(header, name, Setting.TIME))
                .filter(name -> terms.roleOf(name) == Column.Role.DATE)
                .ifPresent(ignored::remove);
        Schema.Named like = TermRoles.like(options);
        if (like != null) {
            List<String> needed = Stream.concat(
                            like.table().columns().stream()
                                    .filter(column -> !column.isOffset())
                                    .map(Column::name),
                            Stream.of(options.target(), options.weight(), options.offset(), options.exposure())
                                    .flatMap(Optional::stream))
                    .map(name -> find(header, name, "the model"))
                    .toList();
            header.names().stream().filter(name -> !needed.contains(name)).forEach(ignored::add);
        }
    }

    /**
     * The columns that are levels by the options or by their file. It checks the other options for single columns too.
     */
    private static Set<String> textColumns(Header header, ReadOptions options, List<String> notices) {
        Set<String> text = new LinkedHashSet<>();
        options.text().forEach(name -> text.add(find(header, name, Setting.TEXT)));
        options.verbatim().forEach(name -> text.add(find(header, name, Setting.VERBATIM)));
        List<String> numbers = options.number().stream()
                .map(name -> find(header, name, Setting.NUMBER))
                .toList();
        if (numbers.stream().anyMatch(text::contains)) {
            throw new InputFault(
                    "one column is given as numbers with " + Setting.NUMBER + ", and as levels too; choose one");
        }
        header.text().stream()
                .filter(name -> !numbers.contains(name) && !header.useless().contains(name))
                .forEach(text::add);
        for (String mark : options.na()) {
            if (mark.indexOf('=', 1) > 0
                    && MissingMarks.of(ReadOptions.builder().na(List.of(mark)).build())
                            .in(header.names())
                            .columns()
                            .isEmpty()) {
                notices.add(Setting.NA.as(Words.plain(mark))
                        + " names no column, so the whole of it is a mark for missing cells");
            }
        }
        return text;
    }

    /** The same roles, where those columns' numbers carry a unit. */
    public Roles with(Map<String, ColumnRule> units) {
        return new Roles(
                target,
                weight,
                ignored,
                text,
                unnamed,
                missing,
                marks.with(new MissingMarks(List.of(), List.of(), units)),
                offsets);
    }

    /** Rewrites a chunk by the rules of its columns, in place. Only features may turn out to have a unit. */
    public void apply(Cells cells) {
        marks.apply(cells, name -> !isFeature(name));
    }

    /** Whether the column may become features. */
    boolean isFeature(String name) {
        return !name.equals(target) && !name.equals(weight) && !ignored.contains(name) && !offsets.containsKey(name);
    }

    /** The exact name of the column that a flag names. */
    public static String find(Header header, String wanted, Object flag) {
        int place = new NameIndex(header.names()).findOrCount(wanted);
        if (place < 0) {
            throw new InputFault(header.source() + " has no one column " + Words.quoted(wanted) + " for " + flag
                    + "; its columns are " + Words.listed(header.names()));
        }
        return header.names().get(place);
    }
}
