package spatlatent.model.factor.parameters;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import spatlatent.field.Field;
import spatlatent.field.ParameterRange;
import spatlatent.layout.Axes;
import spatlatent.layout.ModelState;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;
import spatlatent.layout.Values;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.indicators.SerialPrecision;
import spatlatent.model.factor.indicators.TrueValues;
import spatlatent.observation.Measurement;
import spatlatent.threads.Work;

/** The parameters of the spatial factor model. */
public final class FactorState extends ModelState {
  /**
   * One factor's live values.
   *
   * @param loadings lambda, by indicator
   * @param coefficients alpha, of the index covariates, and then the level of each time after the
   *     first
   * @param logit of the spatial parameter; a single value
   * @param persistence the logit of the correlation over time (rho); a single value
   * @param index delta, by cell
   */
  public record Factor(
      double[] loadings,
      double[] coefficients,
      double[] logit,
      double[] persistence,
      double[] index) {}

  private final FactorData data;
  private final FactorPrior prior;
  private final Field field;
  private final double[][] coefficients;
  private final double[] variances;
  private final double[] persistences;
  private final List<Factor> factors;
  private final Shifts shifts;

  public FactorState(FactorPrior prior, FactorData data) {
    this.data = data;
    this.prior = prior;
    field = prior.field();
    coefficients = new double[prior.indicators()][prior.terms()];
    variances = new double[prior.indicators()];
    Arrays.fill(variances, 1);
    persistences = new double[variances.length];
    shifts = new Shifts(prior.shifts());
    factors =
        Stream.generate(
                () ->
                    new Factor(
                        new double[variances.length],
                        new double[prior.indexTerms()],
                        new double[1],
                        new double[1],
                        new double[data.cells()]))
            .limit(prior.factors())
            .toList();
  }

  /** Returns an indicator's live coefficients (beta). */
  public double[] coefficients(int indicator) {
    return coefficients[indicator];
  }

  /** Returns the live error variances (sigma2). */
  public double[] variances() {
    return variances;
  }

  /** Returns the live logits of the errors' correlations over time (kappa). */
  public double[] persistences() {
    return persistences;
  }

  public List<Factor> factors() {
    return factors;
  }

  public Shifts shifts() {
    return shifts;
  }

  /** Returns the number of times that have a level: all after the first, or none. */
  public int levels() {
    return prior.indexTerms() - data.indexRegressors().length;
  }

  public SerialPrecision errorPrecision(int indicator) {
    return data.times()
        .precision(prior.errorPersistence().value(persistences[indicator]), variances[indicator]);
  }

  public SerialPrecision indexPrecision(Factor factor) {
    return data.times().precision(prior.indexPersistence().value(factor.persistence()[0]), 1);
  }

  /** Returns the means of an indicator's true values, given the indices. They are not weighted. */
  public double[] means(int indicator) {
    Work.add(data.cells() * (2 + 0.4 * (prior.terms() + factors.size())));
    double[] means = new double[data.cells()];
    for (int term = 0; term < prior.terms(); term++) {
      Vectors.addScaled(
          coefficients[indicator][term], data.regressors()[term], means, means.length);
    }
    Vectors.divide(means, data.roots(), means.length);
    shifts.addTo(indicator, means, data.areas());
    for (Factor factor : factors) {
      Vectors.addScaled(factor.loadings()[indicator], factor.index(), means, means.length);
    }
    return means;
  }

  /**
   * Returns the posterior of an indicator's true values, given some observations and this state.
   */
  public TrueValues trueValues(int indicator, Measurement measurement) {
    return new TrueValues(measurement, means(indicator), errorPrecision(indicator));
  }

  /** Returns a copy of all the loadings, indicator by indicator. */
  public double[] loadingsByIndicator() {
    int count = factors.size();
    double[] loadings = new double[variances.length * count];
    Arrays.setAll(loadings, i -> factors.get(i % count).loadings()[i / count]);
    return loadings;
  }

  /** Returns a factor's departures from its regression, scaled to have the field's covariance. */
  public double[] fieldValues(Factor factor) {
    double[] values = new double[data.cells()];
    Vectors.multiply(factor.index(), data.roots(), values, values.length);
    addRegression(-1, factor, values);
    return values;
  }

  /** Sets a factor's index from such departures and its coefficients. */
  public void setFieldValues(Factor factor, double[] values) {
    double[] index = factor.index();
    System.arraycopy(values, 0, index, 0, index.length);
    addRegression(1, factor, index);
    Vectors.divide(index, data.roots(), index.length);
  }

