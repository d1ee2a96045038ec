package dev.pawl.internal.input;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.Pawl;
import dev.pawl.api.Dataset;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Settings;
import dev.pawl.testing.Actors;
import dev.pawl.testing.RealData;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RealFilesTest {
    @ParameterizedTest
    @CsvSource({
        "AirQualityUCI.csv.gz, AH, 8991, 12",
        "bike-hour.csv.gz, cnt, 17379, 15",
        "california-housing.csv.gz, median_house_value, 20640, 13",
        "diabetes.tsv.gz, y, 442, 10",
        "elec.csv.gz, class, 45312, 6",
        "winequality-white.csv.gz, quality, 4898, 11",
        "nist/Longley.dat.gz, y, 16, 6",
        "nist/NoInt1.dat.gz, y, 11, 1",
        "nist/Norris.dat.gz, y, 36, 1",
        "nist/Pontius.dat.gz, y, 40, 1",
        "nist/Wampler1.dat.gz, y, 21, 1"
    })
    void everyTableFitsAsItIs(String name, String target, long rows, int features) {
        List<String> na = name.startsWith("AirQuality") ? List.of("-200") : List.of();
        Dataset data = Pawl.read(
                RealData.file(name), ReadOptions.builder().target(target).na(na).build());
        assertThat(data.rows()).isEqualTo(rows);
        assertThat(data.features()).isEqualTo(features);
        assertThat(Actors.fit(data, Settings.builder().l2(0.01)).converged()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "SUSY.subset.libsvm.gz, 10000, 18",
        "a9a.libsvm.gz, 32561, 123",
        "a9a.t.libsvm.gz, 16281, 122",
        "cadata.libsvm.gz, 20640, 8",
        "covtype.binary.libsvm.gz, 581012, 54",
        "dorothea.libsvm.gz, 800, 88119",
        "ijcnn1.libsvm.bz2, 49990, 22",
        "ijcnn1.t.libsvm.bz2, 91701, 22",
        "leukemia.libsvm.gz, 38, 7129",
        "news20.multiclass.libsvm.gz, 15935, 62061",
        "w8a.libsvm.gz, 49749, 300"
    })
    void everyLibsvmFileReads(String name, long rows, int features) {
        Dataset data = Pawl.read(RealData.file(name), ReadOptions.defaults());
        assertThat(data.rows()).isEqualTo(rows);
        assertThat(data.features()).isEqualTo(features);
    }
}
