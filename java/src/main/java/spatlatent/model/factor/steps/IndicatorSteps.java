package spatlatent.model.factor.steps;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Dense;
import spatlatent.math.NormalPrior;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.threads.Work;

/** Gibbs steps for each indicator's regression on the covariates and the indices. */
record IndicatorSteps(FactorPrior prior, FactorData data, FactorState state) {

  void updateVariances(Rng rng) {
    for (int j = 0; j < prior.indicators(); j++) {
      double[] errors = state.errors(j);
      double scatter = 2 * prior.errorRates()[j] + Vectors.dot(errors, errors, errors.length);
      state.variances()[j] = scatter / rng.chiSquared(2 * prior.errorShape() + data.count(j));
    }
  }

  /** Draws the change in each indicator's coefficients and loadings together. */
  void updateRegressions(Rng rng) {
    double[][] columns = columns();
    double[][][] products =
        data.masks().stream().map(mask -> products(columns, mask)).toArray(double[][][]::new);
    for (int j = 0; j < prior.indicators(); j++) {
      change(j, drawChange(j, columns, products[data.maskIndex(j)], rng));
    }
  }

  /** Returns the covariates, and then the indices. */
  double[][] columns() {
    int terms = prior.terms();
    double[][] columns = Arrays.copyOf(data.regressors(), terms + prior.factors());
    for (int f = 0; f < prior.factors(); f++) {
      columns[terms + f] = new double[data.cells()];
      Vectors.multiply(
          state.factors().get(f).index(), data.roots(), columns[terms + f], data.cells());
    }
    return columns;
  }

  /** Adds to an indicator's coefficients, and then to its loadings. */
  void change(int indicator, double[] change) {
    Vectors.addScaled(1, change, state.coefficients(indicator), prior.terms());
    for (int f = 0; f < prior.factors(); f++) {
      state.factors().get(f).loadings()[indicator] += change[prior.terms() + f];
    }
  }

  private static double[][] products(double[][] columns, double[] mask) {
    double[][] products = new double[columns.length][columns.length];
    double[] masked = new double[mask.length];
    for (int a = 0; a < columns.length; a++) {
      Vectors.multiply(columns[a], mask, masked, mask.length);
      Vectors.addDots(masked, columns, columns.length, products[a], mask.length);
    }
    return products;
  }

  private double[] drawChange(int indicator, double[][] columns, double[][] products, Rng rng) {
    Work.add(500 + 0.5 * data.areas() * columns.length);
    double weight = 1 / state.variances()[indicator];
    double[] linear = new double[columns.length];
    Vectors.addDots(state.errors(indicator), columns, columns.length, linear, data.areas());
    Vectors.scale(weight, linear, linear, linear.length);
    DMatrixRMaj precision = new DMatrixRMaj(products);
    Vectors.scale(weight, precision.data, precision.data, precision.data.length);
    addPrior(indicator, precision, linear);
    return Dense.drawCanonical(precision, linear, rng);
  }

  /** Adds the prior's curvature and gradient, in the order of the {@link #columns}. */
  void addPrior(int indicator, DMatrixRMaj precision, double[] linear) {
    int terms = prior.terms();
    NormalPrior coefficientPrior = prior.coefficients().get(indicator);
    coefficientPrior.logDensity(state.coefficients(indicator), linear);
    for (int a = 0; a < terms; a++) {
      for (int b = 0; b < terms; b++) {
        precision.add(a, b, coefficientPrior.precision().get(a, b));
      }
    }
    for (int f = 0; f < prior.factors(); f++) {
      precision.add(terms + f, terms + f, 1 / prior.loadingVariances()[indicator]);
      linear[terms + f] -=
          state.factors().get(f).loadings()[indicator] / prior.loadingVariances()[indicator];
    }
  }
}
