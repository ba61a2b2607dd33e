package spatlatent.model.survey.steps;

import java.util.Arrays;
import spatlatent.math.Vectors;
import spatlatent.model.survey.quadrature.TraitRule;

/**
 * The means and loadings at which a nominal level is about equally rare, with one trait. Each
 * level's latent mean is a line, and a rare level's lies just below the highest of the others.
 * Where a steep line overtakes the rest, it can turn a long way about that corner, and about no
 * other point.
 */
final class LevelRidge {
  /** About how fast the log of a rare level's chance grows with its latent mean. */
  private static final double STEEPNESS = 2;

  private final double[] traits;

  /** By node, the log of the level's expected rows if its latent mean were 0, up to a constant. */
  private final double[] logRows;

  /**
   * Depends on nothing of the level's own.
   *
   * @param lines the mean and loading of each of the item's coordinates
   * @param dim the level's coordinate among those
   * @param counts the rows of the other levels, by level and node
   */
  LevelRidge(TraitRule rule, double[][] lines, int dim, double[][] counts) {
    traits = rule.nodes(0);
    logRows = new double[rule.count()];
    for (int node = 0; node < logRows.length; node++) {
      double highest = 0;
      for (int other = 0; other < lines.length; other++) {
        highest =
            other == dim
                ? highest
                : Math.max(highest, lines[other][0] + lines[other][1] * traits[node]);
      }
      // The prior's one row keeps an empty component's sum positive.
      double rows = rule.weights()[node];
      for (double[] level : counts) {
        rows += level[node];
      }
      logRows[node] = Math.log(rows) - STEEPNESS * highest;
    }
  }

  /** Returns the mean that goes with a loading, up to a constant. */
  double mean(double loading) {
    double[] terms = new double[logRows.length];
    Arrays.setAll(terms, node -> logRows[node] + STEEPNESS * loading * traits[node]);
    return -Vectors.logSumExp(terms) / STEEPNESS;
  }
}
