package spatlatent.field;

import java.util.Arrays;
import spatlatent.graph.Sites;
import spatlatent.math.GrowingCholesky;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;

/**
 * Simple kriging: the normal distribution of a {@link PointField} at a new site, given its values
 * at some others. See Cressie (1993), Statistics for Spatial Data, chapter 3.
 */
public final class Kriging {
  private final PointField field;
  private final Sites sites;
  private final GrowingCholesky factor = new GrowingCholesky();
  private int[] known = new int[0];
  private double[] whitened = new double[0];
  private double decay;
  private double mean;
  private double variance;

  public Kriging(PointField field, Sites sites) {
    this.field = field;
    this.sites = sites;
  }

  /** Draws the process, of variance 1, at the chosen sites. */
  public double[] draw(int[] chosen, double rate, Rng rng) {
    factorAt(chosen, rate);
    return factor.draw(rng);
  }

  /** Conditions on the chosen sites; the values are indexed by site. */
  public void condition(int[] chosen, double rate, double[] values) {
    factorAt(chosen, rate);
    whitened = new double[chosen.length];
    for (int i = 0; i < chosen.length; i++) {
      whitened[i] = values[chosen[i]];
    }
    factor.forward(whitened);
  }

  /** Moves to a site, whose distribution {@link #mean} and {@link #variance} then give. */
  public void locate(int site) {
    double deviation = append(site);
    mean = Vectors.dot(factor.row(known.length), whitened, known.length);
    variance = deviation * deviation;
    factor.truncate(known.length);
  }

  public double mean() {
    return mean;
  }

  /** Returns the share of the process's variance that is left. */
  public double variance() {
    return variance;
  }

  /** Returns a site's weights on the factored sites, and sets {@link #variance}. */
  double[] weights(int site) {
    double deviation = append(site);
    variance = deviation * deviation;
    double[] weights = Arrays.copyOf(factor.row(known.length), known.length);
    factor.truncate(known.length);
    factor.backward(weights);
    return weights;
  }

  void factorAt(int[] chosen, double rate) {
    known = chosen;
    decay = rate;
    factor.truncate(0);
    for (int site : chosen) {
      append(site);
    }
  }

  private double append(int site) {
    double[] row = factor.nextRow();
    for (int i = 0; i < factor.size(); i++) {
      row[i] = field.correlation(decay, sites.distance(site, known[i]));
    }
    row[factor.size()] = 1;
    return factor.append();
  }
}
