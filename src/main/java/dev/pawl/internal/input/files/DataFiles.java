package dev.pawl.internal.input.files;

import dev.pawl.internal.input.cells.NameIndex;
import dev.pawl.internal.input.text.Input;
import dev.pawl.internal.input.text.Limits;
import dev.pawl.internal.wording.InputFault;
import dev.pawl.internal.wording.Words;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** The files of one table, in the order of their rows. Closing it closes its streams and removes its copies. */
public final class DataFiles implements AutoCloseable {
    /** The path that stands for standard input. */
    public static final Path STANDARD_INPUT = Path.of("-");

    private static final int START = 32;

    private final List<Part> parts = new ArrayList<>();
    private final Map<String, Archive> archives = new HashMap<>();
    private final Set<Path> seen = new HashSet<>();
    private final List<Path> copies = new ArrayList<>();
    private final List<String> notices = new ArrayList<>();
    private final String name;
    private @Nullable InputStream stream;

    private DataFiles(String name) {
        this.name = name;
    }

    /** One stream, which messages call by that name. */
    public static DataFiles of(InputStream stream, String name) {
        return new DataFiles(name).listed(files -> files.addStream(stream, name, false));
    }

    /**
     * Files and folders.
     *
     * @param standardInput null where "-" is a file's name
     * @param again whether they will be read more than once, so that a pipe must be copied to a file
     */
    public static DataFiles of(List<Path> paths, @Nullable InputStream standardInput, boolean again) {
        return of(paths, standardInput, again, List.of());
    }

    /** The same for a model with those columns, which any {@code key=value} folder above a path may give. */
    public static DataFiles of(
            List<Path> paths, @Nullable InputStream standardInput, boolean again, List<String> needed) {
        if (paths.isEmpty()) {
            throw new InputFault("there is no file to read; name one or more");
        }
        Function<Path, String> naming = path ->
                standardInput != null && path.equals(STANDARD_INPUT) ? "standard input" : Words.plain(path.toString());
        String name = Words.firstOf(naming.apply(paths.get(0)), paths.size());
        int common = commonFolders(paths);
        return new DataFiles(name).listed(files -> {
            for (Path path : paths) {
                if (standardInput != null && path.equals(STANDARD_INPUT)) {
                    files.addStream(standardInput, naming.apply(path), again || paths.size() > 1);
                } else if (Files.isRegularFile(path) || Files.isDirectory(path)) {
                    files.add(path, below(path, common, needed));
                    if (Files.isDirectory(path) || !path.toString().matches("(?i).*\\.(csv|tsv|txt|xlsx)")) {
                        TableLogs.checkAbove(path);
                    }
                } else {
                    files.addStream(
                            Input.stream(naming.apply(path), path), naming.apply(path), again || paths.size() > 1);
                }
            }
        });
    }

    private static List<String> names(Path path) {
        List<String> names = new ArrayList<>();
        path.toAbsolutePath().normalize().forEach(part -> names.add(part.toString()));
        return names;
    }

    /** The names of a path past the common folders, and those before that give a needed key. */
    private static List<String> below(Path path, int common, List<String> needed) {
        List<String> names = names(path);
        NameIndex columns = new NameIndex(needed);
        List<String> kept = IntStream.range(0, names.size())
                .filter(k -> k >= common
                        || FileNames.keys(List.of(names.get(k))).stream()
                                .limit(1)
                                .anyMatch(key -> columns.find(key) >= 0))
                .mapToObj(names::get)
                .collect(Collectors.toList());
        if (!kept.isEmpty() && common >= names.size() && Files.isRegularFile(path)) {
            kept.add(names.get(names.size() - 1));
        }
        return kept;
    }

    /** The folders that all paths lie in, whose keys would tell no rows apart. */
    private static int commonFolders(List<Path> paths) {
        List<String> first = names(paths.get(0));
        return paths.stream()
                .mapToInt(path -> Arrays.mismatch(first.toArray(), names(path).toArray()))
                .filter(place -> place >= 0)
                .min()
                .orElse(first.size());
    }

