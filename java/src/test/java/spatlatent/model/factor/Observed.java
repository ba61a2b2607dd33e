package spatlatent.model.factor;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.IndexPrecision;
import spatlatent.model.factor.steps.FactorPriorDraws;
import spatlatent.observation.Measurement;
import spatlatent.testing.Fault;

/**
 * Parameters drawn from the prior, true values from them, and observations of those: one indicator
 * with standard errors of which some are 0, a binomial and a Poisson. Counts are small, and some
 * cells are missing.
 */
public final class Observed {
  public static final double[] UNEVEN_GAPS = {1, 2.5};
  public static final double[] ONE_TIME = {};

  /** The last indicator has no data at the first time, so its shift is measured from the second. */
  public static final int[] SHIFTED_INDICATORS = {0, 0, 1, 1, 2};

  public static final int[] SHIFTED_TIMES = {1, 2, 1, 2, 2};

  public final FactorData data;
  public final FactorState state;
  public final double[][] trueValues = new double[Simulated.INDICATORS][];

  private final FactorPrior prior;
  private final List<Measurement> measurements;

  public Observed(FactorPrior prior, double[] gaps, Rng rng) {
    this(prior, prior, gaps, Fault.NONE, rng);
  }

  /**
   * The state is drawn from one prior, and its shifts then take the other's. Under a broken
   * likelihood, the data hold multiples of the errors, totals and exposures.
   */
  public Observed(FactorPrior prior, FactorPrior assumed, double[] gaps, Fault fault, Rng rng) {
    this.prior = prior;
    NamedArrays arrays = arrays(gaps, 1);
    var blank = new FactorData(arrays);
    var source = new FactorPriorDraws(prior, blank);
    source.draw(rng);
    var truth = (FactorState) source.state();
    int cells = blank.cells();
    for (int j = 0; j < trueValues.length; j++) {
      trueValues[j] = truth.errorPrecision(j).colour(rng.normals(cells));
      Vectors.addScaled(1, truth.means(j), trueValues[j], cells);
      for (int cell = 0; cell < cells; cell++) {
        double drawn = blank.measurements().get(j).draw(cell, trueValues[j][cell], rng);
        double scale = arrays.get("scales")[j * cells + cell];
        boolean startsLate = gaps.length > 0 && j == 2;
        boolean missing =
            startsLate ? cell < Simulated.AREAS : cell == 2 || cell == 3 * j + 1 || cell == 12;
        arrays.get("observed")[j * cells + cell] = missing ? Double.NaN : drawn;
        arrays.get("outcomes")[j * cells + cell] =
            j == 0 ? drawn : Math.log((drawn + 0.5) / (j == 1 ? scale - drawn + 0.5 : scale));
      }
    }
    measurements = Measurement.from(arrays, cells);
    double[] scales = arrays.get("scales");
    Vectors.scale(fault == Fault.LIKELIHOOD ? 4 : 1, scales, scales, scales.length);
    data = new FactorData(arrays);
    state = new FactorState(assumed, data);
    state.layout().restore(truth.layout().save(new NamedArrays()));
    IntStream.range(0, trueValues.length).forEach(j -> data.setValues(j, trueValues[j]));
  }

  public static FactorPrior prior(FactorSpec spec, double[] gaps, Fault fault) {
    return FactorPrior.from(spec, arrays(gaps, fault == Fault.PRIOR ? Simulated.WRONG : 1));
  }

  /** Returns the parameters, and how well each level of the model fits the one above it. */
  public double[] statistics(double[][] values) {
    DoubleStream.Builder out = DoubleStream.builder();
    Arrays.stream(state.toArray()).forEach(out);
    for (int j = 0; j < values.length; j++) {
      double[] errors = Vectors.difference(values[j], state.means(j));
      out.add(Vectors.dot(errors, state.errorPrecision(j).times(errors), errors.length));
      var likelihood = measurements.get(j).expand(values[j]);
      out.add(Vectors.sum(likelihood.values(), 0, errors.length)).add(errors[2]).add(values[j][5]);
      out.add(Vectors.dot(likelihood.slopes(), errors, errors.length));
    }
    Arrays.stream(state.shifts().values())
        .forEach(shift -> out.add(Math.abs(shift) / state.shifts().scale()));
    for (IndexPrecision precision : IndexPrecision.of(prior, state)) {
      double[] field = state.fieldValues(precision.factor());
      double[] first = Arrays.copyOf(field, Simulated.AREAS);
      double[] loadings = precision.factor().loadings();
      out.add(Vectors.dot(first, precision.overMap().times(first), first.length));
      out.add(Vectors.dot(field, precision.overTime().times(field), field.length));
      out.add(Vectors.dot(field, precision.times(field), field.length));
      out.add(Vectors.dot(loadings, loadings, loadings.length));
    }
    return out.build().toArray();
  }

  private static NamedArrays arrays(double[] gaps, double factor) {
    NamedArrays arrays = Simulated.arrays(1, factor);
    int cells = Simulated.AREAS * (gaps.length + 1);
    arrays.put("structure.parameterRange", 0.05, 1, 0);
    arrays.put("loadingVariances", factor, 0.5 * factor, 0.2 * factor);
    arrays.put("sizes", fill(cells, cell -> 1));
    arrays.put("regressors", fill(2 * cells, i -> i < cells ? 1 : Math.cos(i)));
    arrays.put("index.regressors", fill(cells, Math::sin));
    arrays.put("outcomes", new double[3 * cells]);
    arrays.put("observed", new double[3 * cells]);
    arrays.put("families", 0, 1, 2);
    arrays.put(
        "scales",
        fill(3 * cells, i -> i < cells ? i % 4 : (1 + i % 5) / (i < 2 * cells ? 1.0 : 20)));
    if (gaps.length > 0) {
      arrays.put("timeGaps", gaps);
      arrays.put("rho.parameterRange", 0, 1, 0);
      arrays.put("kappa.parameterRange", 0, 1, 0);
      arrays.put("index.coefficientMean", 0, 0, 0);
      arrays.put("index.coefficientPrecision", CommonOps_DDRM.diag(2 * factor, 3, 4 * factor).data);
      arrays.put("shift.indicators", Arrays.stream(SHIFTED_INDICATORS).asDoubleStream().toArray());
      arrays.put("shift.times", Arrays.stream(SHIFTED_TIMES).asDoubleStream().toArray());
      arrays.put("shift.units", 1, 1, 2, 2, 0.5);
      // With Cauchy tails, some of the counts would overflow.
      arrays.put("shift.df", 4);
      arrays.put("shift.shape", 3);
      arrays.put("shift.rate", 8 * factor);
    }
    return arrays;
  }

  private static double[] fill(int count, IntToDoubleFunction value) {
    return IntStream.range(0, count).mapToDouble(value).toArray();
  }
}
