package spatlatent.model.mixture.likelihood;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.latent.FieldLikelihood.Block;
import spatlatent.latent.Information;
import spatlatent.math.CorrelationCoordinates;
import spatlatent.math.CovarianceCoordinates;
import spatlatent.math.NumericalException;
import spatlatent.math.TriangleCoordinates;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.parameters.CentredSkew;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixturePrior;

/**
 * Unconstrained coordinates of a component's global parameters, for the Hamiltonian step. In order,
 * they are each outcome's coefficients, the {@link TriangleCoordinates}, any slant, and any log(df
 * - 1). A skewed family is in its {@link CentredSkew} form, with the errors' mean added to any
 * intercept.
 */
final class ComponentCoordinates {
  /**
   * The step of central differences: about the cube root of rounding error, which is the most
   * accurate.
   */
  private static final double DIFFERENCE = 1e-5;

  /** Only a divergent trajectory gets this far. Much lower, 1 + exp(log) would round to 1. */
  private static final double LARGEST_LOG_DF = 30;

  private final MixturePrior prior;
  private final Component component;
  private final boolean skewed;
  private final boolean shifted;
  private final List<Block> coefficients = new ArrayList<>();
  private final TriangleCoordinates covariance;
  private final Block covarianceBlock;
  private final Block slant;
  private final Block logDf;

  /**
   * The derivative of {@link #directParameters} in each covariance and slant coordinate; empty if
   * out of date.
   */
  private double[][] jacobian = new double[0][];

  ComponentCoordinates(MixturePrior prior, Component component, boolean hasIntercept) {
    this.prior = prior;
    this.component = component;
    skewed = prior.shape().family().isSkewed();
    shifted = skewed && hasIntercept;
    for (int j = 0; j < prior.outcomes(); j++) {
      coefficients.add(block(prior.terms()));
    }
    // Counts say little of their errors, whose variances may be near zero.
    covariance =
        prior.shape().family().isMeasured()
            ? new CorrelationCoordinates(prior.errors())
            : new CovarianceCoordinates(prior.errors());
    covarianceBlock = new Block(covariance.values(), new double[covariance.values().length]);
    slant = block(skewed ? prior.outcomes() : 0);
    logDf = block(prior.shape().family().hasDf() ? 1 : 0);
  }

  private static Block block(int size) {
    return new Block(new double[size], new double[size]);
  }

  List<Block> blocks() {
    return Stream.concat(coefficients.stream(), Stream.of(covarianceBlock, slant, logDf)).toList();
  }

  /** Returns the number of coordinates after the coefficients. */
  int shapeSize() {
    return covarianceBlock.values().length + slant.values().length + logDf.values().length;
  }

  void unconstrain() {
    double[] mean = new double[prior.outcomes()];
    if (skewed) {
      var form =
          CentredSkew.ofScale(
              component.errors(), component.shape().skewness(), prior.errors().diagonal());
      covariance.set(form.covariance());
      System.arraycopy(form.slant(), 0, slant.values(), 0, mean.length);
      mean = form.mean();
    } else {
      covariance.set(component.errors());
    }
    for (int j = 0; j < mean.length; j++) {
      copy(component.means().response(j).coefficients(), mean[j], coefficients.get(j).values());
    }
    Arrays.fill(logDf.values(), Math.log(component.shape().df() - 1));
    jacobian = new double[0][];
  }

  void constrain() {
    double[] mean = new double[prior.outcomes()];
    if (skewed) {
      CentredSkew form = form();
      component.setErrors(form.scale());
      System.arraycopy(form.skewness(), 0, component.shape().skewness(), 0, mean.length);
      mean = form.mean();
    } else {
      component.setErrors(covariance.covariance());
    }
    for (int j = 0; j < mean.length; j++) {
      copy(coefficients.get(j).values(), -mean[j], component.means().response(j).coefficients());
    }
    for (double log : logDf.values()) {
      if (!(Math.abs(log) < LARGEST_LOG_DF)) {
        throw new NumericalException("the degrees of freedom are out of range");
      }
      component.shape().setDf(1 + Math.exp(log));
    }
    jacobian = new double[0][];
  }

  private void copy(double[] from, double shift, double[] to) {
    System.arraycopy(from, 0, to, 0, to.length);
    to[0] += shifted ? shift : 0;
  }

  private CentredSkew form() {
    return CentredSkew.ofCovariance(
        covariance.covariance(), slant.values(), prior.errors().diagonal());
  }

