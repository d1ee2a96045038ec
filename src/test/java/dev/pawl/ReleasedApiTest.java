package dev.pawl;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * A program written against a release keeps working: all that it could use is still there, and nothing new is abstract.
 */
class ReleasedApiTest {
    private static final Path RELEASED = Path.of("src/test/resources/released-api.txt");

    @Test
    void everyReleasedSignatureIsStillThere() throws IOException {
        List<String> released = Files.readAllLines(RELEASED);
        List<String> present = signatures();
        assertThat(released).hasSizeGreaterThan(200);
        assertThat(present).containsAll(released);
        assertThat(present.stream()
                        .filter(line -> line.contains(" abstract ") && !line.contains(" interface "))
                        .filter(line -> released.stream()
                                .anyMatch(old -> old.contains(" interface ")
                                        && line.startsWith(old.substring(0, old.indexOf(' ') + 1)))))
                .isSubsetOf(released);
    }

    /** Prints the list for a release, from the classes on the class path. */
    public static void main(String[] args) {
        signatures().forEach(System.out::println);
    }

    private static List<String> signatures() {
        List<String> lines = new ArrayList<>();
        for (JavaClass imported : new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages("dev.pawl")) {
            if (imported.getPackageName().matches("dev\\.pawl(\\.api)?")
                    && imported.getModifiers().contains(JavaModifier.PUBLIC)) {
                Class<?> type = imported.reflect();
                Stream<String> members = Stream.of(type.getDeclaredConstructors(), type.getDeclaredMethods())
                        .flatMap(Arrays::stream)
                        .filter(member ->
                                java.lang.reflect.Modifier.isPublic(member.getModifiers()) && !member.isSynthetic())
                        .map(java.lang.reflect.Executable::toGenericString);
                Stream<String> fields = Arrays.stream(type.getFields())
                        .map(field -> field.toGenericString()
                                + (field.isEnumConstant()
                                        ? " at "
                                                + Arrays.stream(type.getEnumConstants())
                                                        .map(constant -> ((Enum<?>) constant).name())
                                                        .toList()
                                                        .indexOf(field.getName())
                                        : ""));
                Stream.of(
                                Stream.of(type.toGenericString() + " extends " + type.getGenericSuperclass()),
                                members,
                                fields)
                        .flatMap(own -> own)
                        .forEach(line -> lines.add(
                                (type.getName() + " " + line.replace(" final ", line.contains("(") ? " " : " final "))
                                        .replace("dev.pawl.", "")));
            }
        }
        return lines.stream().sorted().toList();
    }
}
