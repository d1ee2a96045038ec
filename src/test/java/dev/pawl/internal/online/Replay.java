package dev.pawl.internal.online;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.api.ModelVersion;
import dev.pawl.api.ReadOptions;
import dev.pawl.api.Row;
import dev.pawl.internal.engine.Engine;
import dev.pawl.internal.online.intake.RowIntake;
import dev.pawl.internal.online.intake.StreamDefinition;
import dev.pawl.testing.Actors;
import java.util.ArrayList;
import java.util.List;

/** A learner that is given batches one at a time, each learnt before the next comes. */
final class Replay {
    static final ReadOptions COLUMNS =
            ReadOptions.builder().target("(target)").weight("(weight)").build();

    private final Learner learner;
    private final RowIntake intake;

    Replay(StreamDefinition goal) {
        learner = new Learner(new Engine(Actors.SYSTEM), goal, null, Learning.Observer.NONE);
        intake = new RowIntake(goal);
    }

    /** The versions that those rows give, in batches of that size. */
    List<ModelVersion> learn(List<Row> rows, int batch) {
        List<ModelVersion> versions = new ArrayList<>();
        for (int at = 0; at < rows.size(); at += batch) {
            versions.addAll(Actors.await(learner.learn(
                            List.copyOf(intake.take(rows.subList(at, Math.min(rows.size(), at + batch))))))
                    .versionOrFailure());
        }
        assertThat(versions).allMatch(version -> version.model().converged());
        return versions;
    }
}
