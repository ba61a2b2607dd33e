package spatlatent.model.factor.steps;

import java.util.OptionalDouble;
import java.util.function.BiConsumer;
import spatlatent.field.ParameterRange;
import spatlatent.math.NamedArrays;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.StepSize;
import spatlatent.mcmc.Tunable;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.likelihood.CollapsedLikelihood;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.model.factor.parameters.IndexPrecision;
import spatlatent.threads.Workers;

/**
 * Moves one factor's spatial parameter on the {@link CollapsedLikelihood}, straight after a {@link
 * #redraw}. The loadings grow so as to keep their product with the field's typical innovation.
 *
 * <p>As a rescaled field nears its limit the likelihood levels off, while the loadings grow and
 * gain prior mass. The logit can therefore have a second mode there, beyond a deep valley, and
 * factors can trade modes. So a {@link DependenceProposal} allows for both. Local proposals avoid
 * short distances, as do the Bactrian kernels of Yang and Rodriguez (2013), "Searching for
 * efficient Markov chain Monte Carlo proposal kernels", Proceedings of the National Academy of
 * Sciences 110; and jumps cross the valley.
 */
final class DependenceStep implements CollapsedStep {
  /** The strong dependences between which a jump is proposed. */
  static final double NEAREST_JUMP = 3;

  static final double FURTHEST_JUMP = 15;

  /** Warm-up always tries a jump. Afterwards this share may, as each costs a factorisation. */
  static final double JUMP_SHARE = 0.3;

  /**
   * Once there is a {@link DependenceProposal}, this share of steps is local, in case it fits ill.
   */
  private static final double LOCAL_SHARE = 0.3;

  /** The best rate for a Bactrian kernel on a normal density. */
  private static final double TARGET_ACCEPTANCE = 0.3;

  /** A local distance varies by up to this share of the step size. */
  private static final double JITTER = 0.5;

  /** Over the root of the number of areas, the first step size. */
  private static final double FIRST_STEP = 30;

  private final FactorPrior prior;
  private final FactorState state;
  private final Factor factor;
  private final CollapsedLikelihood likelihood;
  private final IndexPrecision precision;
  private final StepSize stepSize;
  private final DependenceProposal proposal;
  private boolean tuning;
  private double logDensity;
  private double logScale;

  /** The probability with which the last proposal was accepted. */
  private double acceptance;

  DependenceStep(
      FactorPrior prior,
      FactorData data,
      FactorState state,
      IndexPrecision precision,
      CollapsedLikelihood likelihood) {
    this.prior = prior;
    this.state = state;
    factor = precision.factor();
    this.likelihood = likelihood;
    this.precision = precision;
    proposal = new DependenceProposal(prior, state, factor);
    stepSize =
        new StepSize(
            FIRST_STEP / Math.sqrt(data.areas()), ParameterRange.FURTHEST, TARGET_ACCEPTANCE);
  }

  /** Returns the sign of the smoothest logits: a decay is smoothest at its lower end. */
  static int smoothSide(FactorPrior prior) {
    return prior.field().range().logarithmic() ? -1 : 1;
  }

  @Override
  public double logDensity() {
    likelihood.select(factor);
    logScale = precision.overMap().logScale();
    logDensity = evaluate(factor.loadings(), factor.logit()[0]);
    return logDensity;
  }

  @Override
  public void redraw(Rng rng) {
    logDensity();
    likelihood.draw(factor, rng);
  }

  @Override
  public Move step(Rng rng) {
    if (tuning) {
      Move moves = stepLocally(rng).plus(jump(rng));
      proposal.observe();
      return moves;
    }
    if (!proposal.isLearned()) {
      return stepLocally(rng).plus(rng.uniform() < JUMP_SHARE ? jump(rng) : Move.NONE);
    }
    if (rng.uniform() < LOCAL_SHARE) {
      return stepLocally(rng);
    }
    double logit = proposal.draw(rng);
    return propose(logit, proposal.logDensity(factor.logit()[0]) - proposal.logDensity(logit), rng);
  }

  private Move stepLocally(Rng rng) {
    double distance = stepSize.get() * rng.uniform(1 - JITTER, 1 + JITTER);
    Move move = propose(factor.logit()[0] + Math.copySign(distance, rng.normal()), 0, rng);
    stepSize.observe(acceptance);
    return move;
  }

  /** Proposes any strong dependence, from a state that has one. */
  Move jump(Rng rng) {
    OptionalDouble target = jumpFrom(factor.logit()[0], prior, rng);
    return target.isPresent() ? propose(target.getAsDouble(), 0, rng) : Move.NONE;
  }

  /** Draws where to jump to, if the dependence is strong. */
  static OptionalDouble jumpFrom(double logit, FactorPrior prior, Rng rng) {
    return isStrong(smoothSide(prior) * logit)
        ? OptionalDouble.of(smoothSide(prior) * rng.uniform(NEAREST_JUMP, FURTHEST_JUMP))
        : OptionalDouble.empty();
  }

  /** Takes a logit, counted towards the smooth side. */
  static boolean isStrong(double dependence) {
    return dependence >= NEAREST_JUMP && dependence < FURTHEST_JUMP;
  }

  /**
   * Accepts or refuses a proposal.
   *
   * @param logHastings the log of the proposal's density back over its density there
   */
  private Move propose(double logit, double logHastings, Rng rng) {
    acceptance = 0;
    if (Math.abs(logit) > ParameterRange.FURTHEST) {
      return Move.REJECTED;
    }
    double[] loadings = new double[prior.indicators()];
    double reached;
    try {
      double growth = Math.exp(precision.overMapAt(logit).logScale() - logScale);
      Vectors.scale(growth, factor.loadings(), loadings, loadings.length);
      reached = evaluate(loadings, logit);
    } catch (NumericalException extreme) {
      return Move.REJECTED;
    }
    acceptance =
        Double.isFinite(reached) ? Math.min(1, Math.exp(reached - logDensity + logHastings)) : 0;
    if (rng.uniform() < acceptance) {
      System.arraycopy(loadings, 0, factor.loadings(), 0, loadings.length);
      factor.logit()[0] = logit;
      logScale = precision.overMapAt(logit).logScale();
      logDensity = reached;
      likelihood.draw(factor, rng);
      return Move.ACCEPTED;
    }
    return Move.REJECTED;
  }

  private double evaluate(double[] loadings, double logit) {
    Workers.stopIfCancelled();
    return likelihood.evaluate(loadings, state.variances(), precision.overMapAt(logit))
        + prior.logDensity(loadings, state.variances())
        + ParameterRange.logPrior(logit)
        + loadings.length * precision.overMapAt(logit).logScale();
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("proposal", proposal);
  }

  @Override
  public void beginTuning() {
    tuning = true;
    stepSize.beginTuning();
    CollapsedStep.super.beginTuning();
  }

  @Override
  public void endTuning() {
    tuning = false;
    stepSize.endTuning();
    CollapsedStep.super.endTuning();
  }

  @Override
  public void saveTuning(NamedArrays out) {
    stepSize.saveTuning(out);
    CollapsedStep.super.saveTuning(out);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    stepSize.restoreTuning(in);
    CollapsedStep.super.restoreTuning(in);
  }
}
