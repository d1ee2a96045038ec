package dev.pawl.internal.cluster;

import dev.pawl.internal.cluster.rows.Errand;
import dev.pawl.internal.data.Moments;
import dev.pawl.internal.data.gram.Gram;
import dev.pawl.internal.fit.Repeats;
import dev.pawl.internal.fit.RowView;
import dev.pawl.internal.kernel.ExactSums;
import dev.pawl.internal.kernel.Householder;
import dev.pawl.internal.problem.Box;
import dev.pawl.internal.problem.Columns;
import dev.pawl.internal.problem.FrameSums;
import dev.pawl.internal.problem.LinearModel;
import dev.pawl.internal.problem.Penalty;
import dev.pawl.internal.problem.Problem;
import dev.pawl.internal.problem.RowSum;
import dev.pawl.internal.problem.Scaling;
import dev.pawl.internal.problem.Subframe;
import dev.pawl.internal.problem.Sums;
import dev.pawl.internal.problem.certificate.SufficientStatistics;
import dev.pawl.internal.problem.loss.Losses;
import dev.pawl.internal.shard.Anchor;
import dev.pawl.internal.shard.LossTable;
import dev.pawl.internal.shard.diagnostic.ExactGradient;
import dev.pawl.internal.shard.diagnostic.MeasureStep;
import dev.pawl.internal.shard.diagnostic.SumPearson;
import dev.pawl.internal.shard.diagnostic.SumScores;
import dev.pawl.internal.shard.pass.Evaluate;
import dev.pawl.internal.shard.pass.EvaluateBetween;
import dev.pawl.internal.shard.pass.EvaluateMany;
import dev.pawl.internal.shard.pass.FactorRows;
import dev.pawl.internal.shard.pass.ForFolds;
import dev.pawl.internal.shard.pass.MultiplyHessian;
import dev.pawl.internal.shard.pass.SumClassHessian;
import dev.pawl.internal.shard.pass.SumDiagonal;
import dev.pawl.internal.shard.pass.SumGram;
import dev.pawl.internal.shard.pass.SumPartGrams;
import dev.pawl.internal.shard.step.EpochPlan;
import dev.pawl.internal.shard.step.RunSteps;
import dev.pawl.internal.shard.step.SampleHessian;
import dev.pawl.internal.shard.survey.MeasureColumns;
import dev.pawl.internal.shard.survey.MeasureFolds;
import dev.pawl.internal.shard.survey.MeasureParts;
import dev.pawl.internal.shard.survey.MeasurePresence;
import dev.pawl.internal.shard.survey.ShiftColumns;
import dev.pawl.internal.shard.survey.SumPartStatistics;
import dev.pawl.internal.shard.survey.SumStatistics;
import dev.pawl.internal.shard.survey.WeighClasses;
import dev.pawl.internal.shard.sweep.Changes;
import dev.pawl.internal.shard.sweep.ProxTerms;
import dev.pawl.internal.shard.sweep.RunSweep;
import dev.pawl.internal.shard.sweep.SweepPlan;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** All types that may cross the network. A type's place here is its tag. */
final class WireTypes {
    private static final List<Class<?>> PLAIN = List.of(
            Void.class,
            Boolean.class,
            Byte.class,
            Integer.class,
            Long.class,
            Double.class,
            String.class,
            byte[].class,
            int[].class,
            float[].class,
            double[].class,
            List.class,
            Set.class,
            Map.class,
            double[][].class);

    private static final List<Class<?>> REQUESTS = List.of(
            Protocol.Envelope.class,
            Protocol.Begin.class,
            Protocol.Do.class,
            Protocol.Goodbye.class,
            Protocol.Failure.class,
            Recall.Vector.class,
            RowView.class);

    private static final List<Class<?>> TASKS = List.of(
            FactorRows.class,
            ExactGradient.class,
            MeasureStep.class,
            SumClassHessian.class,
            SumPearson.class,
            SumScores.class,
            WeighClasses.class,
            MeasureColumns.class,
            MeasureParts.class,
            MeasurePresence.class,
            MeasureFolds.class,
            ShiftColumns.class,
            SumStatistics.class,
            SumPartStatistics.class,
            Evaluate.class,
            Evaluate.Wants.class,
            Evaluate.Positive.class,
            LossTable.Kind.class,
            RunSweep.class,
            EvaluateMany.class,
            EvaluateBetween.class,
            EvaluateMany.Fold.class,
            EvaluateMany.Fold[].class,
            ForFolds.class,
            SumGram.class,
            SumDiagonal.class,
            SumPartGrams.class,
            MultiplyHessian.class,
            RunSteps.class,
            SampleHessian.class,
            Repeats.class);

    private static final List<Class<?>> VALUES = List.of(
            LinearModel.class,
            LinearModel[].class,
            RowSum.class,
            RowSum[].class,
            Householder.class,
            ExactSums.class,
            Box.class,
            Subframe.class,
            FrameSums.class,
            MultiplyHessian.Products.class,
            RunSteps.Outcome.class,
            EpochPlan.class,
            SweepPlan.class,
            SweepPlan.Layout.class,
            ProxTerms.class,
            ProxTerms[].class,
            Changes.class,
            Anchor.class,
            Problem.class,
            Scaling.class,
            Penalty.class,
            Columns.class,
            Moments.class,
            Moments[].class,
            Gram.class,
            Gram[].class,
            SufficientStatistics.class,
            SufficientStatistics[].class,
            Sums.class,
            Sums.Curved.class,
            EvaluateMany.Result.class,
            EvaluateMany.Result[].class);

    static final List<Class<?>> ALL = Stream.of(PLAIN, REQUESTS, Errand.types(), TASKS, VALUES, Losses.classes())
            .flatMap(List::stream)
            .toList();

    private WireTypes() {}
}
