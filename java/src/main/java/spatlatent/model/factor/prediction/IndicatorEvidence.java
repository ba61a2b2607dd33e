package spatlatent.model.factor.prediction;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Dense;
import spatlatent.math.Expansion;
import spatlatent.math.GaussHermite;
import spatlatent.math.Softmax;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.observation.Measurement;
import spatlatent.observation.Moments;
import spatlatent.threads.Workers;

/**
 * What each area's indicators say of its indices under the current draw, as a normal likelihood.
 * That is exact for plain indicators and known errors. A count is replaced, once, by the normal
 * observation that gives its true value the same posterior mean and variance: Minka (2001),
 * "Expectation propagation for approximate Bayesian inference", Uncertainty in Artificial
 * Intelligence 17.
 */
final class IndicatorEvidence {
  /** The observations inform one another little, so these settle within a few rounds. */
  private static final int ROUNDS = 4;

  private static final int MOST_NEWTON_STEPS = 50;

  /** A count that says nothing still gets a finite variance. */
  private static final double LEAST_PRECISION = 1e-8;

  /** By factor and cell. */
  final double[][] linear;

  /** By two factors and cell. */
  final double[][][] precision;

  private final FactorData data;
  private final FactorState state;

  // By indicator and cell. A missing value has an infinite variance.
  private final double[][] values;
  private final double[][] variances;

  /** Takes a state that stands at a typical draw. */
  IndicatorEvidence(FactorData data, FactorState state, double[] spreads) {
    this.data = data;
    this.state = state;
    linear = new double[spreads.length][data.cells()];
    precision = new double[spreads.length][spreads.length][data.cells()];
    values = data.measurements().stream().map(Measurement::estimates).toArray(double[][]::new);
    variances =
        data.measurements().stream().map(IndicatorEvidence::ownVariances).toArray(double[][]::new);
    for (int step = 0; step < ROUNDS * values.length; step++) {
      if (!data.measurements().get(step % values.length).isNormal()) {
        match(step % values.length, spreads);
      }
    }
  }

  private static double[] ownVariances(Measurement measurement) {
    double[] curvatures = measurement.expand(measurement.estimates()).curvatures();
    return Arrays.stream(curvatures).map(curvature -> 1 / curvature).toArray();
  }

  /** Sets the likelihood of the indices' departures from those in the state. */
  void update() {
    Arrays.stream(linear).forEach(own -> Arrays.fill(own, 0));
    Arrays.stream(precision).flatMap(Arrays::stream).forEach(own -> Arrays.fill(own, 0));
    IntStream.range(0, values.length).forEach(this::add);
  }

  private void add(int indicator) {
    double[] gaps = Vectors.difference(values[indicator], state.means(indicator));
    double[] weights = new double[gaps.length];
    Arrays.setAll(
        weights, cell -> 1 / (errorVariance(indicator, cell) + variances[indicator][cell]));
    double[] loadings = loadings(indicator);
    for (int f = 0; f < loadings.length; f++) {
      Vectors.addProduct(loadings[f], weights, gaps, linear[f], gaps.length);
      for (int g = 0; g < loadings.length; g++) {
        Vectors.addScaled(loadings[f] * loadings[g], weights, precision[f][g], gaps.length);
      }
    }
  }

  private double errorVariance(int indicator, int cell) {
    return state.variances()[indicator] / (data.roots()[cell] * data.roots()[cell]);
  }

  private double[] loadings(int indicator) {
    return state.factors().stream().mapToDouble(own -> own.loadings()[indicator]).toArray();
  }

  /** Fits one count's normal observations, given what the other indicators predict of it. */
  private void match(int indicator, double[] spreads) {
    Arrays.fill(variances[indicator], Double.POSITIVE_INFINITY);
    update();
    double[] means = state.means(indicator);
    double[] loadings = loadings(indicator);
    for (int cell :
        IntStream.range(0, means.length)
            .filter(data.measurements().get(indicator)::isObserved)
            .toArray()) {
      Workers.stopIfCancelled();
      DMatrixRMaj known = new DMatrixRMaj(spreads.length, spreads.length);
      for (int f = 0; f < spreads.length; f++) {
        for (int g = 0; g < spreads.length; g++) {
          known.set(f, g, precision[f][g][cell] + (f == g ? Math.pow(spreads[f], -2) : 0));
        }
      }
      double[] gain = Dense.times(Dense.inverse(known), loadings);
      double mean =
          means[cell]
              + IntStream.range(0, gain.length).mapToDouble(f -> gain[f] * linear[f][cell]).sum();
      double variance = errorVariance(indicator, cell) + Vectors.dot(gain, loadings, gain.length);
      Moments posterior = posterior(data.measurements().get(indicator), cell, mean, variance);
      double added = Math.max(LEAST_PRECISION, 1 / posterior.variance() - 1 / variance);
      variances[indicator][cell] = 1 / added;
      values[indicator][cell] = posterior.mean() + (posterior.mean() - mean) / (variance * added);
    }
  }

  /** Returns a true value's moments under a normal prior, by quadrature about its mode. */
  private static Moments posterior(Measurement count, int cell, double mean, double variance) {
    var expansion = new Expansion();
    double mode = count.estimate(cell);
    double step = 1;
    for (int i = 0; i < MOST_NEWTON_STEPS && Math.abs(step) > 1e-6; i++) {
      count.expand(cell, mode, expansion);
      step = (expansion.slope - (mode - mean) / variance) / (expansion.curvature + 1 / variance);
      // Newton's method overshoots on an exponential.
      mode += Math.max(-1, Math.min(1, step));
    }
    double deviation = 1 / Math.sqrt(expansion.curvature + 1 / variance);
    double[] weights = new double[GaussHermite.SIZE];
    for (int node = 0; node < weights.length; node++) {
      double z = GaussHermite.node(node);
      count.expand(cell, mode + deviation * z, expansion);
      weights[node] =
          expansion.value
              + 0.5 * (z * z - Math.pow(mode + deviation * z - mean, 2) / variance)
              + Math.log(GaussHermite.weight(node));
    }
    double total = Softmax.exponentiate(weights, 0, weights.length);
    double[] nodes = GaussHermite.ofSize(weights.length).nodes();
    double first = Vectors.dot(weights, nodes, nodes.length) / total;
    Vectors.multiply(weights, nodes, weights, nodes.length);
    double second = Vectors.dot(weights, nodes, nodes.length) / total;
    return new Moments(mode + deviation * first, deviation * deviation * (second - first * first));
  }
}
