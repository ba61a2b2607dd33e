package spatlatent.model.factor.steps;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.ColumnProducts;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.threads.Work;

/**
 * The indices, split into their regressions on the indicators' covariates and the rest. A smooth
 * index can have a large mean, of which the data say nothing. A step that changes the loadings
 * therefore holds these regressions, and lets the indicators' coefficients make up for them.
 */
final class IndexParts {
  /** By factor and cell, weighted like the data. */
  final double[][] held;

  final double[][] free;

  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final DMatrixRMaj regressorInverse;
  private final double[][] regressions;

  IndexParts(FactorPrior prior, FactorData data, FactorState state) {
    Work.add(6.0 * data.cells() * prior.factors());
    this.prior = prior;
    this.data = data;
    this.state = state;
    regressorInverse = new Covariance(ColumnProducts.of(data.regressors())).precision();
    held = new double[prior.factors()][];
    free = new double[prior.factors()][data.cells()];
    regressions = new double[prior.factors()][];
    for (int f = 0; f < free.length; f++) {
      Vectors.multiply(state.factors().get(f).index(), data.roots(), free[f], data.cells());
      held[f] = free[f].clone();
      regressions[f] = removeCovariates(free[f]);
      Vectors.addScaled(-1, free[f], held[f], data.cells());
    }
  }

  /** Subtracts a column's least-squares fit on the covariates, and returns its coefficients. */
  double[] removeCovariates(double[] values) {
    double[] products = new double[prior.terms()];
    Vectors.addDots(values, data.regressors(), products.length, products, values.length);
    double[] coefficients = Dense.times(regressorInverse, products);
    Dense.subtractFit(data.regressors(), coefficients, values);
    return coefficients;
  }

  /**
   * Returns the log prior of new loadings and of the coefficients that go with them, and adds its
   * gradient. Both arrays begin with the loadings, indicator by indicator.
   */
  double logPrior(double[] loadings, double[] gradient) {
    int factors = free.length;
    double sum = 0;
    double[] slope = new double[prior.terms()];
    for (int j = 0; j < prior.indicators(); j++) {
      Arrays.fill(slope, 0);
      sum += prior.coefficients().get(j).logDensity(coefficients(j, loadings), slope);
      for (int f = 0; f < factors; f++) {
        double pull = loadings[j * factors + f] / prior.loadingVariances()[j];
        sum -= 0.5 * pull * loadings[j * factors + f];
        gradient[j * factors + f] -= pull + Vectors.dot(slope, regressions[f], slope.length);
      }
    }
    return sum;
  }

  /** Sets the state's loadings, with the free parts a linear map of some columns. */
  void moveTo(double[] loadings, double[][] columns, DMatrixRMaj map) {
    int factors = free.length;
    for (int j = 0; j < prior.indicators(); j++) {
      System.arraycopy(coefficients(j, loadings), 0, state.coefficients(j), 0, prior.terms());
      for (int f = 0; f < factors; f++) {
        state.factors().get(f).loadings()[j] = loadings[j * factors + f];
      }
    }
    double[][] indices = state.factors().stream().map(f -> f.index()).toArray(double[][]::new);
    Dense.combine(Dense.transpose(map), columns, indices, data.cells());
    for (int f = 0; f < factors; f++) {
      Vectors.addScaled(1, held[f], indices[f], data.cells());
      Vectors.divide(indices[f], data.roots(), data.cells());
    }
  }

  private double[] coefficients(int indicator, double[] loadings) {
    double[] coefficients = state.coefficients(indicator).clone();
    for (int f = 0; f < free.length; f++) {
      double change =
          loadings[indicator * free.length + f] - state.factors().get(f).loadings()[indicator];
      Vectors.addScaled(-change, regressions[f], coefficients, coefficients.length);
    }
    return coefficients;
  }
}
