package spatlatent.model.partition;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.RunningMoments;
import spatlatent.math.Vectors;
import spatlatent.model.partition.parameters.PartitionSpec.Kind;
import spatlatent.model.partition.steps.PriorDraws;
import spatlatent.partitions.ClusterScore;
import spatlatent.partitions.Clustering;
import spatlatent.partitions.MetropolisSiteMoves;
import spatlatent.partitions.Partition;
import spatlatent.partitions.SiteMoves;
import spatlatent.partitions.SplitMerge;

/** Each kind of move alone, against the enumeration of all 203 partitions. */
class LabelMovesTest {
  private static final int BATCHES = 100;
  private static final int BATCH_LENGTH = 400;

  /** With 21 statistics and 100 batches, a false alarm comes once in 20,000 tests. */
  static final double MOST_STANDARD_ERRORS = 5;

  /** Few enough that a site's own cluster is often not on offer. */
  private static final int[][] NEARBY = {{1}, {2, 0}, {1}, {5}, {3, 2}, {4}};

  /** Enough that a cluster can be proposed in more ways than the one back. */
  private static final int[][] MANY_NEARBY = {
    {1, 2, 3}, {2, 0}, {1, 3, 4, 5}, {5}, {3, 2, 0, 1, 5}, {4, 1, 0}
  };

  private static final double[] CENTROID = {};

  enum Move {
    GIBBS,
    METROPOLIS,
    SPLIT_MERGE
  }

  @ParameterizedTest
  @EnumSource(names = {"CENTROID", "RADIUS", "NEIGHBOURS", "AUXILIARY", "DOUBLE_DIPPER"})
  void eachMoveGivesThePriorAndThePosterior(Kind kind) {
    Tiny tiny = Tiny.of(kind, Scope.NONE, 1, 1);
    for (Move move : Move.values()) {
      if (move == Move.METROPOLIS && kind != Kind.AUXILIARY && kind != Kind.DOUBLE_DIPPER) {
        continue;
      }
      assertTrue(largestError(tiny, tiny.model(), CENTROID, false, move) < MOST_STANDARD_ERRORS);
      assertTrue(largestError(tiny, tiny.model(), CENTROID, true, move) < MOST_STANDARD_ERRORS);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"AUXILIARY", "DOUBLE_DIPPER"})
  void fixedCentreGivesItsPrior(Kind kind) {
    Tiny tiny = Tiny.of(kind, Scope.NONE, 1, 1);
    double[] centre = {0.8, -0.5};
    NamedArrays arrays = tiny.arrays(1);
    arrays.put("partition.mu0", centre);
    var model = new PartitionModel(tiny.spec(), arrays);
    assertTrue(largestError(tiny, model, centre, false, Move.GIBBS) < MOST_STANDARD_ERRORS);
  }

  @ParameterizedTest
  @CsvSource({"NONE, GIBBS", "NONE, METROPOLIS", "NONE, SPLIT_MERGE", "GLOBAL, GIBBS"})
  void twoOutcomesAndLocalSlopesGiveThePosterior(Scope field, Move move) {
    Tiny tiny = Tiny.of(Kind.AUXILIARY, field, 2, 2);
    assertTrue(largestError(tiny, tiny.model(), CENTROID, true, move) < MOST_STANDARD_ERRORS);
  }

  @ParameterizedTest
  @EnumSource(names = {"AUXILIARY", "DOUBLE_DIPPER"})
  void covariatesMultiplyTheCohesion(Kind kind) {
    Tiny tiny = Tiny.of(kind, Scope.NONE, 1, 1).with(Tiny.SIMILARITY);
    for (Move move : Move.values()) {
      assertTrue(largestError(tiny, tiny.model(), CENTROID, true, move) < MOST_STANDARD_ERRORS);
    }
  }

  private static double logSimilarity(Tiny tiny, int[] labels) {
    if (!tiny.arrays(1).has("partition.covariates")) {
      return 0;
    }
    double once = Enumeration.logSimilarity(labels, 1);
    return tiny.spec().partition() == Kind.AUXILIARY
        ? once
        : Enumeration.logSimilarity(labels, 2) - once;
  }

