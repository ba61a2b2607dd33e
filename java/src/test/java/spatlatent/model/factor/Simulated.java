package spatlatent.model.factor;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.field.FieldSpec;
import spatlatent.field.Precision;
import spatlatent.math.Covariance;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.model.factor.parameters.IndexPrecision;
import spatlatent.model.factor.steps.FactorPriorDraws;
import spatlatent.testing.Fault;
import spatlatent.testing.FieldSpecs;
import spatlatent.testing.Maps;

/**
 * Parameters drawn from the prior and three indicators drawn from them, with unequal sizes, a
 * covariate of each kind, missing values and an area with none.
 */
public final class Simulated {
  public static final FactorSpec CAR = new FactorSpec(1, FieldSpecs.car("normalised", true), false);
  public static final FactorSpec TWO_FACTORS = new FactorSpec(2, CAR.field(), false);
  public static final FactorSpec PROCESS = new FactorSpec(1, FieldSpecs.process(3, false), false);
  public static final FactorSpec INDEPENDENT = new FactorSpec(1, FieldSpecs.INDEPENDENT, false);
  public static final FactorSpec BYM2 = new FactorSpec(1, FieldSpec.of("bym2"), false);
  public static final FactorSpec TWO_BYM2 = new FactorSpec(2, BYM2.field(), false);
  public static final FactorSpec TWO_LEROUX = new FactorSpec(2, FieldSpec.of("leroux"), false);

  public static final int AREAS = Maps.AREAS;
  public static final int INDICATORS = 3;
  public static final double[] SIZES = {1, 2, 0.5, 3, 1, 1.5, 0.7};
  public static final double[] X = {0.5, -1, 0, 2, 1, -0.5, 0.2};
  public static final double[] Z = {-1, 0.3, 1, 0, -0.6, 0.8, -0.5};

  /** How far a broken twin's prior or data are out. */
  static final double WRONG = 2.5;

  /** Which values are missing. */
  public enum Gaps {
    NONE,
    /** One whole area, so that all indicators are observed in the same ones. */
    AREA,
    PATCHY;

    private boolean leavesOut(int indicator, int area) {
      return (this != NONE && area == 2)
          || (this == PATCHY && indicator < 2 && area == 4 * indicator);
    }
  }

  /** By indicator and then area, as they were drawn. */
  public final double[] outcomes;

  public final NamedArrays arrays;
  public final FactorData data;
  public final FactorState state;
  private final FactorPrior prior;

  /** Takes the prior from its caller, since a CAR's tables are worth sharing between draws. */
  public Simulated(FactorPrior prior, Rng rng) {
    this(prior, Gaps.PATCHY, Fault.NONE, rng);
  }

  /** Under a broken likelihood, the data hold a multiple of the outcomes. */
  public Simulated(FactorPrior prior, Gaps gaps, Fault fault, Rng rng) {
    this.prior = prior;
    int areas = prior.field().areas();
    arrays = arrays(areas / AREAS, 1);
    var source = new FactorPriorDraws(prior, new FactorData(arrays));
    source.draw(rng);
    var truth = (FactorState) source.state();
    outcomes = new double[INDICATORS * areas];
    for (int j = 0; j < INDICATORS; j++) {
      double[] means = truth.means(j);
      for (int area = 0; area < areas; area++) {
        double error = Math.sqrt(truth.variances()[j] / SIZES[area % AREAS]) * rng.normal();
        outcomes[j * areas + area] = gaps.leavesOut(j, area) ? Double.NaN : means[area] + error;
      }
    }
    double multiple = fault == Fault.LIKELIHOOD ? WRONG : 1;
    Vectors.scale(multiple, outcomes, arrays.get("outcomes"), outcomes.length);
    data = new FactorData(arrays);
    state = new FactorState(prior, data);
    state.layout().restore(truth.layout().save(new NamedArrays()));
  }

  public static List<FactorSpec> loneFactors() {
    return List.of(CAR, PROCESS, INDEPENDENT, BYM2);
  }

  public static List<FactorSpec> allKinds() {
    return List.of(CAR, TWO_FACTORS, PROCESS, INDEPENDENT, TWO_BYM2);
  }

  public static FactorPrior prior(FactorSpec spec) {
    return prior(spec, 1, Fault.NONE);
  }

  /** Returns the prior on so many copies of the map, side by side. */
  public static FactorPrior prior(FactorSpec spec, int copies, Fault fault) {
    NamedArrays arrays = arrays(copies, fault == Fault.PRIOR ? WRONG : 1);
    arrays.put("structure.parameterRange", 0.05, 1, spec.equals(PROCESS) ? 1 : 0);
    return FactorPrior.from(spec, arrays);
  }

  /** A factor other than 1 makes the priors deliberately wrong. */
  static NamedArrays arrays(int copies, double factor) {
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
    arrays.put("structure.areas", copies * AREAS);
    arrays.put("structure.edgeFrom", repeated(copies, AREAS, graph.get("edgeFrom")));
    arrays.put("structure.edgeTo", repeated(copies, AREAS, graph.get("edgeTo")));
    arrays.put("structure.edgeWeight", repeated(copies, 0, graph.get("edgeWeight")));
    arrays.put("structure.diagonal", repeated(copies, 0, 1.5, 1.5, 3, 1.5, 3.5, 1, 1));
    arrays.put("structure.siteX", repeated(copies, AREAS, X));
    arrays.put("structure.siteY", repeated(copies, 0, Z));
    arrays.put("sizes", repeated(copies, 0, SIZES));
    arrays.put("outcomes", new double[INDICATORS * copies * AREAS]);
    arrays.put(
        "regressors", Vectors.concatenate(repeated(copies * AREAS, 0, 1), repeated(copies, 0, X)));
    arrays.put("index.regressors", repeated(copies, 0, Z));
    arrays.put("pooledCoefficients", 0.1, 0.2, 1, -1, 2, 0);
    arrays.put("pooledVariances", 1, 2, 0.5);
    return arrays;
  }

  private static double[] repeated(int copies, int step, double... values) {
    return IntStream.range(0, copies * values.length)
        .mapToDouble(i -> values[i % values.length] + step * Math.floorDiv(i, values.length))
        .toArray();
  }

  /** Returns a field's covariance, by dense algebra. */
  public static DMatrixRMaj covariance(Precision precision) {
    double[][] rows =
        Arrays.stream(CommonOps_DDRM.identity(AREAS).get2DData())
            .map(precision::times)
            .toArray(double[][]::new);
    return new Covariance(new DMatrixRMaj(rows)).precision();
  }

  public List<IndexPrecision> precisions() {
    return IndexPrecision.of(prior, state);
  }

  /** Returns the parameters, and how well each level of the model fits the one above it. */
  public double[] statistics() {
    int areas = data.areas();
    DoubleBuffer out = DoubleBuffer.allocate(state.width() + INDICATORS + 2 * prior.factors());
    out.put(state.toArray());
    for (int j = 0; j < INDICATORS; j++) {
      double[] means = state.means(j);
      double squares = 0;
      for (int area = 0; area < areas; area++) {
        double error = outcomes[j * areas + area] - means[area];
        squares += Double.isNaN(error) ? 0 : SIZES[area % AREAS] * error * error;
      }
      out.put(squares / state.variances()[j]);
    }
    for (IndexPrecision precision : precisions()) {
      Factor factor = precision.factor();
      double[] values = state.fieldValues(factor);
      out.put(Vectors.dot(values, precision.times(values), areas));
      out.put(Vectors.dot(factor.loadings(), factor.loadings(), INDICATORS));
    }
    return out.array();
  }
}
