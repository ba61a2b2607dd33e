package spatlatent.bridge;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.Supplier;
import spatlatent.cluster.MixtureDraws;
import spatlatent.math.Vectors;
import spatlatent.mcmc.PointwiseCriteria;
import spatlatent.mcmc.RowDraws;

/** Per-row results of stored draws, which R streams past in batches. */
public final class RowSummary extends Held<RowSummary.Work> {
  /** One quantity's evaluation under the model's current draw, and its running totals. */
  record Work(
      RowDraws model, Supplier<double[]> quantity, double[] sums, PointwiseCriteria criteria) {}

  /** Summarises "logLikelihood", "expectation" or "membership", with the rows running first. */
  public RowSummary(Inputs inputs, String quantity) {
    super(work(Models.rows(inputs), quantity));
  }

  private static Work work(RowDraws model, String name) {
    Supplier<double[]> quantity =
        switch (name) {
          case "logLikelihood" -> model::logLikelihoods;
          case "expectation" -> model::expectations;
          case "membership" -> () -> flatten(((MixtureDraws) model).memberships());
          default -> throw new IllegalArgumentException("no quantity is named " + name);
        };
    return new Work(
        model, quantity, new double[quantity.get().length], new PointwiseCriteria(model.rows()));
  }

  private static double[] flatten(double[][] columns) {
    DoubleBuffer out = DoubleBuffer.allocate(columns.length * columns[0].length);
    Arrays.stream(columns).forEach(out::put);
    return out.array();
  }

  /** Returns the quantity under each of a number of draws. */
  public double[] values(double[] draws, int count) {
    Work work = content();
    DoubleBuffer out = DoubleBuffer.allocate(Math.multiplyExact(count, work.sums().length));
    work.model().forEach(draws, () -> out.put(work.quantity().get()));
    return out.array();
  }

  public void addToSums(double[] draws) {
    Work work = content();
    double[] sums = work.sums();
    work.model()
        .forEach(draws, () -> Vectors.addScaled(1, work.quantity().get(), sums, sums.length));
  }

  public double[] sums() {
    return content().sums();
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