  /** Adds or subtracts what a factor's covariates and levels predict of its index. */
  public void addRegression(int sign, Factor factor, double[] cells) {
    Work.add(2.0 * cells.length);
    int terms = data.indexRegressors().length;
    for (int term = 0; term < terms; term++) {
      Vectors.addScaled(
          sign * factor.coefficients()[term], data.indexRegressors()[term], cells, cells.length);
    }
    for (int time = 1; time <= levels(); time++) {
      for (int cell = time * data.areas(); cell < (time + 1) * data.areas(); cell++) {
        cells[cell] += sign * factor.coefficients()[terms + time - 1];
      }
    }
  }

  /** Returns an indicator's {@link FactorData#values} less all the factors but one. */
  public double[] withoutOthers(int indicator, Factor kept) {
    Work.add(data.cells() * (1 + 0.4 * factors.size()));
    double[] values = data.values(indicator).clone();
    for (Factor other : factors) {
      if (!other.equals(kept)) {
        Vectors.addProduct(
            -other.loadings()[indicator], other.index(), data.roots(), values, values.length);
      }
    }
    return values;
  }

  /** Returns an indicator's weighted errors, with zero where it is missing. */
  public double[] errors(int indicator) {
    Work.add(data.cells() * (1 + 0.4 * (prior.terms() + factors.size())));
    int areas = data.areas();
    double[] errors = data.values(indicator).clone();
    for (int term = 0; term < data.regressors().length; term++) {
      double change = coefficients[indicator][term] - data.baseline(indicator)[term];
      Vectors.addScaled(-change, data.regressors()[term], errors, areas);
    }
    for (Factor factor : factors) {
      Vectors.addProduct(
          -factor.loadings()[indicator], factor.index(), data.roots(), errors, areas);
    }
    Vectors.multiply(errors, data.mask(indicator), errors, areas);
    return errors;
  }

  @Override
  protected List<ParameterBlock> declare() {
    Axes indicators = Axes.of("outcome", variances.length);
    Axes terms = Axes.of("term", coefficients[0].length);
    List<ParameterBlock> blocks = new ArrayList<>();
    blocks.add(
        new ParameterBlock("beta", Role.MAIN, indicators.then(terms), Values.of(coefficients)));
    blocks.add(new ParameterBlock("sigma2", Role.MAIN, indicators, Values.of(variances)).above(0));
    if (data.hasTimes()) {
      blocks.add(bounded("kappa", indicators, persistences, prior.errorPersistence()));
    }
    for (int f = 0; f < factors.size(); f++) {
      declareFactor(factors.get(f), Axes.at("factor", f), blocks);
    }
    blocks.addAll(shifts.blocks());
    return blocks;
  }

  private void declareFactor(Factor factor, Axes own, List<ParameterBlock> blocks) {
    Axes indicators = Axes.of("outcome", variances.length);
    int terms = data.indexRegressors().length;
    blocks.add(
        new ParameterBlock(
            "lambda", Role.MAIN, indicators.then(own), Values.of(factor.loadings())));
    blocks.add(coefficients("alpha", own.then(Axes.of("index_term", terms)), factor, 0));
    if (field.hasParameter()) {
      blocks.add(bounded(field.parameterName(), own, factor.logit(), field.range()));
    }
    Axes cells = Axes.of("area", data.areas()).then(own);
    if (data.hasTimes()) {
      blocks.add(
          coefficients("level", own.then(Axes.range("time", 1, 1 + levels())), factor, terms));
      blocks.add(bounded("rho", own, factor.persistence(), prior.indexPersistence()));
      cells = cells.within(Axes.of("time", data.times().count()));
    }
    blocks.add(new ParameterBlock("index", Role.AREA, cells, Values.of(factor.index())));
  }

  private static ParameterBlock coefficients(String name, Axes axes, Factor factor, int first) {
    double[] all = factor.coefficients();
    return new ParameterBlock(
        name,
        Role.MAIN,
        axes,
        Values.each(axes.size(), i -> all[first + i], (i, value) -> all[first + i] = value));
  }

  private static ParameterBlock bounded(
      String name, Axes axes, double[] logits, ParameterRange range) {
    return new ParameterBlock(name, Role.MAIN, axes, Values.of(logits))
        .reportedAs((i, logit) -> range.value(logit), (i, value) -> range.logit(value))
        .between(range.lower(), range.upper());
  }
}
