package dev.pawl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.pawl.api.Model;
import dev.pawl.api.Solver;
import dev.pawl.api.StopReason;
import dev.pawl.internal.kernel.Vectors;
import dev.pawl.testing.Actors;
import dev.pawl.testing.Workloads;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The benchmark's problems on real data, against minima that other software found. */
@Tag("long")
class WorkloadsTest {
    @ParameterizedTest
    @EnumSource(value = Workloads.class, mode = EnumSource.Mode.MATCH_ANY, names = "(IJCNN1|COVTYPE|NEWS20).*")
    void bothMethodsCertifyOnOneTwoAndEightWorkers(Workloads workload) {
        for (Solver solver : List.of(Solver.SVRG_SD, Solver.SAGA_SD)) {
            for (int workers : new int[] {1, 2, 8}) {
                assertCertified(
                        workload,
                        Actors.fit(
                                workload.data(),
                                workload.settings().solver(solver).workers(workers)));
            }
        }
    }

    @ParameterizedTest
    @EnumSource(Workloads.class)
    void autoCertifiesWithTheOptimumsOwnZeros(Workloads workload) {
        Model model = Actors.fit(workload.data(), workload.settings().tol(1e-11));
        assertCertified(workload, model);
        assertThat(Vectors.nonzeros(model.coefficients())).isCloseTo(workload.nonzeros, withinPercentage(0.5));
    }

    @ParameterizedTest
    @EnumSource(
            value = Solver.class,
            mode = EnumSource.Mode.EXCLUDE,
            names = {"AUTO", "NEWTON"})
    @Execution(ExecutionMode.CONCURRENT)
    void everyMethodCertifiesCovtypeRidge(Solver solver) {
        Workloads workload = Workloads.COVTYPE_RIDGE;
        assertCertified(
                workload,
                Actors.fit(workload.data(), workload.settings().solver(solver).paper(solver != Solver.GRAM)));
    }

    @Test
    void gramCertifiesASupportTooLargeForAMatrix() {
        Workloads workload = Workloads.NEWS20_ENET;
        assertCertified(
                workload, Actors.fit(workload.data(), workload.settings().solver(Solver.GRAM)));
    }

    private static void assertCertified(Workloads workload, Model model) {
        assertThat(model.stopReason()).isEqualTo(StopReason.CONVERGED);
        // A few values round to six digits the other way here than in the benchmark's files.
        assertThat(model.objective() - workload.minimum)
                .isBetween(-1e-10, model.gap().orElseThrow() + 1e-10);
    }
}
