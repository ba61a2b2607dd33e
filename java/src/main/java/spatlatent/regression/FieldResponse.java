package spatlatent.regression;

import java.util.List;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.NumericalException;
import spatlatent.math.Vectors;

/**
 * How the fields' values follow the global parameters in a normal approximation to the posterior.
 * It turns what is known of both into what is known of the globals with the fields integrated out.
 */
public final class FieldResponse {
  private final JointPosition position;
  private final int columns;
  private final int globals;

  /** By field value and global: how far the value falls as the global rises. */
  private final double[][] slopes;

  /** Throws if the likelihood's information and the fields' priors are not positive definite. */
  public FieldResponse(JointPosition position, Information information) {
    this.position = position;
    columns = position.columns();
    globals = position.globals();
    slopes = new double[position.fieldValues()][globals];
    if (columns > 0) {
      solve(factor(position, information), information);
    }
  }

  /** Tells whether they are. */
  public static boolean exists(JointPosition position, Information information) {
    try {
      if (position.columns() > 0) {
        factor(position, information);
      }
      return true;
    } catch (NumericalException indefinite) {
      return false;
    }
  }

  private static SparseMetric factor(JointPosition position, Information information) {
    List<MultivariateField> fields = position.fields();
    FieldScales scales = FieldScales.of(fields);

    var precision = new SparseMetric(position.fieldColumns(), 0, information, scales);
    precision.factor(information, scales);
    return precision;
  }

  private void solve(SparseMetric precision, Information information) {
    double[] work = new double[slopes.length];
    for (int global = 0; global < globals; global++) {
      for (int at = 0; at < work.length; at++) {
        work[at] =
            information.atArea(at % position.areas(), at / position.areas(), columns + global);
      }
      precision.toMomentumChange(work);
      precision.toVelocity(work, work);
      for (int at = 0; at < work.length; at++) {
        slopes[at][global] = work[at];
      }
    }
  }

  /** Returns how far a field value falls under a change of the globals. */
  public double fall(int fieldValue, double[] change) {
    return Vectors.dot(slopes[fieldValue], change, globals);
  }

  /** Sets a row's score for the globals, when its area's field values follow them. */
  public void project(double[] score, int area, double[] out) {
    System.arraycopy(score, columns, out, 0, globals);
    for (int column = 0; column < columns; column++) {
      Vectors.addScaled(-score[column], slopes[position.index(column, area)], out, globals);
    }
  }

  /** Returns the information about the globals, when the fields follow them. */
  public DMatrixRMaj project(Information information) {
    DMatrixRMaj projected = information.firstGlobals(globals);
    addProducts(information, -1, projected);
    for (int at = 0; at < slopes.length; at++) {
      for (int i = 0; i < globals; i++) {
        double cross =
            information.atArea(at % position.areas(), at / position.areas(), columns + i);
        for (int j = 0; j < globals; j++) {
          projected.add(i, j, -cross * slopes[at][j]);
        }
      }
    }
    return projected;
  }

  /**
   * Returns the curvature that the fields' priors then give the globals; takes the constructor's.
   */
  public DMatrixRMaj priorCurvature(Information information) {
    DMatrixRMaj curvature = new DMatrixRMaj(globals, globals);
    addProducts(information, 1, curvature);
    return curvature;
  }

  /**
   * Adds a multiple of S' (C - F S), with S the slopes, C the cross block and F the fields' own.
   */
  private void addProducts(Information information, double multiple, DMatrixRMaj out) {
    double[] remainder = new double[globals];
    for (int at = 0; at < slopes.length; at++) {
      int area = at % position.areas();
      int column = at / position.areas();
      for (int j = 0; j < globals; j++) {
        remainder[j] = information.atArea(area, column, columns + j);
      }
      for (int other = 0; other < columns; other++) {
        double entry = information.atArea(area, Math.min(column, other), Math.max(column, other));
        Vectors.addScaled(-entry, slopes[position.index(other, area)], remainder, globals);
      }
      for (int i = 0; i < globals; i++) {
        for (int j = 0; j < globals; j++) {
          out.add(i, j, multiple * slopes[at][i] * remainder[j]);
        }
      }
    }
  }
}
