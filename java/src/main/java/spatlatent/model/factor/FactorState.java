package spatlatent.model.factor;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import spatlatent.field.SpatialPrior;
import spatlatent.math.Vectors;

/** One draw of the spatial factor model; R/factor-variables.R names the values in written order. */
final class FactorState {
  /**
   * One factor's live values.
   *
   * @param loadings lambda, by indicator
   * @param coefficients alpha, of the index covariates
   * @param position of the spatial parameter; a single value
   * @param index delta, by area
   */
  record Factor(double[] loadings, double[] coefficients, double[] position, double[] index) {}

  private final FactorData data;
  private final SpatialPrior field;
  private final double[][] coefficients;
  private final double[] variances;
  private final List<Factor> factors;

  FactorState(FactorPrior prior, FactorData data) {
    this.data = data;
    field = prior.field();
    coefficients = new double[prior.indicators()][prior.terms()];
    variances = new double[prior.indicators()];
    Arrays.fill(variances, 1);
    factors =
        Stream.generate(
                () ->
                    new Factor(
                        new double[variances.length],
                        new double[prior.indexTerms()],
                        new double[1],
                        new double[data.areas()]))
            .limit(prior.factors())
            .toList();
  }

  /** Returns an indicator's live coefficients (beta). */
  double[] coefficients(int indicator) {
    return coefficients[indicator];
  }

  /** Returns the live error variances (sigma2). */
  double[] variances() {
    return variances;
  }

  List<Factor> factors() {
    return factors;
  }

  /** Returns a factor's departures from its regression, scaled to have the field's covariance. */
  double[] fieldValues(Factor factor) {
    double[] values = new double[data.areas()];
    Vectors.multiply(factor.index(), data.roots(), values, values.length);
    for (int term = 0; term < factor.coefficients().length; term++) {
      Vectors.addScaled(
          -factor.coefficients()[term], data.indexDesign()[term], values, values.length);
    }
    return values;
  }

  /** Sets a factor's index from such departures and its coefficients. */
  void setFieldValues(Factor factor, double[] values) {
    double[] index = factor.index();
    System.arraycopy(values, 0, index, 0, index.length);
    for (int term = 0; term < factor.coefficients().length; term++) {
      Vectors.addScaled(factor.coefficients()[term], data.indexDesign()[term], index, index.length);
    }
    Vectors.divide(index, data.roots(), index.length);
  }

  /** Returns an indicator's weighted errors, with zero where it is missing. */
  double[] errors(int indicator) {
    int areas = data.areas();
    double[] errors = data.values(indicator).clone();
    for (int term = 0; term < data.design().length; term++) {
      double change = coefficients[indicator][term] - data.baseline(indicator)[term];
      Vectors.addScaled(-change, data.design()[term], errors, areas);
    }
    for (Factor factor : factors) {
      Vectors.addProduct(
          -factor.loadings()[indicator], factor.index(), data.roots(), errors, areas);
    }
    Vectors.multiply(errors, data.mask(indicator), errors, areas);
    return errors;
  }

  int width() {
    int perFactor =
        variances.length
            + data.indexDesign().length
            + data.areas()
            + (field.hasParameter() ? 2 : 0);
    return variances.length * (coefficients[0].length + 1) + factors.size() * perFactor;
  }

  /** Writes a spatial parameter and also its position, which it is too coarse to give back. */
  void write(DoubleBuffer out) {
    Arrays.stream(coefficients).forEach(out::put);
    out.put(variances);
    for (Factor factor : factors) {
      out.put(factor.loadings()).put(factor.coefficients());
      if (field.hasParameter()) {
        out.put(field.range().value(factor.position()[0])).put(factor.position());
      }
      out.put(factor.index());
    }
  }

  /** Reads a draw, skipping any NaN; a spatial parameter counts only if its position is NaN. */
  void read(DoubleBuffer in) {
    Arrays.stream(coefficients).forEach(own -> overlay(in, own));
    overlay(in, variances);
    for (Factor factor : factors) {
      overlay(in, factor.loadings());
      overlay(in, factor.coefficients());
      if (field.hasParameter()) {
        double parameter = in.get();
        if (!Double.isNaN(parameter)) {
          factor.position()[0] = field.range().position(parameter);
        }
        overlay(in, factor.position());
      }
      overlay(in, factor.index());
    }
  }

  private static void overlay(DoubleBuffer in, double[] values) {
    for (int i = 0; i < values.length; i++) {
      double value = in.get();
      values[i] = Double.isNaN(value) ? values[i] : value;
    }
  }
}
