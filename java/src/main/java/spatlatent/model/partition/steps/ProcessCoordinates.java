package spatlatent.model.partition.steps;

import java.util.Arrays;
import spatlatent.field.PointField;
import spatlatent.model.partition.parameters.ProcessParameters;

/**
 * The coordinates in which a process's parameters move, together with the nugget: the errors'
 * variance along its loadings. The data fix the semivariance between nearby sites far better than
 * its parts. Its logarithm, the log odds of the process's part and the decay's logit are therefore
 * nearly independent. A field without a parameter has only the first two.
 *
 * @param spacing the distance at which the semivariance is taken
 */
record ProcessCoordinates(PointField field, double spacing) {
  static final int SEMIVARIANCE = 0;
  static final int ODDS = 1;
  static final int DECAY = 2;

  int size() {
    return field.hasParameter() ? 3 : 2;
  }

  double[] pointOf(ProcessParameters parameters, double logNugget) {
    double logPart = Math.log(parameters.variance()) + logSemivariance(parameters.decay());
    double logOdds = logPart - logNugget;
    double[] point = {
      logNugget + Math.log1p(Math.exp(logOdds)), logOdds, field.range().logit(parameters.decay())
    };
    return Arrays.copyOf(point, size());
  }

  double logNugget(double[] point) {
    return point[SEMIVARIANCE] - Math.log1p(Math.exp(point[ODDS]));
  }

  double decayLogit(double[] point) {
    return field.hasParameter() ? point[DECAY] : 0;
  }

  ProcessParameters parameters(double[] point) {
    double decay = field.range().value(decayLogit(point));
    return new ProcessParameters(
        Math.exp(logNugget(point) + point[ODDS] - logSemivariance(decay)), decay);
  }

  /** Moves the decay's logit, and keeps the process's variance in its ratio to the nugget. */
  double[] withDecayAt(double[] point, double decayLogit) {
    double[] moved = point.clone();
    moved[DECAY] = decayLogit;
    moved[ODDS] +=
        logSemivariance(field.range().value(decayLogit))
            - logSemivariance(field.range().value(point[DECAY]));
    return moved;
  }

  private double logSemivariance(double decay) {
    return Math.log1p(-field.correlation(decay, spacing));
  }
}
