package spatlatent.model.partition.steps;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import spatlatent.field.Field;
import spatlatent.field.FieldSolver;
import spatlatent.field.Precision;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.NumericalException;
import spatlatent.math.PartialNormal;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.parameters.ErrorCovariance;
import spatlatent.model.partition.parameters.GlobalProcess;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.parameters.ProcessParameters;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * One latent process of a global field, with its values integrated out. Its variance, its decay and
 * the errors' variance along its loadings then move together, in {@link ProcessCoordinates}. Every
 * such step comes between {@link #integrateOut} and {@link #drawValues}, and shares their factor.
 */
public final class CollapsedProcess {
  private final PartitionState state;
  private final PartitionData data;
  private final GlobalProcess process;
  private final int index;
  private final ProcessCoordinates coordinates;

  /** Each row's errors plus its part of this process. */
  private final double[][] residuals;

  private final double[] weights;
  private double[] loadings = new double[0];
  private Solution accepted;
  private Solution proposed;
  private Precision sparePrecision;
  private double logDensity;
  private double proposedLogDensity;

  /** The conditional distribution of the process over its deviation, under some parameters. */
  private static final class Solution {
    private final FieldSolver solver;
    private final double[] whitenedMean;
    private ProcessParameters parameters = new ProcessParameters(1, 1);
    private ErrorCovariance[] errors = new ErrorCovariance[0];

    Solution(Field field) {
      solver = new FieldSolver(field);
      whitenedMean = new double[solver.size()];
    }
  }

  public CollapsedProcess(PartitionState state, GlobalProcess process, int index) {
    Field field = state.prior.process().field();
    coordinates = ProcessCoordinates.of(state);
    this.state = state;
    this.process = process;
    this.index = index;
    data = state.data;
    residuals = new double[data.rows()][data.outcomes];
    weights = new double[field.areas()];
    accepted = new Solution(field);
    proposed = new Solution(field);
    sparePrecision = new Precision(field);
  }

  ProcessCoordinates coordinates() {
    return coordinates;
  }

  /** Takes up the state, and factorises the process's conditional precision. */
  public void integrateOut() {
    takeUpState();
    logDensity = logPrior(point(), accepted) + solve(accepted, process.precision(index));
  }

  /** Returns the log density at the state's {@link #point}. */
  double logDensity() {
    return logDensity;
  }

  public void drawValues(Rng rng) {
    double deviation = Math.sqrt(accepted.parameters.variance());
    double[] whitened = new double[accepted.solver.size()];
    Arrays.setAll(whitened, i -> deviation * (accepted.whitenedMean[i] + rng.normal()));
    accepted.solver.backward(whitened, process.latent(index));
    process.updateField();
  }

  /**
   * Takes a {@link CollapsedLoadingStep}, after which only the values may be drawn. The factor
   * stays as it is, and only the mean must be found again.
   */
  public void updateLoading(Rng rng) {
    int other = process.otherThan(index, rng);
    new CollapsedLoadingStep(state, process, index, other, residuals, accepted.solver).update(rng);
    takeUpState();
    addRows(accepted);
    accepted.solver.forward(accepted.whitenedMean, accepted.whitenedMean);
  }

  private void takeUpState() {
    loadings = state.coregionalisation.loadingsOn(index);
    double[] latent = process.latent(index);
    for (int row = 0; row < residuals.length; row++) {
      state.errorsOf(row, residuals[row]);
      Vectors.addScaled(latent[data.siteOf[row]], loadings, residuals[row], data.outcomes);
    }
    accepted.parameters = process.parameters(index);
    accepted.errors = errorsTimes(1);
  }

  /**
   * Returns the approximate log density of a point. Each row gives its generalised least-squares
   * estimate of the process, which is the same for every nugget.
   */
  ToDoubleFunction<double[]> surrogate(WaveletLikelihood wavelets) {
    Covariance errors = state.errors.get(0).covariance();
    double nugget = nugget(errors);
    double[] contrast = Dense.times(errors.precision(), loadings);
    double[] estimates = new double[residuals.length];
    Arrays.setAll(estimates, row -> nugget * Vectors.dot(contrast, residuals[row], data.outcomes));
    double[] squares = wavelets.squares(estimates);
    return point -> {
      double variance = coordinates.parameters(point).variance();
      double moved = Math.exp(coordinates.logNugget(point));
      try {
        double value =
            logPriorOfProcess(point, variance)
                + logPriorOfErrors(errors.plusOuter(moved - nugget, loadings), moved)
                + wavelets.logLikelihood(squares, variance, coordinates.decayLogit(point), moved);
        return Double.isFinite(value) ? value : Double.NEGATIVE_INFINITY;
      } catch (NumericalException singular) {
        return Double.NEGATIVE_INFINITY;
      }
    };
  }

  double[] point() {
    loadings = state.coregionalisation.loadingsOn(index);
    return coordinates.pointOf(process.parameters(index), logNugget());
  }

  /**
   * Returns the errors' log variance along the loadings, averaged over the distinct covariances.
   */
  private double logNugget() {
    return Arrays.stream(state.errors.owners())
        .mapToDouble(owner -> Math.log(nugget(state.errors.get(owner).covariance())))
        .average()
        .orElseThrow();
  }

  private double nugget(Covariance errors) {
    return errors.varianceAlong(loadings);
  }

  /** Returns each owner's errors, with their variance along the loadings multiplied. */
  private ErrorCovariance[] errorsTimes(double factor) {
    ErrorCovariance[] scaled = new ErrorCovariance[state.partition.capacity()];
    for (int owner : state.errors.owners()) {
      Covariance current = state.errors.get(owner).covariance();
      scaled[owner] =
          new ErrorCovariance(current.plusOuter((factor - 1) * nugget(current), loadings), data);
    }
    return scaled;
  }

  /** Returns the log density at a point, which becomes the proposal. */
  double evaluate(double[] point) {
    try {
      proposed.parameters = coordinates.parameters(point);
      proposed.errors = errorsTimes(Math.exp(coordinates.logNugget(point) - logNugget()));
      double logPrior = logPrior(point, proposed);
      if (!Double.isFinite(logPrior)) {
        return Double.NEGATIVE_INFINITY;
      }
      proposedLogDensity =
          logPrior + solve(proposed, sparePrecision.atValue(proposed.parameters.decay()));
      return proposedLogDensity;
    } catch (NumericalException singular) {
      return Double.NEGATIVE_INFINITY;
    }
  }

  /** Moves the state to the proposal. */
  void accept() {
    logDensity = proposedLogDensity;
    Solution spare = accepted;
    accepted = proposed;
    proposed = spare;
    sparePrecision = process.replace(index, accepted.parameters, sparePrecision);
    for (int owner : state.errors.owners()) {
      state.errors.set(owner, accepted.errors[owner]);
    }
  }

  private double logPrior(double[] point, Solution solution) {
    double sum = logPriorOfProcess(point, solution.parameters.variance());
    for (int owner : state.errors.owners()) {
      Covariance errors = solution.errors[owner].covariance();
      sum += logPriorOfErrors(errors, nugget(errors));
    }
    return sum;
  }

  private double logPriorOfProcess(double[] point, double variance) {
    double decayLogit = coordinates.decayLogit(point);
    return state.prior.process().logDensity(index, Math.log(variance), decayLogit);
  }

  private double logPriorOfErrors(Covariance errors, double nugget) {
    return state.prior.errors().logDensity(errors) + Math.log(nugget);
  }

  /** Completes a solution, and returns the log likelihood with the process integrated out. */
  private double solve(Solution solution, Precision precision) {
    Workers.stopIfCancelled();
    double sum = addRows(solution);
    double[] linear = solution.whitenedMean;
    solution.solver.factor(precision, weights);
    solution.solver.forward(linear, linear);
    double fit = Vectors.dot(linear, linear, linear.length);
    return sum + 0.5 * (fit + precision.logDeterminant() - solution.solver.logDeterminant());
  }

  /**
   * Sets the weights and the mean before whitening; returns the log likelihood of a process of 0.
   */
  private double addRows(Solution solution) {
    Work.add(15.0 * data.rows() * data.outcomes);
    double variance = solution.parameters.variance();
    double deviation = Math.sqrt(variance);
    double[] linear = solution.whitenedMean;
    Arrays.fill(weights, 0);
    Arrays.fill(linear, 0);
    double sum = 0;
    for (int row = 0; row < residuals.length; row++) {
      int site = data.siteOf[row];
      PartialNormal distribution =
          solution.errors[state.errors.owner(state.partition.label(site))].distributionOf(row);
      weights[site] += variance * distribution.innerProduct(loadings, loadings);
      linear[site] += deviation * distribution.innerProduct(loadings, residuals[row]);
      sum += distribution.logDensity(residuals[row]);
    }
    return sum;
  }
}
