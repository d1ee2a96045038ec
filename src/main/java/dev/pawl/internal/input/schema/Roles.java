package dev.pawl.internal.input.schema;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
        Map<String, Column.Role> offsets = new HashMap<>();
        options.offset().ifPresent(name -> offsets.put(find(header, name, Setting.OFFSET), Column.Role.OFFSET));
        options.exposure().ifPresent(name -> offsets.put(find(header, name, Setting.EXPOSURE), Column.Role.EXPOSURE));
        Set<String> text = new LinkedHashSet<>();
        options.text().forEach(name -> text.add(find(header, name, Setting.TEXT)));
        header.useless().stream().filter(name -> !text.contains(name)).forEach(ignored::add);
        text.addAll(header.text());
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
                    + Setting.OFFSET + ", " + Setting.EXPOSURE + ", " + Setting.GROUP + ", " + Setting.FOLD + " and "
                    + Setting.IGNORE + "; give it one");
        }
        return new Roles(
                target, weight, ignored, text, header.unnamed(), options.missing(), MissingMarks.of(options), offsets);
    }

    /** Whether the column may become features. */
    boolean isFeature(String name) {
        return !name.equals(target) && !name.equals(weight) && !ignored.contains(name) && !offsets.containsKey(name);
    }

    /** The exact name of the column that a flag names. */
    public static String find(Header header, String wanted, Object flag) {
        int place = new NameIndex(header.names()).find(wanted);
        if (place < 0
                && wanted.matches("[1-9]\\d{0,8}")
                && Integer.parseInt(wanted) <= header.names().size()) {
            place = Integer.parseInt(wanted) - 1;
        }
        if (place < 0) {
            throw new InputFault(header.source() + " has no one column " + Words.quoted(wanted) + " for " + flag
                    + "; its columns are " + Words.listed(header.names()));
        }
        return header.names().get(place);
    }
}
