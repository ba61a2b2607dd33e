package spatlatent.latent;

import java.util.Arrays;
import java.util.function.BiConsumer;
import spatlatent.latent.FieldLikelihood.FieldBlock;
import spatlatent.math.Covariance;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Hamiltonian;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.Tunable;
import spatlatent.threads.Work;

/**
 * Moves a model's global parameters and all its field values at once, by Hamiltonian Monte Carlo,
 * given the fields' covariances and dependences. Coefficients, fields and overlapping components
 * are strongly correlated in the posterior, so Gibbs steps that take them in turn crawl. The
 * metric, a {@link SparseMetric}, is learned in warm-up.
 */
public final class JointStep implements Kernel {
  /** Measuring the information costs several steps, so warm-up does it once in this many. */
  private static final int USUAL_OBSERVATION_INTERVAL = 12;

  private final FieldLikelihood likelihood;
  private final JointCoordinates variables;

  private final MetricTuner tuner;
  private final Hamiltonian hamiltonian;

  private final int observationInterval;
  private boolean tuning;
  private int tuningSteps;

  public JointStep(FieldLikelihood likelihood) {
    this(likelihood, USUAL_OBSERVATION_INTERVAL);
  }

  /**
   * Makes a step for a posterior that is far from normal.
   *
   * @param observationInterval steps between the states that the metric averages, each of which
   *     costs as much as several steps
   */
  public JointStep(FieldLikelihood likelihood, int observationInterval) {
    this.observationInterval = observationInterval;
    this.likelihood = likelihood;
    variables = new JointCoordinates(likelihood);
    tuner = new MetricTuner(likelihood);
    hamiltonian = new Hamiltonian(tuner.size(), variables.fieldValues(), variables.size());
  }

  /** Runs one trajectory. */
  @Override
  public Move step(Rng rng) {
    if (variables.size() == 0) {
      return Move.NONE;
    }
    SparseMetric metric = tuner.metric();
    double[] point = Arrays.copyOf(variables.read(), metric.size());
    Move move = hamiltonian.step(this::evaluate, metric, point, rng);
    variables.moveTo(point);
    if (tuning && ++tuningSteps % observationInterval == 0) {
      tuner.observe();
    }
    return move;
  }

  /**
   * Returns the log posterior density plus the log volume of the metric, which estimates the mass
   * of the current mode as in Laplace's method. The likelihood alone would favour modes in which
   * the fields overfit.
   */
  public double logMass() {
    double sum = tuner.logVolume();
    sum += evaluate(variables.read(), new double[variables.size()], true);
    for (FieldBlock block : likelihood.fields()) {
      FieldPrior prior = block.field().prior();
      Covariance covariance = block.field().covariance();
      sum +=
          prior.covariance().logScaleFreeDensity(covariance)
              - 0.5 * prior.structure().rank() * covariance.logDeterminant();
      sum += 0.5 * prior.dimension() * block.field().precision().logDeterminant();
    }
    return sum;
  }

  /** Adopts the metric learned in the last round, and tunes the step size to it. */
  @Override
  public void beginTuning() {
    tuner.adopt();
    hamiltonian.beginTuning();
    tuning = true;
    tuningSteps = 0;
  }

  @Override
  public void endTuning() {
    hamiltonian.endTuning();
    tuning = false;
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("hamiltonian", hamiltonian);
  }

  /** Discards the metric, after the state has jumped or its labels have changed. */
  @Override
  public void refresh() {
    tuner.forget();
  }

  @Override
  public void saveTuning(NamedArrays out) {
    tuner.save(out);
    hamiltonian.saveTuning(out);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    tuner.restore(in);
    hamiltonian.restoreTuning(in);
  }

  private double evaluate(double[] at, double[] gradient, boolean valueWanted) {
    Work.add(2000);
    variables.moveTo(at);
    likelihood.clearGradients();
    double logDensity = likelihood.logDensity(valueWanted);
    for (FieldBlock block : likelihood.fields()) {
      logDensity += block.field().logDensity(block.gradient());
    }
    variables.copyGradient(gradient);
    return logDensity;
  }
}
