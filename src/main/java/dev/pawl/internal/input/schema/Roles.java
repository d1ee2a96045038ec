package dev.pawl.internal.input.schema;

import dev.pawl.api.ReadOptions;
import dev.pawl.internal.input.cells.Header;
import dev.pawl.internal.input.cells.MissingMarks;
import dev.pawl.internal.setting.Setting;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the user, or the default, makes of the columns, by their exact names.
 *
 * @param text columns that are levels whatever they look like
 * @param unnamed columns that the header leaves blank
 */
public record Roles(
        String target,
        @Nullable String weight,
        Set<String> ignored,
        Set<String> text,
        Set<String> unnamed,
        ReadOptions.Missing missing,
        MissingMarks marks) {
    /** Finds the columns that the options name. Where they name no target, a notice names the one that was taken. */
    public static Roles of(Header header, ReadOptions options, List<String> notices) {
        String weight =
                options.weight().map(name -> find(header, name, Setting.WEIGHT)).orElse(null);
        Set<String> ignored = new LinkedHashSet<>();
        options.ignore().forEach(name -> ignored.add(find(header, name, Setting.IGNORE)));
        options.group().ifPresent(name -> ignored.add(find(header, name, Setting.GROUP)));
        options.fold().ifPresent(name -> ignored.add(find(header, name, Setting.FOLD)));
        Set<String> text = new LinkedHashSet<>();
        options.text().forEach(name -> text.add(find(header, name, Setting.TEXT)));
        header.useless().stream().filter(name -> !text.contains(name)).forEach(ignored::add);
        text.addAll(header.text());
        String target =
                options.target().map(name -> find(header, name, Setting.TARGET)).orElse(null);
        for (int column = header.targetsBefore() - 1; target == null && column >= 0; column--) {
            String name = header.names().get(column);
            if (!ignored.contains(name) && !name.equals(weight)) {
                target = name;
                notices.add("the target is the last column, " + Words.quoted(name) + "; choose another with "
                        + Setting.TARGET);
            }
        }
        if (target == null) {
            throw new InputFault(header.source() + " has no column left to be the target; ignore fewer");
        }
        if (target.equals(weight) || ignored.contains(target) || (weight != null && ignored.contains(weight))) {
            throw new InputFault("one column is given two roles among " + Setting.TARGET + ", " + Setting.WEIGHT + ", "
                    + Setting.GROUP + ", " + Setting.FOLD + " and " + Setting.IGNORE + "; give it one");
        }
        return new Roles(target, weight, ignored, text, header.unnamed(), options.missing(), MissingMarks.of(options));
    }

    /** Whether the column may become features. */
    boolean isFeature(String name) {
        return !name.equals(target) && !name.equals(weight) && !ignored.contains(name);
    }

    /** The exact name of the column that a flag names. */
    public static String find(Header header, String wanted, Setting flag) {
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
