package spatlatent.model.partition.labels;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import org.apache.commons.numbers.gamma.LogGamma;
import spatlatent.partitions.ClusterScore;
import spatlatent.partitions.Partition;

/**
 * The prior weight of a cluster: mass * Gamma(size), times a factor for where its sites lie. A
 * partition's prior is proportional to the product of its clusters' cohesions. See Page and
 * Quintana (2016), "Spatial product partition models", Bayesian Analysis 11.
 */
abstract class Cohesion extends ClusterScore {
  /**
   * The log of all that depends on a cluster's size alone.
   *
   * @param fixed by size, the part that never changes
   * @param learnedLogMass the rest, which is 0 if that part includes the mass
   */
  record SizeTerms(double[] fixed, DoubleSupplier learnedLogMass) {}

  /** For each size, the sum of those terms at the last refresh. */
  protected final double[] bySize;

  private final SizeTerms terms;
  private double logMass;

  Cohesion(Partition partition, SizeTerms terms) {
    super(partition);
    this.terms = terms;
    bySize = terms.fixed().clone();
  }

  @Override
  protected final void prepare() {
    double current = terms.learnedLogMass().getAsDouble();
    if (current != logMass) {
      logMass = current;
      for (int size = 1; size < bySize.length; size++) {
        bySize[size] = terms.fixed()[size] + current;
      }
    }
  }

  /** Tabulates log(mass * Gamma(size)), as far as one more than the number of sites. */
  static double[] sizeTerms(double mass, int sites) {
    double[] terms = new double[sites + 2];
    Arrays.setAll(terms, size -> size == 0 ? 0 : Math.log(mass) + LogGamma.value(size));
    return terms;
  }
}
