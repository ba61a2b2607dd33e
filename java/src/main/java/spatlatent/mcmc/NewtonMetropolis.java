package spatlatent.mcmc;

import java.util.function.Function;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.Expansion;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.math.Tabulated;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

/**
 * A Metropolis-Hastings step whose proposal is the normal that one Newton step gives. It needs no
 * tuning, is exact for a normal target, and suits any that is log-concave and nearly normal. See
 * Gamerman (1997), "Sampling from the posterior distribution in generalized linear mixed models",
 * Statistics and Computing 7. The target is a function of the change from the current state.
 */
public final class NewtonMetropolis {
  /** A log density at one point, with its gradient and minus its Hessian. */
  public record Point(double value, double[] slope, DMatrixRMaj curvature) {
    private double logProposal(double[] step) {
      var precision = new Covariance(curvature);
      double[] gap = Vectors.difference(step, Dense.times(precision.precision(), slope));
      return 0.5
          * (precision.logDeterminant()
              - Vectors.dot(gap, Dense.times(curvature, gap), gap.length));
    }
  }

  /** The log density of one variable. */
  @FunctionalInterface
  public interface Target {
    void expand(double change, Expansion out);
  }

  private NewtonMetropolis() {}

  /** Returns the change, which is zero if the proposal is refused. */
  public static double[] step(Function<double[], Point> target, int size, Rng rng) {
    Workers.stopIfCancelled();
    double[] none = new double[size];
    Point here = target.apply(none);
    double[] change = Dense.drawCanonical(here.curvature, here.slope, rng);
    Point there = target.apply(change);
    double logRatio = there.value - here.value - here.logProposal(change);
    try {
      logRatio += there.logProposal(Vectors.difference(none, change));
    } catch (NumericalException extreme) {
      return none;
    }
    return Math.log(rng.uniform()) < logRatio ? change : none;
  }

  /** The same for one variable, with no matrices. */
  public static double step(Target target, Rng rng) {
    Workers.stopIfCancelled();
    var here = new Expansion();
    var there = new Expansion();
    target.expand(0, here);
    double standard = rng.normal();
    double change = here.slope / here.curvature + standard / Math.sqrt(here.curvature);
    target.expand(change, there);
    double gap = change + there.slope / there.curvature;
    double logRatio =
        there.value - here.value + 0.5 * (standard * standard - there.curvature * gap * gap);
    double ratio = Tabulated.exp(logRatio) * Math.sqrt(there.curvature / here.curvature);
    return rng.uniform() < ratio ? change : 0;
  }
}
