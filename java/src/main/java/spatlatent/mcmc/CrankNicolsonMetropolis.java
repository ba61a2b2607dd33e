package spatlatent.mcmc;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.optimise.LaplaceFit;
import spatlatent.threads.Workers;

/**
 * Metropolis steps for a few variables whose density is costly, proposed from a fitted multivariate
 * t by an autoregression that leaves that t invariant. This is a preconditioned Crank-Nicolson
 * proposal with a random scale, after Kamatani (2018), "Efficient strategy for the Markov chain
 * Monte Carlo in high-dimension with heavy-tailed target probability distribution", Bernoulli 24.
 *
 * <p>Where the fit is good, each proposal is independent of the last and one suffices. Where it is
 * not, warm-up shortens the steps, takes more of them, and refits the t to the draws. A slice step
 * in one variable then precedes them, to explore any long tail.
 */
public final class CrankNicolsonMetropolis implements Tunable {
  /**
   * Gives tails heavier than a normal's, yet keeps most proposals for a normal target acceptable.
   */
  private static final double DEGREES_OF_FREEDOM = 12;

  /** Bounds the cost of one step where the fit is poor. */
  private static final int MOST_REPEATS = 16;

  /**
   * A fit whose independent proposals are accepted this often is kept, since a refit to one round's
   * noisy moments could make it worse.
   */
  private static final double GOOD_ACCEPTANCE = 0.55;

  /**
   * In a refit the old fit counts as this many accepted proposals per variable, so that a round
   * with few moves cannot make the covariance singular.
   */
  private static final double FIT_WEIGHT = 4;

  /** Short steps act as a random walk, whose best rate in a few dimensions is near this. */
  private static final double TARGET_ACCEPTANCE = 0.3;

  /**
   * Proposals are repeated until their decorrelations sum to this, which about halves the
   * autocorrelation. More would gain less than the same time spent on other steps.
   */
  private static final double DECORRELATION_PER_STEP = 0.6;

  /**
   * Starts are this much wider than the fit, so that R-hat can reveal chains that have not mixed.
   */
  private static final double OVERDISPERSION = 1.5;

  /** In fitted standard deviations; about the width of a typical slice through a normal density. */
  private static final double SLICE_WIDTH = 3;

  /**
   * The share of proposals that are shortened, small enough to cost little where none is needed.
   */
  private static final double SHORT_STEP_SHARE = 0.1;

  /** Shortens even an independent proposal to a local one, with an autocorrelation over 0.9. */
  private static final double SHORT_STEP_FACTOR = 0.4;

  private final int size;
  private final double sliceShare;
  private final double poorFitSliceShare;
  private final int mostRepeats;
  private final StepSize stepSize = new StepSize(1, 1, TARGET_ACCEPTANCE);
  private final double[] sum;
  private final DMatrixRMaj products;
  private double[] centre;
  private Covariance scale;
  private int repeats = 1;
  private boolean tuning;
  private int proposals;
  private double accepted;

  /**
   * Takes the number of variables, and the share of steps that begin with a slice step even where
   * the fit looks good.
   */
  public CrankNicolsonMetropolis(int size, double sliceShare) {
    this(size, sliceShare, 1, MOST_REPEATS);
  }

  /** Also takes that share where the fit is poor, and the most proposals in one step. */
  public CrankNicolsonMetropolis(
      int size, double sliceShare, double poorFitSliceShare, int mostRepeats) {
    this.poorFitSliceShare = poorFitSliceShare;
    this.mostRepeats = mostRepeats;
    this.size = size;
    this.sliceShare = sliceShare;
    centre = new double[size];
    scale = Covariance.identity(size);
    sum = new double[size];
    products = new DMatrixRMaj(size, size);
  }

  /** Fits the t at the mode nearest to a start, given a guess at the deviations, and returns it. */
  public double[] fit(ToDoubleFunction<double[]> logDensity, double[] start, double deviation) {
    var laplace = new LaplaceFit(logDensity, start, deviation);
    centre = laplace.mode();
    scale = laplace.covariance();
    stepSize.set(1);
    repeats = 1;
    return centre.clone();
  }

  /** Returns a point's distance from the fit's centre, in its standard deviations. */
  public double distanceTo(double[] point) {
    double[] standardised = Dense.times(scale.whitener(), Vectors.difference(point, centre));
    return Math.sqrt(Vectors.dot(standardised, standardised, size));
  }

  /** Centres the t on a point, with guesses at its deviations for warm-up to improve. */
  public void centreOn(double[] point, double... deviations) {
    scale = Covariance.diagonal(Arrays.stream(deviations).map(value -> value * value).toArray());
    centre = point.clone();
  }

  /** Draws a point that is more dispersed than the fit. */
  public double[] drawDispersed(Rng rng) {
    double[] point = centre.clone();
    Vectors.addScaled(OVERDISPERSION, scale.draw(rng), point, size);
    return point;
  }

