package spatlatent.model.mixture.likelihood;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.commons.numbers.gamma.Digamma;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.Dense;
import spatlatent.math.PartialNormal;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.observation.ErrorFamily;
import spatlatent.observation.StudentT;

/**
 * One component's log density of each row of a block, in any family, and each row's gradient of it.
 * {@link ErrorFamily} gives the source of the densities.
 *
 * <p>With missing outcomes the observed ones are again skew t. Their slant is the whole slant's
 * product with the filled-in residuals, shrunk by its variance over the missing ones.
 */
final class ComponentDensity {
  private static final int CAPACITY = RegressorBlock.CAPACITY;

  private final Component component;
  private final ErrorFamily family;
  private final int outcomes;

  // By outcome and row.
  private final double[][] residuals;
  private final double[][] precisionResiduals;
  private final double[][] slants;
  private final double[][] filledResiduals;
  private final double[][] missingCovariances;
  private final double[][] missingSlants;

  // By row.
  private final double[] squaredDistances = new double[CAPACITY];
  private final double[] weights = new double[CAPACITY];
  private final double[] shrinkages = new double[CAPACITY];
  private final double[] slantProducts = new double[CAPACITY];
  private final double[] arguments = new double[CAPACITY];
  private final double[] slantScores = new double[CAPACITY];
  private final double[] dfScores = new double[CAPACITY];
  private final double[] work = new double[CAPACITY];
  private final StudentT.Values tails = new StudentT.Values(CAPACITY);

  /** By the number of observed outcomes, at the degrees of freedom below. */
  private final Map<Integer, StudentT> studentByCount = new HashMap<>();

  private final CensoredErrors.Terms censored = new CensoredErrors.Terms();
  private double df;
  private DMatrixRMaj precision = new DMatrixRMaj();
  private int rows;

  ComponentDensity(Component component) {
    this.component = component;
    family = component.shape().family();
    outcomes = component.errors().dimension();
    int skewed = family.isSkewed() ? outcomes : 0;
    residuals = new double[outcomes][CAPACITY];
    precisionResiduals = new double[outcomes][CAPACITY];
    slants = new double[skewed][CAPACITY];
    filledResiduals = new double[skewed][CAPACITY];
    missingCovariances = new double[skewed][CAPACITY];
    missingSlants = new double[skewed][CAPACITY];
  }

  /** Moves to a block, given its cells' locations, and adds its rows' log densities to out. */
  void evaluate(
      RowBlock block, double[][] locations, PartialNormal errors, int observed, double[] out) {
    rows = block.rows();
    censored.clear();
    precision = errors.precision();
    if (df != component.shape().df()) {
      df = component.shape().df();
      studentByCount.clear();
    }
    for (int j = 0; j < outcomes; j++) {
      block.cells().expand(locations[j], residuals[j]);
      Vectors.scale(-1, residuals[j], residuals[j], rows);
      Vectors.addScaled(1, block.outcomes()[j], residuals[j], rows);
    }
    Dense.combine(precision, residuals, precisionResiduals, rows);
    innerProducts(residuals, precisionResiduals, squaredDistances);
    Vectors.shift(errors.logConstant(), out, rows);
    if (family.hasDf()) {
      addTails(observed, out);
    } else {
      Arrays.fill(weights, 1);
      Vectors.addScaled(-0.5, squaredDistances, out, rows);
    }
    if (family.isSkewed()) {
      setSlantProducts(block, errors);
      addSkewing(observed, out);
    }
  }

  /** Adds the censored outcomes of the current block, which only the normal family can have. */
  void addCensored(CensoredErrors errors, double[] out) {
    censored.evaluate(errors, residuals, rows, out, precisionResiduals);
  }

  private void innerProducts(double[][] one, double[][] other, double[] out) {
    Arrays.fill(out, 0, rows, 0);
    for (int j = 0; j < outcomes; j++) {
      Vectors.addProduct(1, one[j], other[j], out, rows);
    }
  }

  private void addTails(int observed, double[] out) {
    double logPeakRatio =
        StudentT.logDensityAtZero(df, observed)
            - StudentT.logDensityAtZero(Double.POSITIVE_INFINITY, observed);
    double slope = Digamma.value((df + observed) / 2) - Digamma.value(df / 2) - observed / df;
    for (int row = 0; row < rows; row++) {
      double log = Math.log(1 + squaredDistances[row] / df);
      weights[row] = (df + observed) / (df + squaredDistances[row]);
      out[row] += logPeakRatio - 0.5 * (df + observed) * log;
      dfScores[row] = 0.5 * (slope - log + weights[row] * squaredDistances[row] / df);
    }
  }

