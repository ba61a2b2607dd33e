package spatlatent.model.mixture.prediction;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.NormalRectangle;
import spatlatent.math.PartialNormal;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.observation.ErrorFamily;
import spatlatent.observation.Limits;
import spatlatent.observation.SkewT;

/** A component's errors in some outcomes, the targets, given its errors in some others. */
interface ErrorDistribution {
  /**
   * Moves to an area and the known errors among all the outcomes', and returns their log density.
   */
  double condition(int area, double[] errors);

  /** Returns the mean of what would be recorded of an outcome. */
  double recordedMean(int target, double location, Limits limits);

  double density(double[] errors);

  double probability(double[] lower, double[] upper);

  static ErrorDistribution of(Component component, int[] known, int[] targets) {
    return component.shape().family() == ErrorFamily.NORMAL
        ? new Normal(component.errors(), known, targets)
        : new Shaped(component, known, targets);
  }

  /** The normal family. */
  final class Normal implements ErrorDistribution {
    private final int[] targets;
    private final boolean conditional;
    private final PartialNormal given;
    private final DMatrixRMaj gain;
    private final PartialNormal remaining;
    private final NormalRectangle rectangle;
    private final double[] shifts;
    private final double[] deviations;

    private Normal(Covariance errors, int[] known, int[] targets) {
      this.targets = targets;
      conditional = known.length > 0;
      given = new PartialNormal(errors, known);
      gain = given.gain();
      var covariance = new Covariance(Dense.select(given.conditionalCovariance(), targets));
      remaining = new PartialNormal(covariance, IntStream.range(0, targets.length).toArray());
      rectangle = new NormalRectangle(covariance);
      shifts = new double[targets.length];
      deviations = new double[targets.length];
      Arrays.setAll(deviations, j -> Math.sqrt(covariance.matrix().get(j, j)));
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
    public double recordedMean(int target, double location, Limits limits) {
      return limits.mean(targets[target], location + shifts[target], deviations[target]);
    }

    @Override
    public double density(double[] errors) {
      return Math.exp(remaining.logDensity(centred(errors)));
    }

    @Override
    public double probability(double[] lower, double[] upper) {
      return rectangle.probability(centred(lower), centred(upper));
    }

    private double[] centred(double[] errors) {
      double[] centred = errors.clone();
      Vectors.addScaled(-1, shifts, centred, centred.length);
      return centred;
    }
  }

  /** Any other family. */
  final class Shaped implements ErrorDistribution {
    private final Component component;
    private final int[] targets;
    private final SkewT distribution;
    private int currentArea;

    private Shaped(Component component, int[] known, int[] targets) {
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
    public double recordedMean(int target, double location, Limits limits) {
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
    public double probability(double[] lower, double[] upper) {
      return distribution.probability(lower, upper);
    }
  }
}