  /**
   * Takes the tuned number of steps from a point of known log density.
   *
   * @param onAccept runs straight after the evaluation of each proposal that is accepted
   */
  public Move step(
      ToDoubleFunction<double[]> logDensity,
      double[] start,
      double startValue,
      Runnable onAccept,
      Rng rng) {
    double[] offset = start.clone();
    double value = startValue;
    if (rng.uniform() < (repeats > 1 ? poorFitSliceShare : sliceShare)) {
      value = slice(logDensity, offset, startValue, onAccept, rng);
    }
    Vectors.addScaled(-1, centre, offset, size);
    double[] standardised = Dense.times(scale.whitener(), offset);
    double logWeight = value - logReference(standardised);
    int moves = 0;
    for (int repeat = 0; repeat < repeats; repeat++) {
      Workers.stopIfCancelled();
      double[] proposal = propose(standardised, rng);
      double[] point = Dense.times(scale.factor(), proposal);
      Vectors.addScaled(1, centre, point, size);
      double proposedLogWeight = logDensity.applyAsDouble(point) - logReference(proposal);
      double acceptance =
          Double.isFinite(proposedLogWeight)
              ? Math.min(1, Math.exp(proposedLogWeight - logWeight))
              : 0;
      if (rng.uniform() < acceptance) {
        standardised = proposal;
        logWeight = proposedLogWeight;
        onAccept.run();
        moves++;
      }
      learn(standardised, acceptance);
    }
    return new Move(repeats, moves, 0);
  }

  @Override
  public void beginTuning() {
    stepSize.beginTuning();
    tuning = true;
    proposals = 0;
    accepted = 0;
    Arrays.fill(sum, 0);
    products.zero();
  }

  @Override
  public void endTuning() {
    stepSize.endTuning();
    tuning = false;
    if (proposals == 0) {
      return;
    }
    double rate = accepted / proposals;
    // One minus the lag-one autocorrelation that a single proposal achieves.
    double decorrelation = rate * (1 - Math.sqrt(1 - Math.min(1, stepSize.get() * stepSize.get())));
    repeats =
        (int)
            Math.max(1, Math.min(mostRepeats, Math.round(DECORRELATION_PER_STEP / decorrelation)));
    if (decorrelation < GOOD_ACCEPTANCE) {
      refit(accepted / (accepted + FIT_WEIGHT * size));
    }
  }

  @Override
  public void saveTuning(NamedArrays out) {
    out.put("centre", centre.clone());
    out.put("spread", scale.matrix().data.clone());
    out.put("stepSize", stepSize.get());
    out.put("repeats", repeats);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    centre = in.get("centre");
    scale = new Covariance(in.square("spread"));
    stepSize.set(in.scalar("stepSize"));
    repeats = (int) in.scalar("repeats");
  }

  /**
   * Moves one variable of the point, the wider ones more often, and returns the new log density.
   */
  private double slice(
      ToDoubleFunction<double[]> logDensity,
      double[] point,
      double value,
      Runnable onAccept,
      Rng rng) {
    double[] variances = new double[size];
    Arrays.setAll(variances, i -> scale.matrix().get(i, i));
    int chosen = rng.category(variances);
    double start = point[chosen];
    double[] latest = {value};
    DoubleUnaryOperator along =
        x -> {
          point[chosen] = x;
          latest[0] = x == start ? value : logDensity.applyAsDouble(point);
          return latest[0];
        };
    point[chosen] =
        SliceSampler.step(along, start, SLICE_WIDTH * Math.sqrt(variances[chosen]), rng);
    if (point[chosen] == start) {
      return value;
    }
    onAccept.run();
    return latest[0];
  }

  private double[] propose(double[] standardised, Rng rng) {
    // An occasional short step frees a chain from a tail that the t does not cover.
    double step =
        Math.min(1, stepSize.get()) * (rng.uniform() < SHORT_STEP_SHARE ? SHORT_STEP_FACTOR : 1);
    double variance =
        (DEGREES_OF_FREEDOM + Vectors.dot(standardised, standardised, size))
            / rng.chiSquared(DEGREES_OF_FREEDOM + size);
    double[] proposal = rng.normals(size);
    Vectors.scale(step * Math.sqrt(variance), proposal, proposal, size);
    Vectors.addScaled(Math.sqrt(1 - step * step), standardised, proposal, size);
    return proposal;
  }

  private double logReference(double[] standardised) {
    return -0.5
        * (DEGREES_OF_FREEDOM + size)
        * Math.log1p(Vectors.dot(standardised, standardised, size) / DEGREES_OF_FREEDOM);
  }

  private void learn(double[] standardised, double acceptance) {
    stepSize.observe(acceptance);
    if (tuning) {
      proposals++;
      accepted += acceptance;
      Vectors.addScaled(1, standardised, sum, size);
      DMatrixRMaj column = DMatrixRMaj.wrap(size, 1, standardised);
      CommonOps_DDRM.multAddTransB(column, column, products);
    }
  }

  /** Takes the moments of a mixture of the old fit and, with the given share, the round's draws. */
  private void refit(double share) {
    DMatrixRMaj mean = new DMatrixRMaj(sum);
    CommonOps_DDRM.scale(share / proposals, mean);
    DMatrixRMaj moments =
        CommonOps_DDRM.add(
            1 - share, CommonOps_DDRM.identity(size), share / proposals, products, null);
    CommonOps_DDRM.multAddTransB(-1, mean, mean, moments);
    Vectors.addScaled(1, Dense.times(scale.factor(), mean.data), centre, size);
    scale = new Covariance(Dense.sandwich(scale.factor(), moments));
  }
}
