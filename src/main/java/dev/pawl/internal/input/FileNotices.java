package dev.pawl.internal.input;

import dev.pawl.internal.input.files.Part;
import dev.pawl.internal.wording.Words;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The notices of several files. One that many share is given once. */
public final class FileNotices {
    private static final int MOST = 20;

    private final Map<String, Set<String>> files = new LinkedHashMap<>();

    /** Adds those of a file, or of a stretch of it. */
    public void add(Part part, Collection<String> notices) {
        notices.forEach(notice ->
                files.computeIfAbsent(notice, unseen -> new LinkedHashSet<>()).add(part.name()));
    }

    /** All of them, for a table of that many files. Each says where it applies, unless that is everywhere. */
    public List<String> of(int count) {
        List<String> notices = new ArrayList<>();
        files.forEach((notice, names) -> notices.add(
                names.size() == count
                        ? notice
                        : "in " + Words.firstOf(names.iterator().next(), names.size()) + ", " + notice));
        return count == 1 || notices.size() <= MOST
                ? notices
                : Stream.concat(
                                notices.stream().limit(MOST),
                                Stream.of("there are " + (notices.size() - MOST) + " more notices about single files"))
                        .toList();
    }
}