  @Test
  void wrongMassIsSeen() {
    Tiny tiny = Tiny.of(Kind.DOUBLE_DIPPER, Scope.NONE, 1, 1);
    NamedArrays arrays = tiny.arrays(1);
    arrays.put("partition.mass", 1.2 * Tiny.MASS);
    var model = new PartitionModel(tiny.spec(), arrays);
    for (Move move : Move.values()) {
      assertTrue(largestError(tiny, model, CENTROID, true, move) > MOST_STANDARD_ERRORS);
    }
  }

  private static double largestError(
      Tiny tiny, PartitionModel model, double[] centre, boolean posterior, Move kind) {
    var rng = new Rng(1, 0);
    var state = model.newState();
    IntStream.range(0, Tiny.X.length).forEach(site -> state.partition.add(site, site));
    new PriorDraws(state).draw(rng);
    ClusterScore evidence = posterior ? model.evidence(state) : ClusterScore.flat(state.partition);
    Clustering clustering = model.labels().labelSampler(state, evidence).clustering();
    clustering.prior().refresh();
    evidence.refresh();
    evidence.freeLatent(rng);
    double[] probabilities =
        Enumeration.probabilities(
            labels ->
                Enumeration.logPrior(tiny.spec().partition(), centre, labels)
                    + logSimilarity(tiny, labels)
                    + (posterior ? Enumeration.logLikelihood(state, labels, -1) : 0));
    var siteMoves = new SiteMoves(clustering);
    var metropolis = new MetropolisSiteMoves(clustering);
    var splits = SplitMerge.of(clustering);
    Runnable move =
        switch (kind) {
          case GIBBS -> () -> siteMoves.sweep(NEARBY, rng);
          case SPLIT_MERGE -> () -> IntStream.range(0, 3).forEach(i -> splits.attempt(NEARBY, rng));
          case METROPOLIS ->
              () ->
                  IntStream.range(0, 3)
                      .forEach(
                          i -> {
                            metropolis.sweep(MANY_NEARBY, rng);
                            siteMoves.openAndClose(MANY_NEARBY, rng);
                          });
        };
    return largestError(move, state.partition, probabilities);
  }

  static double largestError(Runnable move, Partition partition, double[] probabilities) {
    double[] exact = new double[statistics(new int[Tiny.X.length]).length];
    for (int i = 0; i < probabilities.length; i++) {
      Vectors.addScaled(
          probabilities[i], statistics(Enumeration.PARTITIONS.get(i)), exact, exact.length);
    }
    var moments = new RunningMoments();
    for (int batch = -1; batch < BATCHES; batch++) {
      double[] means = new double[exact.length];
      for (int i = 0; i < BATCH_LENGTH; i++) {
        move.run();
        int[] labels = IntStream.range(0, Tiny.X.length).map(partition::label).toArray();
        Vectors.addScaled(1.0 / BATCH_LENGTH, statistics(labels), means, means.length);
      }
      if (batch >= 0) {
        moments.observe(means);
      }
    }
    double[] variances = moments.variances();
    // An event too rare to be seen often gets at least the error of independent draws.
    return IntStream.range(0, exact.length)
        .mapToDouble(
            i ->
                Math.abs(moments.means()[i] - exact[i])
                    / Math.sqrt(
                        Math.max(variances[i], (exact[i] * (1 - exact[i]) + 1e-4) / BATCH_LENGTH)
                            / BATCHES))
        .max()
        .orElseThrow();
  }

  /** Whether each pair shares a cluster, and whether the number of clusters is each value. */
  private static double[] statistics(int[] labels) {
    int sites = labels.length;
    double[] values = new double[sites * (sites + 1) / 2];
    int count = 0;
    for (int a = 0, next = sites; a < sites; a++) {
      boolean first = true;
      for (int b = 0; b < a; b++) {
        values[next++] = labels[a] == labels[b] ? 1 : 0;
        first &= labels[a] != labels[b];
      }
      count += first ? 1 : 0;
    }
    values[count - 1] = 1;
    return values;
  }
}
