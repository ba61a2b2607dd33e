package spatlatent.model.partition.steps;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import spatlatent.field.Field;
import spatlatent.field.PointField;
import spatlatent.field.Precision;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.parameters.ProcessParameters;

/**
 * The coordinates in which a process's parameters move, together with the nugget: the errors'
 * variance along its loadings. The data fix the semivariance between nearby sites far better than
 * its parts. Its logarithm, the log odds of the process's part and the decay's logit are therefore
 * nearly independent. A field without a parameter has only the first two.
 *
 * @param logUnitSemivariance gives, from the decay, the log semivariance of a process of variance 1
 */
record ProcessCoordinates(Field field, DoubleUnaryOperator logUnitSemivariance) {
  static final int SEMIVARIANCE = 0;
  static final int ODDS = 1;
  static final int DECAY = 2;

  /** On a graph, the variance of an area given those before it stands for the semivariance. */
  static ProcessCoordinates of(PartitionState state) {
    Field field = state.prior.process().field();
    if (field instanceof PointField atPoints) {
      double spacing = state.data.spacing();
      return new ProcessCoordinates(
          field, decay -> Math.log1p(-atPoints.correlation(decay, spacing)));
    }
    var precision = new Precision(field);
    return new ProcessCoordinates(
        field, dependence -> -2 * precision.atValue(dependence).logScale());
  }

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
    return logUnitSemivariance.applyAsDouble(decay);
  }
}
