package dev.pawl;

import static com.tngtech.archunit.core.domain.JavaAccess.Predicates.targetOwner;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.pawl.api.Loss;
import dev.pawl.internal.problem.loss.Losses;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    /** From the bottom up. A package may use only those before it. */
    private static final List<String> LAYERS = Stream.of(
                    "internal.setting",
                    "api",
                    "internal.wording",
                    "internal.kernel",
                    "internal.data",
                    "internal.data.gram",
                    "internal.problem.loss",
                    "internal.problem",
                    "internal.problem.certificate",
                    "internal.shard",
                    "internal.shard.survey",
                    "internal.shard.pass",
                    "internal.shard.diagnostic",
                    "internal.shard.step",
                    "internal.shard.sweep",
                    "internal.shard.printed",
                    "internal.method",
                    "internal.newton",
                    "internal.path",
                    "internal.path.rows",
                    "internal.path.columns",
                    "internal.path.kernel",
                    "internal.method.direct",
                    "internal.method.stochastic",
                    "internal.method.printed",
                    "internal.path.sweep",
                    "internal.plan",
                    "internal.engine",
                    "internal.input.text",
                    "internal.input.cells",
                    "internal.input.schema",
                    "internal.input.source",
                    "internal.input.table",
                    "internal.input.libsvm",
                    "internal.input.arff",
                    "internal.input.json",
                    "internal.input.files",
                    "internal.input.parquet",
                    "internal.input.workbook",
                    "internal.store",
                    "internal.onnx.graph",
                    "internal.terms",
                    "internal.input",
                    "internal.model",
                    "internal.onnx",
                    "internal.fit",
                    "internal.search",
                    "internal.online.intake",
                    "internal.online.window",
                    "internal.online.tuning",
                    "internal.online",
                    "",
                    "internal.report",
                    "internal.kafka",
                    "internal.service.http",
                    "internal.service.definition",
                    "internal.service.storage",
                    "internal.service",
                    "internal.cluster.rows",
                    "internal.cluster",
                    "internal.cli.options",
                    "internal.cli")
            .map(name -> name.isEmpty() ? "dev.pawl" : "dev.pawl." + name)
            .toList();

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.pawl");

    @Test
    void importsPointOneWay() {
        assertThat(CLASSES.stream().map(JavaClass::getPackageName).distinct())
                .containsExactlyInAnyOrderElementsOf(LAYERS);
        for (int layer = 0; layer < LAYERS.size() - 1; layer++) {
            noClasses()
                    .that()
                    .resideInAPackage(LAYERS.get(layer))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(between(layer + 1, LAYERS.size()))
                    .check(CLASSES);
        }
    }

    @Test
    void theMathematicsKnowsNoAkka() {
        noClasses()
                .that()
                .resideInAnyPackage(between(2, LAYERS.indexOf("dev.pawl.internal.engine")))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("akka..", "scala..")
                .check(CLASSES);
    }

    @Test
    void theLibraryNeedsNoOptionalDependency() {
        noClasses()
                .that()
                .resideInAnyPackage(between(0, LAYERS.indexOf("dev.pawl") + 1))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "picocli..",
                        "akka.http..",
                        "akka.cluster..",
                        "akka.remote..",
                        "org.sqlite..",
                        "org.apache.kafka..",
                        "io.micrometer..")
                .check(CLASSES);
    }

    @Test
    void onlyOneClassSeesNetlib() {
        noClasses()
                .that()
                .haveNameNotMatching(".*\\.Netlib(\\$.*)?")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.ludovic..")
                .check(CLASSES);
    }

    @Test
    void allKernelsOnDoublesShareOneSpecies() {
        noClasses()
                .that()
                .doNotHaveSimpleName("Lanes")
                .should()
                .accessFieldWhere(targetOwner(JavaClass.Predicates.simpleName("DoubleVector")))
                .check(CLASSES);
    }

    @Test
    void thePublicApiShowsNoInternalType() {
        List<String> shown = CLASSES.stream()
                .filter(type -> !type.getPackageName().contains("internal"))
                .flatMap(type -> type.getCodeUnits().stream())
                .filter(unit -> unit.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(unit -> unit.getAllInvolvedRawTypes().stream())
                .map(JavaClass::getName)
                .toList();
        assertThat(shown).isNotEmpty().noneMatch(name -> name.startsWith("dev.pawl.internal"));
    }

    @Test
    void onlyTheRegistryNamesALoss() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.pawl.api")
                .and()
                .haveNameNotMatching(".*\\.Losses(\\$.*)?")
                .should()
                .accessFieldWhere(targetOwner(JavaClass.Predicates.equivalentTo(Loss.class)))
                .check(CLASSES);
        noClasses()
                .that()
                .resideOutsideOfPackage("..problem.loss")
                .should()
                .dependOnClassesThat(
                        JavaClass.Predicates.belongToAnyOf(Losses.classes().toArray(Class<?>[]::new)))
                .check(CLASSES);
    }

    @Test
    void onlyTheirRegistryAndTheServiceNameAFormat() {
        noClasses()
                .that()
                .resideOutsideOfPackages(
                        "..input",
                        "..input.table",
                        "..input.libsvm",
                        "..input.arff",
                        "..input.json",
                        "..input.parquet",
                        "..input.workbook",
                        "..service..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "..input.table",
                        "..input.libsvm",
                        "..input.arff",
                        "..input.json",
                        "..input.parquet",
                        "..input.workbook")
                .check(CLASSES);
    }

    @Test
    void packagesAreSmallAndTheCoreSpellsNoFlag() throws IOException {
        for (String layer : LAYERS) {
            File[] files =
                    Objects.requireNonNull(new File("src/main/java", layer.replace('.', '/')).listFiles(File::isFile));
            assertThat(files).as(layer).hasSizeLessThanOrEqualTo(layer.matches(".*api") ? 28 : 22);
            for (File file :
                    layer.matches(".*(setting|wording|kernel|service.*|cluster|cli.*)") ? new File[0] : files) {
                assertThat(Files.readString(file.toPath()))
                        .as(file.getName())
                        .doesNotContainPattern("\"[^\"\\n]*(?<![\\w(])--[a-z]");
            }
        }
    }

    private static String[] between(int from, int to) {
        return LAYERS.subList(from, to).toArray(String[]::new);
    }
}
