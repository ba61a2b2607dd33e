package spatlatent.latent;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Dense;
import spatlatent.math.NormalPrior;
import spatlatent.math.Rng;
import spatlatent.math.Table;
import spatlatent.math.Vectors;

/**
 * Trades the groups' effects against the coefficients of the terms that are constant within groups,
 * such as whether a village is a town. No row's predictor changes, so only the priors matter.
 */
public final class GroupCentring {
  private final NormalPrior prior;
  private final int[] terms;

  /** By group, the values of those terms; zeros for a group without rows. */
  private final double[][] values;

  /** Takes the rows of the regressors in each group, and the prior of all the coefficients. */
  public GroupCentring(Table regressors, int[][] rowsOfGroup, NormalPrior prior) {
    this.prior = prior;
    terms =
        IntStream.range(0, regressors.columns())
            .filter(
                term ->
                    Arrays.stream(rowsOfGroup).allMatch(rows -> isConstant(regressors, term, rows)))
            .toArray();
    values = new double[rowsOfGroup.length][terms.length];
    for (int group = 0; group < values.length; group++) {
      int[] rows = rowsOfGroup[group];
      Arrays.setAll(values[group], i -> rows.length == 0 ? 0 : regressors.get(rows[0], terms[i]));
    }
  }

  private static boolean isConstant(Table regressors, int term, int[] rows) {
    return Arrays.stream(rows)
        .allMatch(row -> regressors.get(row, term) == regressors.get(rows[0], term));
  }

  /** Updates a regression of one response. */
  public void update(LinearPredictor predictor, Rng rng) {
    if (terms.length == 0) {
      return;
    }
    MultivariateField field = predictor.groupField().orElseThrow();
    double[] effects = field.values()[0];
    double[] coefficients = predictor.response(0).coefficients();
    double[] gradient = new double[coefficients.length];
    prior.logDensity(coefficients, gradient);
    double[] linear = Arrays.stream(terms).mapToDouble(term -> gradient[term]).toArray();
    DMatrixRMaj precision = Dense.select(prior.precision(), terms);
    for (int group = 0; group < effects.length; group++) {
      double own = field.precision().diagonal(group) * field.covariance().precision().get(0);
      Dense.addOuter(own, values[group], precision);
      Vectors.addScaled(own * effects[group], values[group], linear, terms.length);
    }
    double[] change = Dense.drawCanonical(precision, linear, rng);
    for (int i = 0; i < terms.length; i++) {
      coefficients[terms[i]] += change[i];
    }
    Arrays.setAll(
        effects, group -> effects[group] - Vectors.dot(values[group], change, terms.length));
  }
}
