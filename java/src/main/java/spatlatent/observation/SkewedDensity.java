package spatlatent.observation;

import static spatlatent.observation.SymmetricDensity.CAPACITY;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Dense;
import spatlatent.math.PartialNormal;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * A symmetric density times twice the chance that a hidden element is positive.
 *
 * <p>With missing outcomes the observed ones are again skew t. Their slant is the whole slant's
 * product with the filled-in residuals, shrunk by its variance over the missing ones.
 */
final class SkewedDensity implements ErrorDensity {
  private final SymmetricDensity symmetric;

  // By outcome and row.
  private final double[][] filledResiduals;
  private final double[][] missingCovariances;
  private final double[][] missingSlants;
  private double[][] slants = new double[0][];

  // By row.
  private final double[] shrinkages = new double[CAPACITY];
  private final double[] slantProducts = new double[CAPACITY];
  private final double[] arguments = new double[CAPACITY];
  private final double[] slantScores = new double[CAPACITY];
  private final double[] work = new double[CAPACITY];
  private final StudentT.Values tails = new StudentT.Values(CAPACITY);

  private DMatrixRMaj scale = new DMatrixRMaj();
  private int count;

  SkewedDensity(int outcomes) {
    symmetric = new SymmetricDensity(outcomes);
    filledResiduals = new double[outcomes][CAPACITY];
    missingCovariances = new double[outcomes][CAPACITY];
    missingSlants = new double[outcomes][CAPACITY];
  }

  @Override
  public void evaluate(Rows rows, double[] logs) {
    count = rows.count();
    slants = rows.slants();
    scale = rows.pattern().scale().matrix();
    Work.add(10.0 * count * slants.length);
    symmetric.evaluate(rows, logs);
    setSlantProducts(rows.residuals(), rows.pattern().normal());
    addSkewing(logs);
  }

  private void setSlantProducts(double[][] residuals, PartialNormal errors) {
    DMatrixRMaj gain = errors.gain();
    Dense.combine(gain, residuals, filledResiduals, count);
    Dense.combine(errors.conditionalCovariance(), slants, missingCovariances, count);
    Dense.combine(
        Dense.plus(CommonOps_DDRM.identity(slants.length), -1, Dense.transpose(gain)),
        slants,
        missingSlants,
        count);
    symmetric.innerProducts(slants, missingCovariances, shrinkages);
    symmetric.innerProducts(slants, filledResiduals, slantProducts);
    for (int row = 0; row < count; row++) {
      shrinkages[row] = 1 / Math.sqrt(1 + shrinkages[row]);
      slantProducts[row] *= shrinkages[row];
    }
  }

  private void addSkewing(double[] logs) {
    for (int row = 0; row < count; row++) {
      work[row] = Math.sqrt(symmetric.weights[row]);
      arguments[row] = slantProducts[row] * work[row];
    }
    symmetric.conditional(0).evaluate(arguments, count, tails);
    Vectors.shift(Math.log(2), logs, count);
    Vectors.addScaled(1, tails.logs(), logs, count);
    Vectors.multiply(tails.hazards(), work, slantScores, count);
    Vectors.multiply(slantScores, shrinkages, slantScores, count);
    for (int row = 0; symmetric.hasTails() && row < count; row++) {
      symmetric.reweigh(row, tails.hazards()[row] * arguments[row], tails.dfDerivatives()[row]);
    }
  }

  @Override
  public void locationScores(int outcome, double[] out) {
    symmetric.locationScores(outcome, out);
    Vectors.addProduct(-1, slantScores, slants[outcome], out, count);
    Vectors.addProduct(1, slantScores, missingSlants[outcome], out, count);
  }

  @Override
  public void skewnessScores(int outcome, double[] out) {
    Vectors.multiply(-1, slantProducts, shrinkages, out, count);
    Vectors.multiply(out, missingCovariances[outcome], out, count);
    Vectors.addScaled(1, filledResiduals[outcome], out, count);
    Vectors.multiply(1 / Math.sqrt(scale.get(outcome, outcome)), out, slantScores, out, count);
  }

  @Override
  public void scaleScores(int j, int l, double[] out) {
    symmetric.scaleScores(j, l, out);
    Vectors.multiply(-1, slantProducts, shrinkages, work, count);
    Vectors.multiply(work, missingSlants[l], work, count);
    Vectors.addScaled(1, symmetric.precisionResiduals[l], work, count);
    Vectors.multiply(work, missingSlants[j], work, count);
    Vectors.addProduct(1, missingSlants[l], symmetric.precisionResiduals[j], work, count);
    Vectors.addProduct(0.5, slantScores, work, out, count);
    if (j == l) {
      skewnessScores(j, work);
      Vectors.addProduct(-0.5 / Math.sqrt(scale.get(j, j)), work, slants[j], out, count);
    }
  }

  @Override
  public double[] dfScores() {
    return symmetric.dfScores();
  }
}
