package spatlatent.model.mixture.prediction;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.PartialNormal;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.observation.ErrorFamily;
import spatlatent.observation.Family;
import spatlatent.observation.Limits;
import spatlatent.observation.RecordedNormal;
import spatlatent.observation.SkewT;

/** A component's errors in some outcomes, the targets, given its errors in some others. */
interface ErrorDistribution {
  /**
   * Moves to an area and the known errors among all the outcomes', and returns their log density.
   */
  double condition(int area, double[] errors);

  /** Returns the mean of what would be recorded of an outcome. */
  double recordedMean(int target, double location);

  double density(double[] errors);

  /** Takes the targets' locations, and any counts' totals or exposures. */
  double probability(double[] locations, double[] scales, double[] lower, double[] upper);

  /** Takes every outcome's family and limits. */
  static ErrorDistribution of(
      Component component, int[] known, int[] targets, List<Family> families, Limits limits) {
    ErrorFamily family = component.shape().family();
    return family.isSkewed() || family.hasDf()
        ? new Shaped(component, known, targets, limits)
        : new Normal(component, known, targets, families, limits);
  }

  /** Normal errors, or none. */
  final class Normal implements ErrorDistribution {
    private final int[] targets;
    private final boolean conditional;
    private final PartialNormal given;
    private final DMatrixRMaj gain;
    private final PartialNormal remaining;
    private final RecordedNormal recorded;
    private final double[] shifts;

    private Normal(
        Component component, int[] known, int[] targets, List<Family> families, Limits limits) {
      this.targets = targets;
      conditional = known.length > 0;
      given = new PartialNormal(component.errors(), known);
      gain = given.gain();
      var covariance = new Covariance(Dense.select(given.conditionalCovariance(), targets));
      remaining = new PartialNormal(covariance, IntStream.range(0, targets.length).toArray());
      recorded =
          new RecordedNormal(
              families,
              limits,
              targets,
              Optional.of(covariance).filter(own -> component.shape().family().hasErrors()));
      shifts = new double[targets.length];
    }

    @Override
    public double condition(int area, double[] errors) {
      if (!conditional) {
        return 0;
      }
      double[] all = Dense.times(gain, errors);
      Arrays.setAll(shifts, j -> all[targets[j]]);
      return given.logDensity(errors);
    }

    @Override
    public double recordedMean(int target, double location) {
      return recorded.mean(target, location + shifts[target]);
    }

    @Override
    public double density(double[] errors) {
      return Math.exp(remaining.logDensity(Vectors.difference(errors, shifts)));
    }

    @Override
    public double probability(double[] locations, double[] scales, double[] lower, double[] upper) {
      double[] means = locations.clone();
      Vectors.addScaled(1, shifts, means, means.length);
      return recorded.probability(means, scales, lower, upper);
    }
  }

  /** Any other family. */
  final class Shaped implements ErrorDistribution {
    private final Component component;
    private final int[] targets;
    private final SkewT distribution;
    private final Limits limits;
    private int currentArea;

    private Shaped(Component component, int[] known, int[] targets, Limits limits) {
      this.limits = limits;
      this.component = component;
      this.targets = targets;
      distribution =
          new SkewT(
              component.shape().df(), known, targets, component.errors(), skewness(component, 0));
    }

    private static double[] skewness(Component component, int area) {
      return component.shape().skewnessIn(area, component.errors().dimension());
    }

    @Override
    public double condition(int area, double[] errors) {
      if (area != currentArea && component.shape().field().isPresent()) {
        distribution.reshape(component.errors(), skewness(component, area));
        currentArea = area;
      }
      return distribution.condition(errors);
    }

    @Override
    public double recordedMean(int target, double location) {
      return location
          + distribution.mean(target)
          + distribution.excess(target, -1, limits.lower()[targets[target]] - location)
          - distribution.excess(target, 1, limits.upper()[targets[target]] - location);
    }

    @Override
    public double density(double[] errors) {
      return distribution.density(errors);
    }

    @Override
    public double probability(double[] locations, double[] scales, double[] lower, double[] upper) {
      return distribution.probability(
          Vectors.difference(lower, locations), Vectors.difference(upper, locations));
    }
  }
}
