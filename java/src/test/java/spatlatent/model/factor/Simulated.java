package spatlatent.model.factor;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.model.factor.steps.FactorPriorDraws;
import spatlatent.testing.FieldSpecs;
import spatlatent.testing.Maps;

/**
 * Parameters drawn from the prior and three indicators drawn from them, with unequal sizes, a
 * covariate of each kind, missing values and an area with none.
 */
final class Simulated {
  static final FactorSpec CAR = new FactorSpec(1, FieldSpecs.car("normalised", true), false);
  static final FactorSpec TWO_FACTORS = new FactorSpec(2, CAR.field(), false);
  static final FactorSpec PROCESS = new FactorSpec(1, FieldSpecs.process(3, false), false);
  static final FactorSpec INDEPENDENT = new FactorSpec(1, FieldSpecs.INDEPENDENT, false);

  static final int AREAS = Maps.AREAS;
  static final int INDICATORS = 3;
  static final double[] SIZES = {1, 2, 0.5, 3, 1, 1.5, 0.7};
  static final double[] X = {0.5, -1, 0, 2, 1, -0.5, 0.2};
  static final double[] Z = {-1, 0.3, 1, 0, -0.6, 0.8, -0.5};
  private static final int[] MISSING = {2, AREAS + 2, 2 * AREAS + 2, 0, AREAS + 4};

  /** Leaves out one whole area, so that all indicators are observed in the same ones. */
  static final int[] MISSING_AREA = {2, AREAS + 2, 2 * AREAS + 2};

  final NamedArrays arrays = arrays(1);
  final double[] outcomes = arrays.get("outcomes");
  final FactorData data;
  final FactorState state;

  /** Takes the prior from its caller, since a CAR's tables are worth sharing between draws. */
  Simulated(FactorPrior prior, Rng rng) {
    this(prior, MISSING, rng);
  }

  Simulated(FactorPrior prior, int[] missing, Rng rng) {
    var blank = new FactorData(arrays);
    var truth = new FactorState(prior, blank);
    var source = new FactorPriorDraws(prior, blank);
    source.draw(rng);
    NamedArrays saved = source.state().layout().save(new NamedArrays());
    truth.layout().restore(saved);
    Arrays.setAll(outcomes, i -> mean(truth, i) + Math.sqrt(variance(truth, i)) * rng.normal());
    Arrays.stream(missing).forEach(i -> outcomes[i] = Double.NaN);
    data = new FactorData(arrays);
    state = new FactorState(prior, data);
    state.layout().restore(saved);
  }

  /** A factor other than 1 makes the priors deliberately wrong. */
  static FactorPrior prior(FactorSpec spec, double factor) {
    NamedArrays arrays = arrays(factor);
    arrays.put("structure.parameterRange", 0.05, 1, spec.equals(PROCESS) ? 1 : 0);
    return FactorPrior.from(spec, arrays);
  }

  static NamedArrays arrays(double factor) {
    var arrays = new NamedArrays();
    for (int j = 0; j < INDICATORS; j++) {
      arrays.put("outcome" + j + ".coefficientMean", j * factor, -0.5);
      arrays.put("outcome" + j + ".coefficientPrecision", 2, 0.5, 0.5, 3 * factor);
    }
    arrays.put("loadingVariances", factor, 2 * factor, 0.5 * factor);
    arrays.put("errorShape", 4);
    arrays.put("errorRates", 2 * factor, factor, 3 * factor);
    arrays.put("index.coefficientMean", 0);
    arrays.put("index.coefficientPrecision", 2 * factor);
    NamedArrays graph = Maps.awkwardArrays();
    graph.names().forEach(name -> arrays.put("structure." + name, graph.get(name)));
    arrays.put("structure.diagonal", 1.5, 1.5, 3, 1.5, 3.5, 1, 1);
    arrays.put("structure.siteX", X);
    arrays.put("structure.siteY", Z);
    arrays.put("sizes", SIZES);
    arrays.put("outcomes", new double[INDICATORS * AREAS]);
    arrays.put(
        "regressors",
        DoubleBuffer.allocate(2 * AREAS).put(new double[] {1, 1, 1, 1, 1, 1, 1}).put(X).array());
    arrays.put("index.regressors", Z);
    arrays.put("pooledCoefficients", 0.1, 0.2, 1, -1, 2, 0);
    arrays.put("pooledVariances", 1, 2, 0.5);
    return arrays;
  }

  /** Returns the mean of one value, counted by indicator and then area. */
  static double mean(FactorState state, int value) {
    int j = value / AREAS;
    double mean = state.coefficients(j)[0] + state.coefficients(j)[1] * X[value % AREAS];
    for (Factor factor : state.factors()) {
      mean += factor.loadings()[j] * factor.index()[value % AREAS];
    }
    return mean;
  }

  static double variance(FactorState state, int value) {
    return state.variances()[value / AREAS] / SIZES[value % AREAS];
  }

  double[] toArray() {
    return state.toArray();
  }
}
