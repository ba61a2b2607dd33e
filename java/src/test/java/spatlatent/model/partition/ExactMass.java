package spatlatent.model.partition;

import java.util.Arrays;
import java.util.stream.IntStream;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.partition.labels.MassPrior;
import spatlatent.model.partition.parameters.PartitionSpec.Kind;

/**
 * What a cohesion's mass does on the tiny map, by enumeration.
 *
 * @param logWeights by number of clusters less one, of the partitions' total at a mass of 1
 */
record ExactMass(double[] logWeights) {
  static final double FALL = 2;
  private static final double[] LOG_MASSES =
      IntStream.rangeClosed(-60, 30).mapToDouble(i -> i / 10.0).toArray();

  static ExactMass of(Kind kind) {
    double[] totals = new double[Tiny.X.length];
    for (int[] labels : Enumeration.PARTITIONS) {
      totals[Enumeration.count(labels) - 1] += Math.exp(massless(kind, labels));
    }
    return new ExactMass(Arrays.stream(totals).map(Math::log).toArray());
  }

  static double massless(Kind kind, int[] labels) {
    return Enumeration.logPrior(kind, new double[0], labels)
        - Enumeration.count(labels) * Math.log(Tiny.MASS);
  }

  /** Six sites never have five more clusters than one, so the prior is exponential throughout. */
  static double drawLogMass(Rng rng) {
    double share = -Math.log1p(rng.uniform() * Math.expm1(-FALL)) / FALL;
    return LOG_MASSES[0] + share * (LOG_MASSES[LOG_MASSES.length - 1] - LOG_MASSES[0]);
  }

  double[] at(double logMass) {
    return IntStream.range(0, logWeights.length)
        .mapToDouble(i -> logWeights[i] + (i + 1) * logMass)
        .toArray();
  }

  double meanCount(double logMass) {
    double[] logs = at(logMass);
    double total = Vectors.logSumExp(logs);
    return IntStream.range(0, logs.length)
        .mapToDouble(i -> (i + 1) * Math.exp(logs[i] - total))
        .sum();
  }

  /** Returns the prior with its fall and its table of counts multiplied. */
  MassPrior prior(double fall, double counts) {
    return new MassPrior(
        LOG_MASSES,
        Arrays.stream(LOG_MASSES).map(at -> counts * meanCount(at)).toArray(),
        fall * FALL);
  }
}
