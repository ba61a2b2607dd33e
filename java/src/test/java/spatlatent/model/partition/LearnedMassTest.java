package spatlatent.model.partition;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.partition.labels.MassPrior;
import spatlatent.model.partition.labels.MassStep;
import spatlatent.model.partition.parameters.PartitionSpec.Kind;
import spatlatent.model.partition.steps.PriorDraws;
import spatlatent.partitions.ClusterScore;
import spatlatent.testing.Invariance;

/** A learned mass, against the enumeration of all 203 partitions. */
class LearnedMassTest {
  private static final double FALL = 2;
  private static final double[] CENTROID = {};
  private static final double[] LOG_MASSES =
      IntStream.rangeClosed(-60, 30).mapToDouble(i -> i / 10.0).toArray();

  /** By number of clusters less one, the log of the partitions' total weight at a mass of 1. */
  private static double[] logWeights(Kind kind) {
    double[] totals = new double[Tiny.X.length];
    for (int[] labels : Enumeration.PARTITIONS) {
      totals[Enumeration.count(labels) - 1] += Math.exp(massless(kind, labels));
    }
    return Arrays.stream(totals).map(Math::log).toArray();
  }

  private static double massless(Kind kind, int[] labels) {
    return Enumeration.logPrior(kind, CENTROID, labels)
        - Enumeration.count(labels) * Math.log(Tiny.MASS);
  }

  private static double[] atMass(double[] logWeights, double logMass) {
    return IntStream.range(0, logWeights.length)
        .mapToDouble(i -> logWeights[i] + (i + 1) * logMass)
        .toArray();
  }

  private static double meanCount(double[] logWeights, double logMass) {
    double[] logs = atMass(logWeights, logMass);
    double total = Vectors.logSumExp(logs);
    return IntStream.range(0, logs.length)
        .mapToDouble(i -> (i + 1) * Math.exp(logs[i] - total))
        .sum();
  }

  private static PartitionModel model(Kind kind) {
    Tiny tiny = Tiny.of(kind, Scope.NONE, 1, 1);
    NamedArrays arrays = tiny.arrays(1);
    // A learned mass multiplies any that is given.
    arrays.put("partition.mass", 1);
    arrays.put("partition.massFall", FALL);
    return new PartitionModel(tiny.spec(), arrays);
  }

  @ParameterizedTest
  @EnumSource(names = {"CENTROID", "RADIUS", "NEIGHBOURS", "AUXILIARY", "DOUBLE_DIPPER"})
  void ladderGivesTheRangeAndTheNormalisingConstant(Kind kind) {
    MassPrior prior = model(kind).labels().massLadder().prior();
    double[] exact = logWeights(kind);
    double fewest = meanCount(exact, -50);
    assertEquals(fewest, meanCount(exact, prior.lowest()), 0.1);
    assertTrue(meanCount(exact, prior.highest()) > (Tiny.X.length + fewest) / 2 - 0.2);
    double origin = Vectors.logSumExp(atMass(exact, prior.lowest()));
    for (double logMass = prior.lowest(); logMass < prior.highest(); logMass += 0.3) {
      double expected = Vectors.logSumExp(atMass(exact, logMass)) - origin;
      assertEquals(expected, prior.logNormaliser(logMass), 0.3);
    }
  }

  @Test
  void stepKeepsTheJointPrior() {
    PartitionModel model = model(Kind.AUXILIARY);
    double[] exact = logWeights(Kind.AUXILIARY);
    double[] counts = Arrays.stream(LOG_MASSES).map(at -> meanCount(exact, at)).toArray();
    var right = new MassPrior(LOG_MASSES, counts, FALL);
    var steeper = new MassPrior(LOG_MASSES, counts, 3 * FALL);
    var misnormalised =
        new MassPrior(LOG_MASSES, Arrays.stream(counts).map(k -> 1.3 * k).toArray(), FALL);
    Invariance.check(
        rng -> trial(model, exact, right, rng),
        rng -> trial(model, exact, steeper, rng),
        rng -> trial(model, exact, misnormalised, rng));
  }

  /** Six sites never have five more clusters than one, so the prior is exponential throughout. */
  private static Invariance.Trial trial(
      PartitionModel model, double[] logWeights, MassPrior prior, Rng rng) {
    var state = model.newState();
    double share = -Math.log1p(rng.uniform() * Math.expm1(-FALL)) / FALL;
    state.logMass = prior.lowest() + share * (prior.highest() - prior.lowest());
    int clusters = 1 + rng.categoryOfLogs(atMass(logWeights, state.logMass), logWeights.length);
    IntStream.range(0, Tiny.X.length).forEach(site -> state.partition.add(site, site % clusters));
    var step = new MassStep(state, ClusterScore.flat(state.partition), () -> prior);
    return new Invariance.Trial(
        () -> step.update(rng), () -> new double[] {state.logMass, state.logMass * clusters});
  }

  @ParameterizedTest
  @EnumSource(names = {"CENTROID", "RADIUS", "DOUBLE_DIPPER"})
  void labelsAndMassTogetherGiveThePosterior(Kind kind) {
    PartitionModel model = model(kind);
    var rng = new Rng(1, 0);
    var state = model.newState();
    IntStream.range(0, Tiny.X.length).forEach(site -> state.partition.add(site, site));
    new PriorDraws(state).update(0, rng);
    MassPrior prior = model.labels().massLadder().prior();
    double[] probabilities =
        Enumeration.probabilities(
            labels ->
                massless(kind, labels)
                    + logMassIntegral(prior, Enumeration.count(labels))
                    + Enumeration.logLikelihood(state, labels, -1));
    var labelSampler = StepChecks.labelSampler(model, state);
    var step = new MassStep(state, labelSampler.clustering().prior(), () -> prior);
    step.moveTo(0);
    Runnable move =
        () -> {
          labelSampler.sweep(rng);
          step.update(rng);
        };
    assertTrue(
        LabelMovesTest.largestError(move, state.partition, probabilities)
            < LabelMovesTest.MOST_STANDARD_ERRORS);
  }

  private static double logMassIntegral(MassPrior prior, int clusters) {
    int points = 1000;
    return Vectors.logSumExp(
        IntStream.range(0, points)
            .mapToDouble(
                i -> prior.lowest() + (i + 0.5) / points * (prior.highest() - prior.lowest()))
            .map(at -> prior.logDensity(at) + clusters * at - prior.logNormaliser(at))
            .toArray());
  }
}