  private void setSlantProducts(RowBlock block, PartialNormal errors) {
    for (int j = 0; j < outcomes; j++) {
      int outcome = j;
      Arrays.fill(work, 0);
      component
          .shape()
          .field()
          .ifPresent(field -> block.regressors().expandByArea(field.values()[outcome], work));
      block.cells().expand(work, slants[j]);
      Vectors.shift(component.shape().skewness()[j], slants[j], rows);
      Vectors.scale(
          1 / Math.sqrt(component.errors().matrix().get(j, j)), slants[j], slants[j], rows);
    }
    DMatrixRMaj gain = errors.gain();
    Dense.combine(gain, residuals, filledResiduals, rows);
    Dense.combine(errors.conditionalCovariance(), slants, missingCovariances, rows);
    Dense.combine(
        Dense.plus(CommonOps_DDRM.identity(outcomes), -1, Dense.transpose(gain)),
        slants,
        missingSlants,
        rows);
    innerProducts(slants, missingCovariances, shrinkages);
    innerProducts(slants, filledResiduals, slantProducts);
    for (int row = 0; row < rows; row++) {
      shrinkages[row] = 1 / Math.sqrt(1 + shrinkages[row]);
      slantProducts[row] *= shrinkages[row];
    }
  }

  private void addSkewing(int observed, double[] out) {
    for (int row = 0; row < rows; row++) {
      work[row] = Math.sqrt(weights[row]);
      arguments[row] = slantProducts[row] * work[row];
    }
    studentByCount
        .computeIfAbsent(observed, count -> new StudentT(df + count))
        .evaluate(arguments, rows, tails);
    Vectors.shift(Math.log(2), out, rows);
    Vectors.addScaled(1, tails.logs(), out, rows);
    Vectors.multiply(tails.hazards(), work, slantScores, rows);
    Vectors.multiply(slantScores, shrinkages, slantScores, rows);
    for (int row = 0; family.hasDf() && row < rows; row++) {
      double weightChange = tails.hazards()[row] * arguments[row] / (df + observed);
      dfScores[row] += tails.dfDerivatives()[row] + 0.5 * weightChange * (1 - weights[row]);
      weights[row] *= 1 + weightChange;
    }
  }

  /** Sets each row's gradient in an outcome's location. */
  void locationScores(int outcome, double[] out) {
    Vectors.multiply(weights, precisionResiduals[outcome], out, rows);
    if (family.isSkewed()) {
      Vectors.addProduct(-1, slantScores, slants[outcome], out, rows);
      Vectors.addProduct(1, slantScores, missingSlants[outcome], out, rows);
    }
  }

  /** Sets each row's gradient in an outcome's skewness. */
  void skewnessScores(int outcome, double[] out) {
    double deviation = Math.sqrt(component.errors().matrix().get(outcome, outcome));
    Vectors.multiply(-1, slantProducts, shrinkages, out, rows);
    Vectors.multiply(out, missingCovariances[outcome], out, rows);
    Vectors.addScaled(1, filledResiduals[outcome], out, rows);
    Vectors.multiply(1 / deviation, out, slantScores, out, rows);
  }

  /** Sets each row's gradient in one element of the scale matrix, which its mirror image shares. */
  void scaleScores(int j, int l, double[] out) {
    Vectors.multiply(0.5, precisionResiduals[j], precisionResiduals[l], out, rows);
    Vectors.multiply(out, weights, out, rows);
    Vectors.shift(-0.5 * precision.get(j, l), out, rows);
    censored.addScaleScores(j, l, rows, out);
    if (!family.isSkewed()) {
      return;
    }
    Vectors.multiply(-1, slantProducts, shrinkages, work, rows);
    Vectors.multiply(work, missingSlants[l], work, rows);
    Vectors.addScaled(1, precisionResiduals[l], work, rows);
    Vectors.multiply(work, missingSlants[j], work, rows);
    Vectors.addProduct(1, missingSlants[l], precisionResiduals[j], work, rows);
    Vectors.addProduct(0.5, slantScores, work, out, rows);
    if (j == l) {
      skewnessScores(j, work);
      Vectors.addProduct(
          -0.5 / Math.sqrt(component.errors().matrix().get(j, j)), work, slants[j], out, rows);
    }
  }

  /** Returns each row's gradient in the degrees of freedom. */
  double[] dfScores() {
    return dfScores;
  }
}
