package spatlatent.latent;

import java.util.Arrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;

/**
 * The normal approximation to a {@link NodePosterior} at some scales, by one Newton step from a
 * reference point. It is exact if the likelihood is normal, and otherwise serves only as a change
 * of variables, so its error can slow a chain but cannot bias it.
 */
final class NewtonApproximation {
  private final NodePosterior posterior;
  private final ScaleCoordinates scales;
  private final Information information;
  private final SparseMetric metric;

  /** The Newton step, whitened. */
  private final double[] step;

  private double[] reference = new double[0];
  private double[] fittedScales = new double[0];

  NewtonApproximation(NodePosterior posterior, ScaleCoordinates scales) {
    this.posterior = posterior;
    this.scales = scales;
    JointCoordinates variables = posterior.variables();
    information = variables.newInformation();
    metric = new SparseMetric(variables.fieldColumns(), variables.globals(), information, live());
    step = new double[metric.size()];
  }

  private FieldScales live() {
    return FieldScales.of(posterior.variables().fields());
  }

  /** Moves to the live scales, unless it is there. The model may be left at the reference. */
  void fitAt(double[] point) {
    if (Arrays.equals(point, reference) && Arrays.equals(scales.exactly(), fittedScales)) {
      return;
    }
    // A failure must not leave half a factor under the old scales.
    reference = new double[0];
    posterior.expand(point, step, information);
    metric.factor(information, live());
    metric.whitenGradient(step);
    reference = point;
    fittedScales = scales.exactly();
  }

  /** Returns about what the Newton step would gain in log density. */
  double expectedGain() {
    return Vectors.dot(step, step, step.length) / 2;
  }

  /** Returns the point that some standard values stand for. */
  double[] pointAt(double[] standard) {
    double[] point = allowed(standard);
    Vectors.addScaled(1, step, point, point.length);
    metric.colour(point, point);
    Vectors.addScaled(1, reference, point, point.length);
    return point;
  }

  /**
   * The inverse of that, at the scales of the fit. The directions that zero sums forbid turn with
   * the scales, so those get auxiliary normal values.
   */
  double[] standardise(double[] point, Rng rng) {
    double[] standard = metric.times(information, live(), Vectors.difference(point, reference));
    metric.whitenGradient(standard);
    Vectors.addScaled(-1, step, standard, standard.length);
    Vectors.addScaled(1, metric.forbidden().draw(standard.length, rng), standard, standard.length);
    return standard;
  }

  /** Returns what the density of some standard values has beyond that of their point, in logs. */
  double logFactor(double[] standard) {
    double[] auxiliary = Vectors.difference(standard, allowed(standard));
    return metric.logVolumeOfNodes() - 0.5 * Vectors.dot(auxiliary, auxiliary, auxiliary.length);
  }

  /** Returns the part of some standard values that keeps the zero sums. */
  double[] allowed(double[] standard) {
    double[] allowed = standard.clone();
    metric.forbidden().project(allowed);
    return allowed;
  }

  /** The posterior's density at the live scales, as a function of allowed standard values. */
  double evaluate(double[] standard, double[] gradient, boolean valueWanted) {
    double logDensity = posterior.evaluate(pointAt(standard), gradient, valueWanted);
    metric.whitenGradient(gradient);
    return logDensity;
  }
}
