package spatlatent.model.partition;

import java.nio.DoubleBuffer;
import java.util.stream.IntStream;
import spatlatent.math.Rng;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.parameters.PartitionSpec;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.parameters.Sticks;
import spatlatent.model.partition.steps.PriorDraws;
import spatlatent.partitions.ClusterScore;

/** One exact draw of a tiny model's parameters and outcomes. */
final class Simulated {
  private static final double[] PRIOR =
      Enumeration.probabilities(
          labels -> Enumeration.logPrior(PartitionSpec.Kind.AUXILIARY, new double[0], labels));

  final PartitionModel model;
  final PartitionState state;

  /** Takes a model with the auxiliary cohesion or with stick-breaking. */
  Simulated(PartitionModel model, Rng rng) {
    this.model = model;
    state = model.newState();
    drawLabels(rng);
    new PriorDraws(state).update(0, rng);
    PartitionData data = model.data();
    double[] errors = new double[data.outcomes];
    for (int row = 0; row < data.rows(); row++) {
      double[] fresh = state.errorsOf(row, errors).covariance().draw(rng);
      for (int outcome : data.observed(row)) {
        data.values[row][outcome] += fresh[outcome] - errors[outcome];
      }
    }
  }

  private void drawLabels(Rng rng) {
    Sticks sticks = state.sticks;
    if (sticks.count() == 0) {
      int[] labels = Enumeration.PARTITIONS.get(rng.category(PRIOR));
      IntStream.range(0, labels.length).forEach(site -> state.partition.add(site, labels[site]));
      return;
    }
    model.labels().labelSampler(state, ClusterScore.flat(state.partition)).drawParameters(rng);
    for (int site = 0; site < Tiny.X.length; site++) {
      int stick = 0;
      while (stick < sticks.count() - 1 && rng.uniform() >= part(stick, site)) {
        stick++;
      }
      state.partition.add(site, stick);
    }
  }

  private double part(int stick, int site) {
    Sticks sticks = state.sticks;
    double distance =
        Math.hypot(Tiny.X[site] - sticks.knotX[stick], Tiny.Y[site] - sticks.knotY[stick]);
    return sticks.shares[stick] * Math.exp(-Math.pow(distance / sticks.bandwidth, 2));
  }

  static double[] drawOf(PartitionState state) {
    DoubleBuffer draw = DoubleBuffer.allocate(state.width());
    state.write(draw);
    return draw.array();
  }

  int[] labels() {
    return IntStream.range(0, Tiny.X.length).map(state.partition::label).toArray();
  }
}
