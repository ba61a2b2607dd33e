package spatlatent.bridge;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import spatlatent.cluster.MixtureDraws;
import spatlatent.mcmc.PointwiseCriteria;
import spatlatent.mcmc.RowDraws;
import spatlatent.mcmc.RunningMoments;
import spatlatent.model.factor.FactorRows;
import spatlatent.model.partition.PartitionRows;

/** One per-row quantity of stored draws, which R streams past in batches. */
public final class RowSummary extends Held<RowSummary.Work> {
  /** The quantity's evaluation under the model's current draw, and its running summaries. */
  record Work(
      RowDraws model,
      Supplier<double[]> quantity,
      RunningMoments moments,
      PointwiseCriteria criteria) {}

  /** Takes the name of a quantity below, whose values run by row first. */
  public RowSummary(Inputs inputs, String quantity) {
    super(work(Models.rows(inputs), quantity));
  }

  private static Work work(RowDraws model, String name) {
    Supplier<double[]> quantity =
        switch (name) {
          case "logLikelihood" -> model::logLikelihoods;
          case "expectation" -> model::expectations;
          case "membership" -> () -> flatten(((MixtureDraws) model).memberships());
          case "expectedIndex" -> ((FactorRows) model)::expectedIndices;
          case "conditionalLogLikelihood" -> ((PartitionRows) model)::conditionalLogLikelihoods;
          default -> throw new IllegalArgumentException("no quantity is named " + name);
        };
    return new Work(model, quantity, new RunningMoments(), new PointwiseCriteria(model.rows()));
  }

  private static double[] flatten(double[][] columns) {
    DoubleBuffer out = DoubleBuffer.allocate(columns.length * columns[0].length);
    Arrays.stream(columns).forEach(out::put);
    return out.array();
  }

  /** Returns the quantity under each draw. */
  public double[] values(double[] draws) {
    Work work = content();
    List<double[]> values = new ArrayList<>();
    work.model().forEach(draws, () -> values.add(work.quantity().get().clone()));
    return flatten(values.toArray(double[][]::new));
  }

  public void addToMoments(double[] draws) {
    Work work = content();
    work.model().forEach(draws, () -> work.moments().observe(work.quantity().get()));
  }

  /** Returns the quantity's means, and then its variances, over the draws added. */
  public double[] moments() {
    return flatten(new double[][] {content().moments().means(), content().moments().variances()});
  }

  public void addToCriteria(double[] draws) {
    Work work = content();
    work.model().forEach(draws, () -> work.criteria().observe(work.quantity().get()));
  }

  /** Returns {@link PointwiseCriteria#result} for the draws added. */
  public double[] criteria() {
    return content().criteria().result();
  }
}
