package spatlatent.latent;

import java.util.Arrays;
import spatlatent.math.Vectors;

/**
 * A value for each term of a regression and for each area and group: a predictor's coefficients and
 * field, or totals over rows in the same shape, such as its gradient.
 *
 * @param areas empty if the predictor has no field
 * @param groups empty if it has no effects of groups
 */
public record LinearTerms(double[] terms, double[] areas, double[] groups) {
  /** Returns zeros in the same shape. */
  public LinearTerms zeros() {
    return new LinearTerms(
        new double[terms.length], new double[areas.length], new double[groups.length]);
  }

  public boolean hasField() {
    return areas.length > 0;
  }

  public boolean hasGroups() {
    return groups.length > 0;
  }

  /** Returns the values by group, or else by area. */
  public double[] effects(boolean byGroup) {
    return byGroup ? groups : areas;
  }

  public void clear() {
    Arrays.fill(terms, 0);
    Arrays.fill(areas, 0);
    Arrays.fill(groups, 0);
  }

  /** Adds a multiple of another of the same shape. */
  public void add(double factor, LinearTerms other) {
    Vectors.addScaled(factor, other.terms, terms, terms.length);
    Vectors.addScaled(factor, other.areas, areas, areas.length);
    Vectors.addScaled(factor, other.groups, groups, groups.length);
  }

  public double dot(LinearTerms other) {
    return Vectors.dot(terms, other.terms, terms.length)
        + Vectors.dot(areas, other.areas, areas.length)
        + Vectors.dot(groups, other.groups, groups.length);
  }

  /** Returns a predictor's value for one row. */
  public double at(double[] covariates, int area, int group) {
    return Vectors.dot(terms, covariates, terms.length)
        + (hasField() ? areas[area] : 0)
        + (hasGroups() ? groups[group] : 0);
  }
}
