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
  /**
   * The density falls until the prior has this many more clusters than its fewest. Spare clusters
   * would otherwise gather on a sharp border; beyond a few, the data alone choose among the masses.
   */
  private static final double COSTLY_CLUSTERS = 5;

  private final double[] logMasses;
  private final double[] counts;
  private final double[] logNormalisers;
  private final double fall;
  private final double levelFrom;

  /**
   * Takes the table.
   *
   * @param logMasses in rising order; the prior lies between the first and the last
   * @param counts the mean number of clusters at each, which is taken to be linear between them
   * @param fall by how much the log density falls, evenly, before it levels off
   */
  public MassPrior(double[] logMasses, double[] counts, double fall) {
    this.logMasses = logMasses;
    this.counts = counts;
    this.fall = fall;
    logNormalisers = new double[counts.length];
    for (int i = 1; i < counts.length; i++) {
      logNormalisers[i] = logNormaliser(i - 1, logMasses[i]);
    }
    levelFrom = logMassOf(counts[0] + COSTLY_CLUSTERS);
  }

  /** Returns the first log mass that gives so many clusters, or else the highest. */
  private double logMassOf(double clusters) {
    for (int i = 1; i < counts.length; i++) {
      if (counts[i] >= clusters) {
        double share = (counts[i] - clusters) / (counts[i] - counts[i - 1]);
        return logMasses[i] - share * (logMasses[i] - logMasses[i - 1]);
      }
    }
    return highest();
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
    return -fall * Math.min(1, (logMass - lowest()) / (levelFrom - lowest()));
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