  /**
   * Adds the log prior to a gradient, passes it on to the coordinates, and returns that log prior.
   */
  double addPrior(ComponentGradient gradient) {
    double sum =
        covariance.logPrior(
            skewed ? covariance.covariance() : component.errors(), covarianceBlock.gradient());
    for (int j = 0; j < prior.outcomes(); j++) {
      double[] own = gradient.means.get(j).coefficients();
      sum +=
          prior.coefficients().get(j).logDensity(component.means().response(j).coefficients(), own);
      Vectors.addScaled(1, own, coefficients.get(j).gradient(), own.length);
    }
    DoubleBuffer shape = DoubleBuffer.wrap(shapeGradient(gradient));
    for (Block block : List.of(covarianceBlock, slant, logDf)) {
      Arrays.setAll(block.gradient(), i -> block.gradient()[i] + shape.get());
    }
    for (double log : logDf.values()) {
      double rateTerm = prior.shape().dfRate() * Math.exp(log);
      sum += prior.shape().dfShape() * log - rateTerm;
      logDf.gradient()[0] += prior.shape().dfShape() - rateTerm;
    }
    return skewed ? sum + addSkewPrior() : sum;
  }

  private double addSkewPrior() {
    int next = 0;
    for (Block block : List.of(covarianceBlock, slant)) {
      for (int i = 0; i < block.values().length; i++) {
        double[] derivative = jacobian()[next++];
        block.gradient()[i] += derivative[derivative.length - 1];
      }
    }
    return skewPrior(form());
  }

  /** Returns what the log prior has beyond that of a normal component with this covariance. */
  private double skewPrior(CentredSkew form) {
    double sum =
        form.logJacobian()
            + prior.errors().logDensity(form.scale())
            - prior.errors().logDensity(form.covariance());
    for (int j = 0; j < prior.outcomes(); j++) {
      sum -= 0.5 * form.skewness()[j] * form.skewness()[j] / prior.shape().skewnessVariance()[j];
    }
    return sum;
  }

  /** Returns a gradient in the coordinates after the coefficients. */
  double[] shapeGradient(ComponentGradient gradient) {
    double[] out = new double[shapeSize()];
    if (skewed) {
      double[] intercepts =
          gradient.means.stream()
              .mapToDouble(own -> shifted ? -own.coefficients()[0] : 0)
              .toArray();
      double[] own = Vectors.concatenate(intercepts, gradient.errors.data, gradient.skewness);
      for (int i = 0; i < jacobian().length; i++) {
        out[i] = Vectors.dot(own, jacobian()[i], own.length);
      }
    } else {
      covariance.addGradient(gradient.errors, out);
    }
    for (double log : logDf.values()) {
      out[out.length - 1] = gradient.df * Math.exp(log);
    }
    return out;
  }

  /**
   * Differentiates by central differences. The map is cheap, and an error in a gradient does not
   * change what a Hamiltonian step samples.
   */
  private double[][] jacobian() {
    if (jacobian.length == 0) {
      List<double[]> rows = new ArrayList<>();
      for (double[] values : List.of(covarianceBlock.values(), slant.values())) {
        for (int i = 0; i < values.length; i++) {
          double centre = values[i];
          double step =
              DIFFERENCE * (rows.size() < covarianceBlock.values().length ? covariance.unit(i) : 1);
          values[i] = centre + step;
          double[] row = directParameters();
          values[i] = centre - step;
          Vectors.addScaled(-1, directParameters(), row, row.length);
          values[i] = centre;
          Vectors.scale(0.5 / step, row, row, row.length);
          rows.add(row);
        }
      }
      jacobian = rows.toArray(double[][]::new);
    }
    return jacobian;
  }

  /**
   * Returns the errors' mean, the scale matrix, the skewness and {@link #skewPrior}, end to end.
   */
  private double[] directParameters() {
    CentredSkew form = form();
    return Vectors.concatenate(
        form.mean(), form.scale().matrix().data, form.skewness(), new double[] {skewPrior(form)});
  }

  /**
   * Adds the prior's rough curvature at an offset among the globals, and returns the next offset.
   */
  int addPriorInformation(Information information, int first) {
    int offset = first;
    for (int j = 0; j < prior.outcomes(); j++, offset += prior.terms()) {
      information.addGlobal(offset, prior.coefficients().get(j).precision());
    }
    information.addGlobal(offset, covariance.priorCurvature());
    // Near symmetry the likelihood has no curvature in the slant, yet it confines the slant to a
    // range of about 1. A curvature of 1 stands in for that.
    information.addGlobal(
        offset + covarianceBlock.values().length,
        CommonOps_DDRM.identity(shapeSize() - covarianceBlock.values().length));
    return offset + shapeSize();
  }
}
