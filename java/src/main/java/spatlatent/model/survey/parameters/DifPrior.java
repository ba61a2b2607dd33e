package spatlatent.model.survey.parameters;

import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;

/**
 * The sparse prior of the shifts of the items' means between groups, known as differential item
 * functioning. A narrow Cauchy density holds the items that work alike near 0, so that they fix the
 * scale, and hardly shrinks the others. A wide normal factor bounds a shift that the data do not.
 *
 * @param scales of the Cauchy density, by term
 */
public record DifPrior(double[] scales) {
  /** The normal factor's standard deviation, as a multiple of that scale. */
  private static final double WIDTH = 40;

  /** Reads any "scale" of each term. */
  static DifPrior from(NamedArrays arrays) {
    return new DifPrior(arrays.has("scale") ? arrays.get("scale") : new double[0]);
  }

  public int terms() {
    return scales.length;
  }

  /** Takes shifts by coordinate and then term; returns their log density, and adds its gradient. */
  public double logDensity(double[] shifts, double[] gradient) {
    double sum = 0;
    for (int i = 0; i < shifts.length; i++) {
      double standard = shifts[i] / scales[i % terms()];
      sum -= Math.log1p(standard * standard) + 0.5 * Math.pow(standard / WIDTH, 2);
      gradient[i] -= precision(shifts, i) * shifts[i];
    }
    return sum;
  }

  /** Returns the precision of the normal density that has the same slope at one of the shifts. */
  public double precision(double[] shifts, int index) {
    double square = Math.pow(scales[index % terms()], 2);
    return 2 / (square + shifts[index] * shifts[index]) + 1 / (WIDTH * WIDTH * square);
  }

  public void draw(double[] shifts, Rng rng) {
    for (int i = 0; i < shifts.length; i++) {
      double standard;
      do {
        standard = Math.tan(Math.PI * rng.uniform());
      } while (Math.log(rng.uniform()) > -0.5 * Math.pow(standard / WIDTH, 2));
      shifts[i] = scales[i % terms()] * standard;
    }
  }
}
