package spatlatent.observation;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.commons.numbers.gamma.Digamma;
import org.ejml.data.DMatrixRMaj;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.Dense;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * The normal or t density of the exact errors. A t vector is a normal one with a random multiple of
 * its precision, so its scores are a normal's with that multiple's mean, the row's weight.
 */
final class SymmetricDensity implements ErrorDensity {
  static final int CAPACITY = RegressorBlock.CAPACITY;

  /** By outcome and row. */
  final double[][] precisionResiduals;

  final double[] weights = new double[CAPACITY];

  private final double[] squaredDistances = new double[CAPACITY];
  private final double[] dfScores = new double[CAPACITY];

  /** By what is added to the degrees of freedom below. */
  private final Map<Integer, StudentT> students = new HashMap<>();

  private double df;
  private int observed;
  private DMatrixRMaj precision = new DMatrixRMaj();
  private int count;

  SymmetricDensity(int outcomes) {
    precisionResiduals = new double[outcomes][CAPACITY];
  }

  @Override
  public void evaluate(Rows rows, double[] logs) {
    count = rows.count();
    observed = rows.pattern().exact().length;
    precision = rows.pattern().normal().precision();
    if (df != rows.df()) {
      df = rows.df();
      students.clear();
    }
    Work.add(count * (3.0 * precisionResiduals.length + (hasTails() ? 20 : 0)));
    Dense.combine(precision, rows.residuals(), precisionResiduals, count);
    innerProducts(rows.residuals(), precisionResiduals, squaredDistances);
    Vectors.shift(rows.pattern().normal().logConstant(), logs, count);
    if (hasTails()) {
      addTails(logs);
    } else {
      Arrays.fill(weights, 0, count, 1);
      Vectors.addScaled(-0.5, squaredDistances, logs, count);
    }
  }

  boolean hasTails() {
    return Double.isFinite(df);
  }

  /** Returns the distribution of a standardised error given the exact ones, and so many more. */
  StudentT conditional(int more) {
    return students.computeIfAbsent(observed + more, known -> new StudentT(df + known));
  }

  /** Sets each row's sum over the outcomes of the products. */
  void innerProducts(double[][] one, double[][] other, double[] out) {
    Arrays.fill(out, 0, count, 0);
    for (int j = 0; j < one.length; j++) {
      Vectors.addProduct(1, one[j], other[j], out, count);
    }
  }

  private void addTails(double[] logs) {
    double logPeakRatio =
        StudentT.logDensityAtZero(df, observed)
            - StudentT.logDensityAtZero(Double.POSITIVE_INFINITY, observed);
    double slope = Digamma.value((df + observed) / 2) - Digamma.value(df / 2) - observed / df;
    for (int row = 0; row < count; row++) {
      double log = Math.log(1 + squaredDistances[row] / df);
      weights[row] = (df + observed) / (df + squaredDistances[row]);
      logs[row] += logPeakRatio - 0.5 * (df + observed) * log;
      dfScores[row] = 0.5 * (slope - log + weights[row] * squaredDistances[row] / df);
    }
  }

  /**
   * Allows for a further factor in a t row's density: a conditional probability, whose bounds were
   * multiplied by the root of the row's weight.
   *
   * @param growth the derivative of its logarithm in the logarithm of that multiple
   * @param dfDerivative and in the conditional degrees of freedom
   */
  void reweigh(int row, double growth, double dfDerivative) {
    double weightChange = growth / (df + observed);
    dfScores[row] += dfDerivative + 0.5 * weightChange * (1 - weights[row]);
    weights[row] *= 1 + weightChange;
  }

  @Override
  public void locationScores(int outcome, double[] out) {
    Vectors.multiply(weights, precisionResiduals[outcome], out, count);
  }

  @Override
  public void scaleScores(int j, int l, double[] out) {
    Work.add(2.0 * count);
    Vectors.multiply(0.5, precisionResiduals[j], precisionResiduals[l], out, count);
    Vectors.multiply(out, weights, out, count);
    Vectors.shift(-0.5 * precision.get(j, l), out, count);
  }

  @Override
  public double[] dfScores() {
    return dfScores;
  }
}
