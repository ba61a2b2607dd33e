package spatlatent.model.partition;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Plan;
import spatlatent.model.partition.labels.MassPrior;
import spatlatent.model.partition.labels.MassStep;
import spatlatent.model.partition.labels.ProductPartition;
import spatlatent.model.partition.parameters.PartitionSpec.Kind;
import spatlatent.model.partition.steps.PartitionPlan;
import spatlatent.model.partition.steps.PriorDraws;
import spatlatent.partitions.ClusterScore;
import spatlatent.testing.Invariance;

/** A learned mass, against the enumeration of all 203 partitions. */
class LearnedMassTest {
  private static PartitionModel model(Kind kind) {
    return Tiny.of(kind, Scope.NONE, 1, 1).with(Tiny.LEARNED_MASS).model();
  }

  @ParameterizedTest
  @EnumSource(names = {"CENTROID", "RADIUS", "NEIGHBOURS", "AUXILIARY", "DOUBLE_DIPPER"})
  void ladderGivesTheRangeAndTheNormalisingConstant(Kind kind) {
    MassPrior prior = model(kind).massLadder().prior();
    var exact = ExactMass.of(kind);
    double fewest = exact.meanCount(-50);
    assertEquals(fewest, exact.meanCount(prior.lowest()), 0.1);
    assertTrue(exact.meanCount(prior.highest()) > (Tiny.X.length + fewest) / 2 - 0.2);
    double origin = Vectors.logSumExp(exact.at(prior.lowest()));
    for (double logMass = prior.lowest(); logMass < prior.highest(); logMass += 0.3) {
      double expected = Vectors.logSumExp(exact.at(logMass)) - origin;
      assertEquals(expected, prior.logNormaliser(logMass), 0.3);
    }
  }

  @Test
  void stepKeepsTheJointPrior() {
    PartitionModel model = model(Kind.AUXILIARY);
    var exact = ExactMass.of(Kind.AUXILIARY);
    MassPrior right = exact.prior(1, 1);
    MassPrior steeper = exact.prior(3, 1);
    MassPrior misnormalised = exact.prior(1, 1.3);
    Invariance.check(
        rng -> trial(model, exact, right, rng),
        rng -> trial(model, exact, steeper, rng),
        rng -> trial(model, exact, misnormalised, rng));
  }

  private static Invariance.Trial trial(
      PartitionModel model, ExactMass exact, MassPrior prior, Rng rng) {
    var state = model.newState();
    state.logMass = ExactMass.drawLogMass(rng);
    int clusters = 1 + rng.categoryOfLogs(exact.at(state.logMass), Tiny.X.length);
    IntStream.range(0, Tiny.X.length).forEach(site -> state.partition.add(site, site % clusters));
    var step = new MassStep(state, ClusterScore.flat(state.partition), () -> prior);
    return new Invariance.Trial(
        () -> step.step(rng), () -> new double[] {state.logMass, state.logMass * clusters});
  }

  @ParameterizedTest
  @EnumSource(names = {"CENTROID", "RADIUS", "DOUBLE_DIPPER"})
  void labelsAndMassTogetherGiveThePosterior(Kind kind) {
    PartitionModel model = model(kind);
    var rng = new Rng(1, 0);
    var state = model.newState();
    IntStream.range(0, Tiny.X.length).forEach(site -> state.partition.add(site, site));
    new PriorDraws(state).draw(rng);
    MassPrior prior = model.massLadder().prior();
    double[] probabilities =
        Enumeration.probabilities(
            labels ->
                ExactMass.massless(kind, labels)
                    + logMassIntegral(prior, Enumeration.count(labels))
                    + Enumeration.logLikelihood(state, labels, -1));
    var labelSampler = StepChecks.labelSampler(model, state);
    var step = new MassStep(state, labelSampler.clustering().prior(), () -> prior);
    step.moveTo(0);
    Plan labels = PartitionPlan.ofCohesion((ProductPartition) labelSampler);
    Runnable move =
        () -> {
          labels.step(rng);
          step.step(rng);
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
