package spatlatent.latent;

import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.field.Field;
import spatlatent.field.ParameterRange;
import spatlatent.math.Covariance;
import spatlatent.math.InverseWishart;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.mcmc.SliceSampler;

/**
 * The steps of a field's dependence, in its logit. The data fix the differences between neighbours
 * far better than the dependence or the covariance alone, so each step moves the two together.
 */
final class DependenceSteps {
  /** A logit's posterior is seldom wider than its prior, for which this is a good step. */
  private static final double LONGEST_STEP = 4;

  /** Over the root of the number of areas, a good step where the data say most. */
  private static final double SHORTEST_STEP = 12;

  /** However few the areas, the steps differ by this factor. */
  private static final double LEAST_STEP_RATIO = 8;

  private DependenceSteps() {}

  /** Updates the dependence and covariance given the values, with the latter integrated out. */
  static void givenValues(MultivariateField field, Rng rng) {
    Field structure = field.prior().structure();
    InverseWishart covariance = field.prior().covariance().atDrawnScale(field.covariance(), rng);
    DoubleUnaryOperator logDensity =
        logit -> {
          if (Math.abs(logit) > ParameterRange.FURTHEST) {
            return Double.NEGATIVE_INFINITY;
          }
          field.setDependence(structure.range().value(logit));
          return 0.5 * field.prior().dimension() * field.precision().logDeterminant()
              + covariance.logEvidence(structure.rank(), field.scatter())
              + ParameterRange.logPrior(logit);
        };
    double logit = structure.range().logit(field.dependence());
    double drawn = SliceSampler.step(logDensity, logit, stepLength(structure, 0.5), rng);
    field.setDependence(structure.range().value(drawn));
    field.setCovariance(covariance.given(structure.rank(), field.scatter()).draw(rng));
  }

  /**
   * Proposes a dependence, with the covariance that keeps the field's typical innovation. This step
   * does not hold the values, and so goes far even where the data say little of them.
   *
   * @param moveValues sets the values to suit the field as it then stands, and returns how much
   *     likelier the data are than at the start, in logs
   */
  static void withValues(MultivariateField field, DoubleSupplier moveValues, Rng rng) {
    ParameterRange range = field.prior().structure().range();
    double logit = range.logit(field.dependence());
    double length = stepLength(field.prior().structure(), rng.uniform());
    double proposal = logit + Math.copySign(length, rng.normal());
    if (Math.abs(proposal) > ParameterRange.FURTHEST) {
      return;
    }
    Runnable restore = field.snapshot();
    double before = logPrior(field, logit);
    double logScale = field.precision().logScale();
    DoubleSupplier logRatio =
        () -> {
          field.setDependence(range.value(proposal));
          DMatrixRMaj grown = field.covariance().matrix().copy();
          CommonOps_DDRM.scale(Math.exp(2 * (field.precision().logScale() - logScale)), grown);
          field.setCovariance(new Covariance(grown));
          return moveValues.getAsDouble() + logPrior(field, proposal) - before;
        };
    if (!accepts(logRatio, rng)) {
      restore.run();
    }
  }

  private static double logPrior(MultivariateField field, double logit) {
    return field.prior().covariance().logScaleFreeDensity(field.covariance())
        + ParameterRange.logPrior(logit);
  }

  /**
   * Returns a quantile of the steps that could suit, which are log-uniform and so need no tuning. A
   * logarithmic range packs more into a logit, and its steps are shorter.
   */
  private static double stepLength(Field structure, double quantile) {
    double shortest =
        Math.min(SHORTEST_STEP / Math.sqrt(structure.areas()), LONGEST_STEP / LEAST_STEP_RATIO);
    ParameterRange range = structure.range();
    double packing = range.logarithmic() ? Math.log(range.upper() / range.lower()) / 3 : 1;
    return shortest * Math.pow(LONGEST_STEP / shortest, quantile) / Math.max(1, packing);
  }

  private static boolean accepts(DoubleSupplier logRatio, Rng rng) {
    try {
      return Math.log(rng.uniform()) < logRatio.getAsDouble();
    } catch (NumericalException singular) {
      return false;
    }
  }
}
