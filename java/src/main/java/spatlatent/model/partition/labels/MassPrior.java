package spatlatent.model.partition.labels;

import java.util.Arrays;
import spatlatent.math.NamedArrays;

/**
 * The prior of a cohesion's log mass, with the normalising constant that each mass gives the
 * partition's prior. That constant's log has the prior's mean number of clusters as its slope, so
 * it is the integral of a table of those means. An error in the table only bends the prior of the
 * mass: given the mass, the partition's prior stays exact.
 */
public final class MassPrior {
  private final double[] logMasses;
  private final double[] counts;
  private final double[] logNormalisers;
  private final double fall;

  /**
   * Takes the table.
   *
   * @param logMasses in rising order; the prior is exponential between the first and the last
   * @param counts the mean number of clusters at each, which is taken to be linear between them
   * @param fall by how much the log density falls over that range
   */
  public MassPrior(double[] logMasses, double[] counts, double fall) {
    this.logMasses = logMasses;
    this.counts = counts;
    this.fall = fall;
    logNormalisers = new double[counts.length];
    for (int i = 1; i < counts.length; i++) {
      logNormalisers[i] = logNormaliser(i - 1, logMasses[i]);
    }
  }

  static MassPrior restore(NamedArrays in) {
    return new MassPrior(in.get("logMasses"), in.get("counts"), in.scalar("fall"));
  }

  void save(NamedArrays out) {
    out.put("logMasses", logMasses);
    out.put("counts", counts);
    out.put("fall", fall);
  }

  public double lowest() {
    return logMasses[0];
  }

  public double highest() {
    return logMasses[logMasses.length - 1];
  }

  /**
   * Returns the table's log masses in falling order, from the first that gives so many clusters.
   */
  public double[] downFrom(double clusters) {
    int top = 0;
    while (top < counts.length - 1 && counts[top] < clusters) {
      top++;
    }
    double[] falling = new double[top + 1];
    Arrays.setAll(falling, i -> logMasses[falling.length - 1 - i]);
    return falling;
  }

  /** Returns the log density within the range, relative to that at its lowest. */
  public double logDensity(double logMass) {
    return -fall * (logMass - lowest()) / (highest() - lowest());
  }

  /** Returns the log density given a partition, of which only the number of clusters matters. */
  double logDensityGiven(int clusters, double logMass) {
    if (logMass < lowest() || logMass > highest()) {
      return Double.NEGATIVE_INFINITY;
    }
    return logDensity(logMass) + clusters * logMass - logNormaliser(logMass);
  }

  /** Returns the log of the normalising constant, relative to that at the lowest mass. */
  public double logNormaliser(double logMass) {
    int found = Arrays.binarySearch(logMasses, logMass);
    return found >= 0 ? logNormalisers[found] : logNormaliser(-found - 2, logMass);
  }

  private double logNormaliser(int below, double logMass) {
    double step = logMass - logMasses[below];
    double slope = (counts[below + 1] - counts[below]) / (logMasses[below + 1] - logMasses[below]);
    return logNormalisers[below] + step * (counts[below] + 0.5 * slope * step);
  }
}
