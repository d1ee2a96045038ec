package dev.pawl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.pawl.Pawl;
import dev.pawl.api.ReadOptions;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Folders and archives as other programs leave them. */
class FoldersTest {
    @TempDir
    private Path folder;

    @Test
    void aPartitionKeepsItsKeyWhenItIsPredictedAlone() throws IOException {
        Desk desk = new Desk(folder);
        desk.write("t/g=a/part.csv", "x,y\n1,3\n2,5\n3,7\n");
        Path part = desk.write("t/g=b/part.csv", "x,y\n1,23\n2,25\n4,29\n");
        Cli.run("fit", folder.resolve("t"), "--model", desk.model(), "--json").json();
        for (Path rows : List.of(part, part.getParent())) {
            assertThat(Desk.numbers(Cli.run("predict", desk.model(), rows)))
                    .containsExactly(new double[] {23, 25, 29}, within(1e-9));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "metadata/00001-9c12d441-03fe.metadata.json, Iceberg",
        "_delta_log/0.json, Delta",
        "_spark_metadata/0, Spark"
    })
    void aTableWithALogIsRefusedFromAnyOfItsFolders(String mark, String name) throws IOException {
        new Desk(folder).write("t/data/g=a/part.json", "{\"x\": 1, \"y\": 2}\n");
        new Desk(folder).write("t/" + mark, "{}");
        for (String path : List.of("t", "t/data", "t/data/g=a", "t/data/g=a/part.json")) {
            Cli.run("fit", folder.resolve(path)).refused(name, "deleted");
        }
    }

    @Test
    void namesInAnOldArchiveAreInTheCodePageOfDos() throws IOException {
        Path archive = folder.resolve("t.zip");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(archive), Charset.forName("IBM437"))) {
            for (String key : List.of("ä", "ö")) {
                zip.putNextEntry(new ZipEntry("g=" + key + "/part.csv"));
                zip.write("x,y\n1,3\n2,5\n".getBytes(StandardCharsets.UTF_8));
            }
        }
        assertThat(Pawl.read(archive, ReadOptions.defaults()).features()).isEqualTo(3);
        assertThat(Cli.run("fit", archive).out()).contains("4 rows");
    }

    @Test
    void filesMaySpellTrueInTheirOwnCase() throws IOException {
        Desk desk = new Desk(folder);
        desk.write("t/1.csv", "b,y\ntrue,true\nfalse,false\ntrue,false\n");
        desk.write("t/2.csv", "b,y\nTRUE,TRUE\nFALSE,FALSE\nFALSE,TRUE\n");
        Cli.run("fit", folder.resolve("t"), "--loss", "logistic", "--l2", 1, "--model", desk.model(), "--json")
                .json();
        assertThat(Pawl.load(desk.model()).features()).containsExactly("b=false", "b=true");
    }
}
