package spatlatent.model.partition;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.LogGamma;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Plan;
import spatlatent.model.partition.labels.CentroidCohesion;
import spatlatent.model.partition.labels.LabelSampler;
import spatlatent.model.partition.labels.ProductPartition;
import spatlatent.model.partition.likelihood.Evidence;
import spatlatent.model.partition.parameters.PartitionSpec.Kind;
import spatlatent.model.partition.prediction.PartitionRows;
import spatlatent.model.partition.steps.PartitionPlan;
import spatlatent.partitions.ClusterScore;

class EvidenceTest {
  @ParameterizedTest
  @CsvSource({
    "NONE, 1, 1, false",
    "NONE, 2, 2, true",
    "CLUSTER, 1, 0, false",
    "CLUSTER, 2, 2, true"
  })
  void runningScoresEqualDenseAlgebra(
      Scope field, int outcomes, int localTerms, boolean clusterErrors) {
    var rng = new Rng(3, 0);
    var truth =
        new Simulated(
            Tiny.of(Kind.AUXILIARY, field, outcomes, localTerms).with(0, clusterErrors).model(),
            rng);
    Evidence evidence = truth.model.evidence(truth.state);
    LabelSampler labelSampler = truth.model.labels().labelSampler(truth.state, evidence);
    ClusterScore prior = labelSampler.clustering().prior();
    evidence.refresh();
    prior.refresh();
    Plan plan = PartitionPlan.ofCohesion((ProductPartition) labelSampler);
    for (int sweep = 0; sweep < 200; sweep++) {
      plan.step(rng);
      assertEquals(
          Enumeration.logLikelihood(truth.state, truth.labels(), -1), evidence.logScore(), 1e-8);
      int[] labels =
          Arrays.stream(Simulated.drawOf(truth.state), 0, Tiny.X.length)
              .mapToInt(v -> (int) v - 1)
              .toArray();
      assertEquals(
          Enumeration.logPrior(Kind.AUXILIARY, new double[0], labels), prior.logScore(), 1e-8);
    }
  }

  @Test
  void rowLikelihoodSumsOutItsLabel() {
    var truth = new Simulated(Tiny.of(Kind.AUXILIARY, Scope.NONE, 2, 2).model(), new Rng(5, 0));
    var rows = new PartitionRows(truth.model);
    rows.read(DoubleBuffer.wrap(Simulated.drawOf(truth.state)));
    double[] values = rows.logLikelihoods();
    for (int row = 0; row < Tiny.SITE.length; row++) {
      assertEquals(
          logJoint(truth, Tiny.SITE[row], -1) - logJoint(truth, Tiny.SITE[row], row),
          values[row],
          1e-9);
    }
  }

  /** Sums over the partitions that agree with the truth on all sites but one. */
  private static double logJoint(Simulated truth, int site, int omitted) {
    int[] own = truth.labels();
    return Vectors.logSumExp(
        Enumeration.PARTITIONS.stream()
            .filter(labels -> agreeBut(site, labels, own))
            .mapToDouble(
                labels ->
                    Enumeration.logPrior(Kind.AUXILIARY, new double[0], labels)
                        + Enumeration.logLikelihood(truth.state, labels, omitted))
            .toArray());
  }

  private static boolean agreeBut(int site, int[] one, int[] other) {
    int[] rest = IntStream.range(0, one.length).filter(i -> i != site).toArray();
    return Arrays.stream(rest)
        .allMatch(
            a -> Arrays.stream(rest).allMatch(b -> (one[a] == one[b]) == (other[a] == other[b])));
  }

  @Test
  void logGammaEqualsTheLibrarys() {
    for (double x = 0.01; x < 1e6; x *= 1.3) {
      assertEquals(LogGamma.value(x), CentroidCohesion.logGamma(x), 2e-11 * Math.max(1, x));
    }
  }
}
