package spatlatent.model.factor.likelihood;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import spatlatent.math.Dense;
import spatlatent.math.LogProduct;
import spatlatent.math.NumericalException;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.threads.Work;

/**
 * The {@link CollapsedLikelihood} of a lone factor, computed from a {@link FieldTable} at a cost
 * that does not depend on the number of areas. Its only error is the table's.
 *
 * <p>Given the index d, integrating out each indicator's coefficients leaves the factor exp(t' N t
 * / 2 - t' m) in t = X' d, the index's products with the covariates. Without that factor t is
 * normal with moments from the table, so the factor's mean has a closed form.
 */
public final class SurrogateLikelihood {
  private final FactorPrior prior;
  private final FieldTable table;
  private final double observed;
  private final int terms;

  /** The gradient of each indicator's coefficients' log prior, at its baseline. */
  private final double[][] priorGradients;

  // N and m, and scratch for one indicator's coefficients.
  private final DMatrixRMaj quadratic;
  private final double[] linear;
  private final double[] root;
  private final double[] whitened;

  public SurrogateLikelihood(FactorPrior prior, FactorData data, FieldTable table) {
    this.prior = prior;
    this.table = table;
    observed = data.count(0);
    terms = prior.terms();
    priorGradients = new double[prior.indicators()][terms];
    for (int j = 0; j < priorGradients.length; j++) {
      prior.coefficients().get(j).logDensity(data.baseline(j), priorGradients[j]);
    }
    quadratic = new DMatrixRMaj(terms, terms);
    linear = new double[terms];
    root = new double[terms * terms];
    whitened = new double[terms];
  }

  public double logScale(double logit) {
    return table.logScale(logit);
  }

  /** Returns the log likelihood, up to a constant. */
  public double evaluate(double[] loadings, double[] variances, double logit) {
    Work.add(1000 + 25 * Math.pow(terms + loadings.length, 2));
    double[] weights = new double[terms + loadings.length];
    double c = 0;
    double sum = 0;
    quadratic.zero();
    Arrays.fill(linear, 0);
    for (int j = 0; j < loadings.length; j++) {
      weights[terms + j] = loadings[j] / variances[j];
      c += loadings[j] * weights[terms + j];
      sum -= observed * Math.log(variances[j]);
      sum -= table.plainProducts().get(terms + j, terms + j) / variances[j];
      sum += integrateCoefficients(j, weights[terms + j], variances[j]);
    }
    if (!Double.isFinite(sum + Math.log(c))) {
      throw new NumericalException("the indicators' precision is out of range");
    }
    FieldTable.Entry entry = table.at(logit, c);
    double[] means = Dense.times(entry.products(), weights);
    sum += entry.logDeterminant() + Vectors.dot(weights, means, weights.length);
    return 0.5 * (sum + twiceLogMean(Arrays.copyOf(means, terms), entry.products()));
  }

  /** Adds an indicator's part of N and m, and returns twice the log of its constant factor. */
  private double integrateCoefficients(int indicator, double weight, double variance) {
    DMatrixRMaj plain = table.plainProducts();
    DMatrixRMaj priorPrecision = prior.coefficients().get(indicator).precision();
    var determinantRoot = new LogProduct();
    for (int a = 0; a < terms; a++) {
      whitened[a] = plain.get(a, terms + indicator) / variance + priorGradients[indicator][a];
      for (int b = 0; b <= a; b++) {
        double rest = plain.get(a, b) / variance + priorPrecision.get(a, b);
        for (int k = 0; k < b; k++) {
          rest -= root[a * terms + k] * root[b * terms + k];
        }
        root[a * terms + b] = a == b ? Math.sqrt(rest) : rest / root[b * terms + b];
      }
      determinantRoot.times(root[a * terms + a]);
    }
    TriangularSolver_DDRM.solveL(root, whitened, terms);
    TriangularSolver_DDRM.invertLower(root, terms);
    for (int k = 0; k < terms; k++) {
      for (int a = 0; a <= k; a++) {
        double weighted = weight * root[k * terms + a];
        linear[a] += weighted * whitened[k];
        for (int b = 0; b <= k; b++) {
          quadratic.data[a * terms + b] += weighted * weight * root[k * terms + b];
        }
      }
    }
    return Vectors.dot(whitened, whitened, terms) - 2 * determinantRoot.log();
  }

  /** Returns twice the log of the factor's mean. The products begin with t's covariance. */
  private double twiceLogMean(double[] mean, DMatrixRMaj products) {
    DMatrixRMaj covariance = CommonOps_DDRM.extract(products, 0, terms, 0, terms);
    double[] slope = Dense.times(quadratic, mean);
    Vectors.addScaled(-1, linear, slope, terms);
    double[] shift = Dense.times(covariance, slope);
    DMatrixRMaj upper = Dense.transpose(Dense.cholesky(quadratic));
    DMatrixRMaj rest =
        Dense.cholesky(
            Dense.plus(CommonOps_DDRM.identity(terms), -1, Dense.sandwich(upper, covariance)));
    double[] further = Dense.times(upper, shift);
    TriangularSolver_DDRM.solveL(rest.data, further, terms);
    double sum = 0;
    for (int a = 0; a < terms; a++) {
      sum += mean[a] * (slope[a] - linear[a]) + slope[a] * shift[a] + further[a] * further[a];
      sum -= 2 * Math.log(rest.get(a, a));
    }
    return sum;
  }
}
