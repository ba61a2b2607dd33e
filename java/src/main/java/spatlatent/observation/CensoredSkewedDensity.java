package spatlatent.observation;

import static spatlatent.observation.SymmetricDensity.CAPACITY;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.Runs;
import spatlatent.math.Vectors;

/**
 * A skewed density of rows with censored outcomes. Skewed errors are symmetric ones given that a
 * hidden element, their product with the slant plus noise, is positive. That element is just one
 * more censored outcome.
 */
final class CensoredSkewedDensity implements ErrorDensity {
  private final int hidden;
  private final CensoredDensity joint;

  // By outcome or pair of outcomes, and row.
  private final double[][] locations;
  private final double[][] skewnesses;
  private final double[][] scales;
  private final double[] dfScores = new double[CAPACITY];

  // The same for one run of rows with the same slant, the hidden element last.
  private final double[][] residuals;
  private final double[][] crossScores;
  private final double[] own = new double[CAPACITY];

  private int count;

  CensoredSkewedDensity(int outcomes) {
    hidden = outcomes;
    joint = new CensoredDensity(outcomes + 1);
    locations = new double[outcomes][CAPACITY];
    skewnesses = new double[outcomes][CAPACITY];
    scales = new double[outcomes * outcomes][CAPACITY];
    residuals = new double[outcomes + 1][CAPACITY];
    crossScores = new double[outcomes + 1][CAPACITY];
  }

  @Override
  public void evaluate(Rows rows, double[] logs) {
    count = rows.count();
    double[][] slants = rows.slants();
    var runs =
        new Runs(count, row -> Arrays.stream(slants).anyMatch(all -> all[row] != all[row - 1]));
    for (int run = 0; run < runs.count(); run++) {
      int first = runs.start(run);
      int length = runs.end(run) - first;
      double[] slant = Arrays.stream(slants).mapToDouble(all -> all[first]).toArray();
      for (int j = 0; j < hidden; j++) {
        System.arraycopy(rows.residuals()[j], first, residuals[j], 0, length);
      }
      Arrays.fill(own, 0, length, Math.log(2));
      joint.evaluate(
          new Rows(length, residuals, slants, withHidden(rows.pattern(), slant), rows.df()), own);
      for (int row = 0; row < length; row++) {
        logs[first + row] += own[row];
      }
      keepScores(rows.pattern().scale().matrix(), slant, first, length);
    }
  }

  private ErrorPattern withHidden(ErrorPattern pattern, double[] slant) {
    DMatrixRMaj loadings = CommonOps_DDRM.identity(hidden + 1, hidden);
    System.arraycopy(slant, 0, loadings.data, hidden * hidden, hidden);
    DMatrixRMaj scale = Dense.sandwich(loadings, pattern.scale().matrix());
    scale.add(hidden, hidden, 1);
    Censoring censoring = pattern.censored().orElseThrow().censoring();
    return ErrorPattern.of(new Covariance(scale), pattern.exact(), censoring.withCeiling(hidden));
  }

  /** Passes the joint scale matrix's scores on to the errors' own, and to the skewness. */
  private void keepScores(DMatrixRMaj scale, double[] slant, int first, int length) {
    System.arraycopy(joint.dfScores(), 0, dfScores, first, length);
    for (int j = 0; j <= hidden; j++) {
      joint.scaleScores(j, hidden, crossScores[j]);
    }
    for (int j = 0; j < hidden; j++) {
      joint.locationScores(j, own);
      System.arraycopy(own, 0, locations[j], first, length);
      Arrays.fill(own, 0, length, 0);
      double deviation = Math.sqrt(scale.get(j, j));
      for (int l = 0; l < hidden; l++) {
        double factor = 2 * scale.get(j, l) / deviation;
        Vectors.addScaled(factor, crossScores[l], own, length);
        Vectors.addScaled(factor * slant[l], crossScores[hidden], own, length);
      }
      System.arraycopy(own, 0, skewnesses[j], first, length);
      for (int l = 0; l < hidden; l++) {
        joint.scaleScores(j, l, own);
        Vectors.addScaled(slant[j], crossScores[l], own, length);
        Vectors.addScaled(slant[l], crossScores[j], own, length);
        Vectors.addScaled(slant[j] * slant[l], crossScores[hidden], own, length);
        // The slant shrinks as its outcome's deviation grows.
        double shrinking = j == l ? 0.5 * slant[j] / deviation : 0;
        for (int row = 0; row < length; row++) {
          scales[j * hidden + l][first + row] = own[row] - shrinking * skewnesses[j][first + row];
        }
      }
    }
  }

  @Override
  public void locationScores(int outcome, double[] out) {
    System.arraycopy(locations[outcome], 0, out, 0, count);
  }

  @Override
  public void skewnessScores(int outcome, double[] out) {
    System.arraycopy(skewnesses[outcome], 0, out, 0, count);
  }

  @Override
  public void scaleScores(int j, int l, double[] out) {
    System.arraycopy(scales[j * hidden + l], 0, out, 0, count);
  }

  @Override
  public double[] dfScores() {
    return dfScores;
  }
}