    private interface Listing {
        void addTo(DataFiles files) throws IOException;
    }

    private DataFiles listed(Listing listing) {
        try {
            listing.addTo(this);
            if (parts.isEmpty()) {
                throw new InputFault(name + " has no rows, as it holds no data file; give a file with data");
            }
            return this;
        } catch (IOException | UncheckedIOException e) {
            close();
            throw new InputFault(
                    name + " cannot be read; check its permissions, and the room for temporary files ("
                            + Words.plain(String.valueOf(e.getMessage())) + ")",
                    e);
        } catch (InvalidPathException e) {
            close();
            throw new InputFault(
                    name + " has a name that the locale cannot spell, " + Words.quoted(e.getInput())
                            + "; rename it, or set LC_ALL=C.UTF-8",
                    e);
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private void addStream(InputStream raw, String called, boolean copied) throws IOException {
        InputStream in = new BufferedInputStream(raw);
        stream = in;
        if (copied || kind(Input.peek(in, START)) != Part.Kind.TEXT) {
            addFile(copy(in), called, List.of());
        } else {
            parts.add(new Part(called, "", "", 0, Part.Kind.TEXT, List.of()));
        }
    }

    /** Adds a file or a folder, whose path ends with those names. */
    private void add(Path path, List<String> names) throws IOException {
        String called = Words.plain(path.toString());
        if (!Files.isDirectory(path) && !Files.isRegularFile(path)) {
            throw new InputFault(called + " is a broken link or a pipe; remove it from the folder");
        } else if (!seen.add(path.toRealPath())) {
            throw new InputFault(called + " comes twice, so its rows would too; name it once");
        } else if (Files.isRegularFile(path)) {
            if (names.isEmpty() || !isEmpty(path)) {
                addFile(path, called, FileNames.keys(names.subList(0, Math.max(0, names.size() - 1))));
            }
            return;
        }
        try (Stream<Path> children = Files.list(path)) {
            for (String child : children.map(file -> file.getFileName().toString())
                    .sorted(FileNames.ORDER)
                    .toList()) {
                if (isData(child, called)) {
                    add(
                            path.resolve(child),
                            Stream.concat(names.stream(), Stream.of(child)).toList());
                }
            }
        }
    }

    private static boolean isEmpty(Path file) throws IOException {
        return Files.size(file) <= 4
                && Files.readString(file, StandardCharsets.ISO_8859_1).matches("\\s*(\\[])?\\s*");
    }

    private boolean isData(String child, String folder) {
        if (FileNames.isProse(child)) {
            notices.add("skipped " + Words.quoted(child) + " in " + folder);
        }
        return !FileNames.isMarker(child, folder) && !FileNames.isProse(child);
    }

    private void addFile(Path file, String called, List<String> keys) throws IOException {
        Part.Kind kind;
        try (InputStream in = Input.stream(called, file)) {
            kind = kind(in.readNBytes(START));
        }
        String path = file.toAbsolutePath().toString();
        if (kind == Part.Kind.WORKBOOK) {
            Archive archive = new Archive(file, called);
            archives.put(path, archive);
            if (!archive.isWorkbook()) {
                addMembers(archive, path, called, keys);
                return;
            }
            archive.close();
        }
        add(new Part(called, path, "", Files.size(file), kind, keys));
    }

    private void addMembers(Archive archive, String path, String called, List<String> keys) throws IOException {
        for (String member : archive.members().stream().sorted(FileNames.ORDER).toList()) {
            List<String> names = List.of(member.split("/", -1));
            if (archive.size(member) > 0
                    && names.stream().allMatch(part -> part.equals(".") || part.equals("..") || isData(part, called))) {
                List<String> all = Stream.concat(
                                keys.stream(), FileNames.keys(names.subList(0, names.size() - 1)).stream())
                        .toList();
                String inner = called + "/" + Words.plain(member);
                try (InputStream in = new BufferedInputStream(archive.open(member))) {
                    Part.Kind kind = kind(Input.peek(in, START));
                    // Only text can be read from the front.
                    add(
                            kind == Part.Kind.TEXT
                                    ? new Part(inner, path, member, archive.size(member), kind, all)
                                    : new Part(inner, copy(in).toString(), "", archive.size(member), kind, all));
                } catch (IOException e) {
                    throw Input.damaged(inner, e);
                }
            }
        }
    }

    private void add(Part part) {
        if (parts.size() == Limits.FILES) {
            throw new InputFault(name + " has more than the limit of " + Limits.FILES + " files; join some");
        }
        parts.add(part);
    }

    /** Every zip file counts as a workbook until its directory is read. */
    private static Part.Kind kind(byte[] start) {
        return switch (new String(start, 0, Math.min(4, start.length), StandardCharsets.ISO_8859_1)) {
            // Control bytes tell Parquet from a header such as PAR1,PAR2 or PARENT.
            case "PAR1", "PARE" ->
                IntStream.range(0, start.length)
                                .anyMatch(at -> start[at] >= 0 && start[at] < ' ' && !Character.isWhitespace(start[at]))
                        ? Part.Kind.PARQUET
                        : Part.Kind.TEXT;
            case "PK\3\4", "PK\5\6" -> Part.Kind.WORKBOOK;
            default -> Part.Kind.TEXT;
        };
    }

    private Path copy(InputStream in) throws IOException {
        Path copy = Files.createTempFile("pawl-rows", "");
        copies.add(copy);
        copy.toFile().deleteOnExit();
        try (in;
                OutputStream out = Files.newOutputStream(copy)) {
            in.transferTo(out);
        }
        return copy;
    }

    /** What messages call them all. */
    public String name() {
        return name;
    }

    /** At least one. */
    public List<Part> parts() {
        return parts;
    }

    /** What was skipped. */
    public List<String> notices() {
        return notices;
    }

    /** The stored bytes of a part. */
    public InputStream open(Part part) {
        try {
            return part.isFile()
                    ? Input.stream(part.name(), Path.of(part.path()))
                    : part.path().isEmpty()
                            ? Objects.requireNonNull(stream)
                            : Objects.requireNonNull(archives.get(part.path())).open(part.member());
        } catch (IOException e) {
            throw Input.damaged(part.name(), e);
        }
    }

    /** The SHA-256 of each file. It reads them all, so none may be a stream. */
    public Map<String, String> hashes() {
        Map<String, String> hashes = new LinkedHashMap<>();
        parts.forEach(part -> hashes.computeIfAbsent(part.path(), path -> hash(Path.of(path))));
        return hashes;
    }

    /** One hash for those of the files: its own for a single file, and otherwise that of theirs and of their keys. */
    public String hash(Map<String, String> hashes) {
        String all = String.join("", hashes.values());
        String keys = parts.stream().flatMap(part -> part.keys().stream()).collect(Collectors.joining("/"));
        return hashes.size() == 1
                ? all
                : HexFormat.of().formatHex(Input.sha256().digest((all + keys).getBytes(StandardCharsets.UTF_8)));
    }

    /** The SHA-256 of a file. */
    public static String hash(Path file) {
        MessageDigest digest = Input.sha256();
        try (InputStream in = new DigestInputStream(Input.stream(file.toString(), file), digest)) {
            IOUtils.copyLarge(in, OutputStream.nullOutputStream(), new byte[1 << 16]);
        } catch (IOException e) {
            throw Input.damaged(file.toString(), e);
        }
        return HexFormat.of().formatHex(digest.digest());
    }

    @Override
    public void close() {
        IOUtils.closeQuietly(stream);
        archives.values().forEach(Archive::close);
        copies.forEach(copy -> org.apache.commons.io.FileUtils.deleteQuietly(copy.toFile()));
    }
}
