package spatlatent.model.survey.parameters;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.layout.Values;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.Vectors;

/** The parameters of the items, or a gradient in their shape. */
public final class ItemParameters {
  /** By component and latent coordinate: the mean (mu), and then the loadings (lambda). */
  public final double[][][] coefficients;

  /** By item; the first is 0. */
  public final double[][] thresholds;

  /** By latent coordinate; 1 for categorical items. */
  public final double[] variances;

  public ItemParameters(SurveyPrior prior) {
    coefficients = new double[prior.components()][prior.dims()][prior.factors() + 1];
    thresholds =
        prior.items().stream().map(item -> new double[item.thresholds()]).toArray(double[][]::new);
    variances = new double[prior.dims()];
    Arrays.fill(variances, 1);
  }

  /** Takes another's values, with each coordinate's means shifted. */
  public void copyFrom(ItemParameters other, IntToDoubleFunction shift) {
    for (int dim = 0; dim < variances.length; dim++) {
      for (int k = 0; k < coefficients.length; k++) {
        double[] own = coefficients[k][dim];
        System.arraycopy(other.coefficients[k][dim], 0, own, 0, own.length);
        own[0] += shift.applyAsDouble(dim);
      }
    }
    Values.of(thresholds).set(Values.of(other.thresholds).get());
    System.arraycopy(other.variances, 0, variances, 0, variances.length);
  }

  /** As a gradient, adds a multiple of what it implies for the shifts by some regressors. */
  public void addToShifts(double multiple, double[] regressors, double[] shifts) {
    for (int i = 0; i < shifts.length; i++) {
      for (double[][] component : coefficients) {
        shifts[i] +=
            multiple * regressors[i % regressors.length] * component[i / regressors.length][0];
      }
    }
  }

  public void clear() {
    for (double[][] component : coefficients) {
      for (double[] own : component) {
        Arrays.fill(own, 0);
      }
    }
    for (double[] own : thresholds) {
      Arrays.fill(own, 0);
    }
    Arrays.fill(variances, 0);
  }

  /** Returns a latent coordinate's mean, given 1 followed by the traits. */
  public double mean(int component, int dim, double[] traits) {
    double[] own = coefficients[component][dim];
    double sum = 0;
    for (int column = 0; column < own.length; column++) {
      sum += own[column] * traits[column];
    }
    return sum;
  }

  /** Returns a bound on what an answer says of each of its latent coordinates' means. */
  public double information(Item item) {
    // A binary answer carries at most 2 / pi of the information in its latent value.
    return item.levels() == 2 ? 2 / Math.PI : 1 / variances[item.firstDim()];
  }

  /** Returns a bound on the curvature, in the traits, of minus a row's log likelihood and prior. */
  public Covariance curvature(int component, SurveyPrior prior) {
    DMatrixRMaj curvature = CommonOps_DDRM.identity(prior.factors());
    double[] loadings = new double[prior.factors()];
    for (Item item : prior.items()) {
      for (int dim = item.firstDim(); dim < item.firstDim() + item.dims(); dim++) {
        System.arraycopy(coefficients[component][dim], 1, loadings, 0, loadings.length);
        Vectors.scale(Math.sqrt(information(item)), loadings, loadings, loadings.length);
        Dense.addOuter(loadings, curvature);
      }
    }
    return new Covariance(curvature);
  }

  /** Returns the live coefficients of each of an item's coordinates, in one component. */
  public double[][] of(int component, Item item) {
    return Arrays.copyOfRange(
        coefficients[component], item.firstDim(), item.firstDim() + item.dims());
  }
}
