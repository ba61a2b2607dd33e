package spatlatent.observation;

import static spatlatent.observation.SymmetricDensity.CAPACITY;

import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Dense;
import spatlatent.math.NormalOrthant;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * A symmetric density of the exact errors, times the chance that the censored ones lie beyond their
 * limits; see {@link CensoredErrors}.
 */
final class CensoredDensity implements ErrorDensity {
  /** The work of a row's probability of several normal variables, for each of them. */
  private static final double ORTHANT_WORK = 1000;

  private final SymmetricDensity symmetric;
  private final StudentOrthant studentOrthant = new StudentOrthant();

  /** By censored outcome and row: the margins, and then the log probability's gradient in them. */
  private double[][] gradients = new double[0][];

  /** By pair of those and row: what the scale matrix's scores have beyond a symmetric row's. */
  private double[][] curvatures = new double[0][];

  private DMatrixRMaj directions = new DMatrixRMaj(0, 0);
  private int censored;
  private int count;

  CensoredDensity(int outcomes) {
    symmetric = new SymmetricDensity(outcomes);
  }

  @Override
  public void evaluate(Rows rows, double[] logs) {
    symmetric.evaluate(rows, logs);
    CensoredErrors errors = rows.pattern().censored().orElseThrow();
    directions = errors.directions();
    censored = directions.numCols;
    count = rows.count();
    if (gradients.length < censored) {
      gradients = new double[censored][CAPACITY];
      curvatures = new double[censored * censored][CAPACITY];
    }
    Dense.combine(Dense.transpose(directions), rows.residuals(), gradients, count);
    for (int c = 0; c < censored; c++) {
      Vectors.scale(-1, gradients[c], gradients[c], count);
    }
    if (symmetric.hasTails()) {
      expandStudent(errors, logs);
    } else if (censored == 1) {
      Work.add(25.0 * count);
      errors.orthant().expandEach(gradients[0], curvatures[0], logs, count);
    } else {
      expandNormal(errors.orthant(), logs);
    }
    for (int i = 0; i < directions.getNumElements(); i++) {
      Vectors.addScaled(
          directions.get(i),
          gradients[i % censored],
          symmetric.precisionResiduals[i / censored],
          count);
    }
  }

  private void expandNormal(NormalOrthant orthant, double[] logs) {
    double[] margins = new double[censored];
    double[] gradient = new double[censored];
    double[] hessian = new double[censored * censored];
    double log = 0;
    for (int row = 0; row < count; row++) {
      if (!readRepeats(row, 1, margins)) {
        Work.add(ORTHANT_WORK * censored);
        log = orthant.expand(margins, gradient, hessian);
      }
      logs[row] += log;
      for (int i = 0; i < hessian.length; i++) {
        gradients[i % censored][row] = gradient[i % censored];
        curvatures[i][row] = hessian[i];
      }
    }
  }

  /** The exact errors make a t row's others wider or narrower, by the root of its weight. */
  private void expandStudent(CensoredErrors errors, double[] logs) {
    studentOrthant.reshape(errors, symmetric::conditional);
    double[] bounds = new double[censored];
    for (int row = 0; row < count; row++) {
      double root = Math.sqrt(symmetric.weights[row]);
      if (!readRepeats(row, root, bounds)) {
        studentOrthant.expand(bounds);
      }
      double[] gradient = studentOrthant.gradient();
      logs[row] += studentOrthant.logProbability();
      symmetric.reweigh(
          row, Vectors.dot(gradient, bounds, censored), studentOrthant.dfDerivative());
      // The scores multiply these by the new weight.
      double weight = symmetric.weights[row];
      for (int c = 0; c < censored; c++) {
        gradients[c][row] = gradient[c] * root / weight;
      }
      for (int i = 0; i < censored * censored; i++) {
        curvatures[i][row] =
            studentOrthant.curvature()[i]
                - weight * gradients[i / censored][row] * gradients[i % censored][row];
      }
    }
  }

  /** Reads a multiple of a row's margins, and tells whether the last row's were the same. */
  private boolean readRepeats(int row, double multiple, double[] margins) {
    boolean repeats = row > 0;
    for (int c = 0; c < censored; c++) {
      repeats &= margins[c] == multiple * gradients[c][row];
      margins[c] = multiple * gradients[c][row];
    }
    return repeats;
  }

  @Override
  public void locationScores(int outcome, double[] out) {
    symmetric.locationScores(outcome, out);
  }

  @Override
  public void scaleScores(int j, int l, double[] out) {
    symmetric.scaleScores(j, l, out);
    for (int i = 0; i < censored * censored; i++) {
      double factor = 0.5 * directions.get(j, i / censored) * directions.get(l, i % censored);
      Vectors.addScaled(factor, curvatures[i], out, count);
    }
  }

  @Override
  public double[] dfScores() {
    return symmetric.dfScores();
  }
}
