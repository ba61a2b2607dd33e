package spatlatent.latent;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

/**
 * How the fields' values follow the global parameters in a normal approximation to the posterior.
 * It turns what is known of both into what is known of the globals with the fields integrated out.
 */
public final class FieldResponse {
  private final JointCoordinates coordinates;
  private final Information information;
  private final int columns;
  private final int globals;

  /** By field value and global: how far the value falls as the global rises. */
  private final double[][] slopes;

  /** The fields' prior precision times those slopes. */
  private final double[][] priorPulls;

  /** Takes the likelihood's information, and the fields' covariances from the coordinates. */
  public FieldResponse(JointCoordinates coordinates, Information information) {
    this.coordinates = coordinates;
    this.information = information;
    columns = coordinates.columns();
    globals = coordinates.globals();
    slopes = new double[coordinates.fieldValues()][globals];
    priorPulls = crossInformation();
    if (columns > 0) {
      solve();
      subtractLikelihoodsPulls();
    }
  }

  /** Returns the information between each field value and each global. */
  private double[][] crossInformation() {
    double[][] cross = new double[slopes.length][globals];
    for (int pair = 0; pair < coordinates.areas(); pair++) {
      Workers.stopIfCancelled();
      for (int column = 0; column < columns; column++) {
        double[] own = cross[coordinates.index(column, pair)];
        for (int global = 0; global < globals; global++) {
          own[global] += information.atArea(pair, column, columns + global);
        }
      }
    }
    return cross;
  }

  private void solve() {
    List<MultivariateField> fields = coordinates.fields();
    FieldScales scales = FieldScales.of(fields);
    var precision = new SparseMetric(coordinates.fieldColumns(), 0, information, scales);
    precision.factor(information, scales);
    double[] work = new double[precision.size()];
    for (int global = 0; global < globals; global++) {
      for (int at = 0; at < slopes.length; at++) {
        work[at] = priorPulls[at][global];
      }
      precision.toMomentumChange(work);
      precision.toVelocity(work, work);
      for (int at = 0; at < slopes.length; at++) {
        slopes[at][global] = work[at];
      }
    }
  }

  private void subtractLikelihoodsPulls() {
    for (int pair = 0; pair < coordinates.areas(); pair++) {
      for (int column = 0; column < columns; column++) {
        for (int other = 0; other < columns; other++) {
          Vectors.addScaled(
              -information.atArea(pair, Math.min(column, other), Math.max(column, other)),
              slopes[coordinates.index(other, pair)],
              priorPulls[coordinates.index(column, pair)],
              globals);
        }
      }
    }
  }

  /** Returns how far a field value falls under a change of the globals. */
  public double fall(int fieldValue, double[] change) {
    return Vectors.dot(slopes[fieldValue], change, globals);
  }

  /** Sets a row's score for the globals, when its pair's field values follow them. */
  public void project(double[] score, int pair, double[] out) {
    System.arraycopy(score, columns, out, 0, globals);
    for (int column = 0; column < columns; column++) {
      Vectors.addScaled(-score[column], slopes[coordinates.index(column, pair)], out, globals);
    }
  }

  /** Adds the score that the prior of an independent effect of this size then gives the globals. */
  public void addPriorScore(int fieldValue, double effect, double[] out) {
    Vectors.addScaled(effect, priorPulls[fieldValue], out, globals);
  }

  /** Returns the information about the globals, from the likelihood and the fields' priors. */
  public DMatrixRMaj information() {
    DMatrixRMaj projected = information.firstGlobals(globals);
    addProducts(crossInformation(), value -> -1, projected);
    return projected;
  }

  /** Returns the part that comes from the fields' priors, with a multiple of each value's. */
  public DMatrixRMaj priorInformation(IntToDoubleFunction multiple) {
    DMatrixRMaj curvature = new DMatrixRMaj(globals, globals);
    addProducts(priorPulls, multiple, curvature);
    return curvature;
  }

  private void addProducts(double[][] right, IntToDoubleFunction multiple, DMatrixRMaj out) {
    double[][] rows = out.get2DData();
    for (int at = 0; at < slopes.length; at++) {
      Workers.stopIfCancelled();
      double own = multiple.applyAsDouble(at);
      for (int i = 0; own != 0 && i < globals; i++) {
        Vectors.addScaled(own * slopes[at][i], right[at], rows[i], globals);
      }
    }
    out.setTo(new DMatrixRMaj(rows));
  }
}
