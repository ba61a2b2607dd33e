package spatlatent.model.survey.likelihood;

import spatlatent.math.NormalTable;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * What the probabilities of a nominal item's levels are integrals of, at the points of a {@link
 * NominalRule}. The density of one coordinate being the largest at a point is its hazard there
 * times the chance that all are below. One more point, at 0, serves the first level.
 */
final class NominalIntegrands {
  static final int CAPACITY = NominalRule.MOST_POINTS + 1;

  final double[] points = new double[CAPACITY];

  /** By point, its weight times the chance that every coordinate is below it. */
  final double[] allBelow = new double[CAPACITY];

  /** By coordinate and point, its density over its distribution function. */
  final double[][] hazards;

  private int count;

  NominalIntegrands(int dims) {
    hazards = new double[dims][CAPACITY];
  }

  /** Moves to some means of the coordinates, and returns the rule that suits them. */
  NominalRule evaluate(NominalRule.Resolution resolution, double[] means) {
    Work.add(60.0 + means.length * (80.0 + 4 * means.length));
    NominalRule rule = resolution.around(Vectors.largest(means, means.length));
    count = rule.count();
    for (int i = 0; i < count; i++) {
      points[i] = rule.point(i);
      allBelow[i] = rule.weight(i);
    }
    points[count] = 0;
    allBelow[count] = 1;
    for (int dim = 0; dim < means.length; dim++) {
      NormalTable.multiplyByCdf(points, means[dim], count + 1, allBelow, hazards[dim]);
    }
    return rule;
  }

  /** Returns the number of the rule's points, which is the index of the point at 0. */
  int count() {
    return count;
  }

  double allNegative() {
    return allBelow[count];
  }
}
