package spatlatent.model.partition;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spatlatent.graph.AreaGraph;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.parameters.PartitionSpec;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.parameters.Sticks;
import spatlatent.model.partition.steps.PriorDraws;
import spatlatent.partitions.ClusterScore;

/** One exact draw of a tiny model's parameters and outcomes. */
final class Simulated {
  private static final double[] MASSLESS =
      Enumeration.PARTITIONS.stream()
          .mapToDouble(labels -> ExactMass.massless(PartitionSpec.Kind.AUXILIARY, labels))
          .toArray();

  private static final double[] SIMILARITIES =
      Enumeration.PARTITIONS.stream()
          .mapToDouble(labels -> Enumeration.logSimilarity(labels, 1))
          .toArray();

  final PartitionModel model;
  final PartitionState state;

  /** Of the cohesions, it takes only the auxiliary one. */
  Simulated(PartitionModel model, Rng rng) {
    this(model, new NamedArrays(), rng);
  }

  /** Heeds any minimum, covariates or lack of errors in the model's arrays. */
  Simulated(PartitionModel model, NamedArrays arrays, Rng rng) {
    this.model = model;
    state = model.newState();
    int[] labels =
        switch (model.spec().partition()) {
          case NONE -> new int[Tiny.X.length];
          case STICK_BREAKING -> breakSticks(rng);
          case REGIONS ->
              Stream.generate(() -> cutTree(rng))
                  .filter(own -> holdsMinimum(own, arrays))
                  .findFirst()
                  .orElseThrow();
          default -> drawPartition(arrays.has("partition.covariates"), rng);
        };
    IntStream.range(0, labels.length).forEach(site -> state.partition.add(site, labels[site]));
    new PriorDraws(state).draw(rng);
    PartitionData data = model.data();
    double[] errors = new double[data.outcomes];
    for (int row = 0; row < data.rows(); row++) {
      double[] fresh = state.errorsOf(row, errors).covariance().draw(rng);
      for (int outcome : data.observed(row)) {
        data.values[row][outcome] +=
            (arrays.has("noErrors") ? 0 : fresh[outcome]) - errors[outcome];
      }
    }
  }

  private int[] drawPartition(boolean similar, Rng rng) {
    state.logMass = state.learnsMass ? ExactMass.drawLogMass(rng) : 0;
    double logMass = state.learnsMass ? state.logMass : Math.log(Tiny.MASS);
    double[] logs = new double[MASSLESS.length];
    Arrays.setAll(
        logs,
        i ->
            MASSLESS[i]
                + (similar ? SIMILARITIES[i] : 0)
                + logMass * Enumeration.count(Enumeration.PARTITIONS.get(i)));
    return Enumeration.PARTITIONS.get(rng.categoryOfLogs(logs, logs.length));
  }

  private static boolean holdsMinimum(int[] labels, NamedArrays arrays) {
    double[] totals = new double[Enumeration.count(labels)];
    IntStream.range(0, labels.length).forEach(site -> totals[labels[site]] += Tiny.AMOUNTS[site]);
    return !arrays.has("partition.minimum")
        || Arrays.stream(totals).allMatch(total -> total >= arrays.scalar("partition.minimum"));
  }

  /** Random edges that happen to be a tree are a uniform one, and come in a random order. */
  private static int[] cutTree(Rng rng) {
    int edges = Tiny.X.length - 1;
    int[] order;
    do {
      order = rng.permutation(Tiny.EDGE_TO.length);
    } while (graphOf(order, edges).pieces() > 1);
    int cuts =
        rng.category(
            IntStream.rangeClosed(0, edges)
                .mapToDouble(k -> Math.pow(1 - 1 / Tiny.REGIONS, k))
                .toArray());
    return IntStream.range(0, Tiny.X.length).map(graphOf(order, edges - cuts)::pieceOf).toArray();
  }

  private static AreaGraph graphOf(int[] order, int edges) {
    return new AreaGraph(
        Tiny.X.length,
        Arrays.stream(order, 0, edges).map(e -> (int) Tiny.EDGE_FROM[e]).toArray(),
        Arrays.stream(order, 0, edges).map(e -> (int) Tiny.EDGE_TO[e]).toArray(),
        new double[edges]);
  }

  private int[] breakSticks(Rng rng) {
    model.labels().labelSampler(state, ClusterScore.flat(state.partition)).drawParameters(rng);
    int[] labels = new int[Tiny.X.length];
    for (int site = 0; site < labels.length; site++) {
      while (labels[site] < state.sticks.count() - 1 && rng.uniform() >= part(labels[site], site)) {
        labels[site]++;
      }
    }
    return labels;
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
