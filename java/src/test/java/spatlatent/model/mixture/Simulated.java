package spatlatent.model.mixture;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.MultivariateNormalDistribution;
import spatlatent.latent.TermValues;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalRectangle;
import spatlatent.math.PartialNormal;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureSpec;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.model.mixture.steps.MixturePriorDraws;
import spatlatent.observation.Limits;
import spatlatent.testing.Maps;
import spatlatent.testing.Recorded;

/**
 * Parameters drawn from the prior, and labels and two outcomes drawn row by row. The map has a
 * detached piece, an island and an area without rows; some rows share a cell, and some lack an
 * outcome.
 */
final class Simulated {
  private static final double[] FLOORS = {-1, Double.NEGATIVE_INFINITY};
  private static final double[] CEILINGS = {1.5, 1};

  private static final double VARYING_CENTRE = 0.4;
  private static final int[] AREAS = {0, 0, 1, 1, 1, 1, 1, 3, 4, 4, 5, 5, 6, 6, 1, 3, 4, 4, 6};
  private static final double[] X = {1, 1, 0, 0, 0, 2, 2, -1, 1, 1, -1, -1, 0, 0, 1, 0.5, -1, 2, 1};
  private static final int FIRST_WITHOUT_SECOND = 14;
  private static final int FIRST_WITHOUT_FIRST = 17;
  static final int ROWS = AREAS.length;

  final MixtureSpec spec;
  final NamedArrays arrays;
  final MixtureState truth;
  final int[] labels = new int[ROWS];
  final double[] outcomes = new double[2 * ROWS];
  private final double[] trueValues;

  Simulated(MixtureSpec spec, Rng rng) {
    this.spec = spec;
    arrays = priorArrays(spec, 1);
    putRows(arrays, IntStream.range(0, ROWS).toArray());
    truth = drawPrior(rng);
    for (int row = 0; row < ROWS; row++) {
      labels[row] = rng.category(weights(truth, row));
      double[] own = drawOutcomes(row, labels[row], rng);
      outcomes[row] = own[0];
      outcomes[ROWS + row] = own[1];
    }
    for (int i = 0; i < outcomes.length; i++) {
      outcomes[i] = Limits.from(arrays, 2).record(i / ROWS, outcomes[i]);
    }
    putRows(arrays, IntStream.range(0, ROWS).toArray());
    trueValues = outcomes.clone();
    if (spec.family().isMeasured()) {
      Recorded.record(arrays, Specs.RECORDS.get(spec), 0, rng);
      System.arraycopy(arrays.get("outcomes"), 0, outcomes, 0, outcomes.length);
    }
  }

  private double[] drawOutcomes(int row, int label, Rng rng) {
    double[] noise =
        spec.family().hasErrors()
            ? ShapedErrors.draw(truth.component(label), AREAS[row], rng)
            : new double[2];
    double[] mean = mean(truth, label, row);
    boolean second = row < FIRST_WITHOUT_SECOND || row >= FIRST_WITHOUT_FIRST;
    return new double[] {
      row < FIRST_WITHOUT_FIRST ? mean[0] + noise[0] : Double.NaN,
      second ? mean[1] + noise[1] : Double.NaN
    };
  }

  /** Follows each row, in the arrays alone, with others of the same area and covariates. */
  void addRows(int copies, Rng rng) {
    int[] rows = IntStream.range(0, copies * ROWS).map(i -> i / copies).toArray();
    putRows(arrays, rows);
    double[] all = arrays.get("outcomes");
    for (int i = 0; i < rows.length; i++) {
      if (i % copies > 0) {
        double[] own = drawOutcomes(rows[i], rng.category(weights(truth, rows[i])), rng);
        all[i] = own[0];
        all[rows.length + i] = own[1];
      }
    }
  }

  /** Breaks the likelihood, in the arrays alone. */
  void distortOutcomes(double factor, Rng rng) {
    if (spec.family().isMeasured()) {
      arrays.put("outcomes", trueValues);
      Recorded.record(arrays, Specs.RECORDS.get(spec), factor - 1, rng);
    } else {
      arrays.put(
          "outcomes", Arrays.stream(arrays.get("outcomes")).map(own -> factor * own).toArray());
    }
  }

  /** The priors of the tests; a factor other than 1 makes them deliberately wrong. */
  static NamedArrays priorArrays(MixtureSpec spec, double factor) {
    NamedArrays arrays = Maps.awkwardArrays();
    NamedArrays means = arrays.within("means");
    NamedArrays mixing = arrays.within("mixing");
    for (NamedArrays scope :
        new NamedArrays[] {means.within("outcome0"), means.within("outcome1"), mixing}) {
      scope.put("coefficientMean", 0.5 * factor, -0.3);
      // Components can swap in one level only if its slope has a wider prior than the intercept.
      double slopePrecision = spec.equals(Specs.WITH_INDICATOR) ? 0.5 : 3;
      scope.put("coefficientPrecision", 2 * factor, 0.5, 0.5, slopePrecision * factor);
    }
    means.put("errorDf", 7);
    means.put("errorScale", 3 * factor, 1.5, 1.5, 4 * factor);
    for (NamedArrays scope :
        List.of(means, arrays.within("shape"), arrays.within("varying").within("term0"))) {
      scope.put("fieldDf", 6);
      scope.put("fieldScale", 2 * factor, -0.7, -0.7, 3 * factor);
      scope.put("parameterRange", spec.field().equals(Specs.LONE_BYM2.field()) ? 0 : -0.5, 1, 0);
    }
    if (spec.equals(Specs.PROCESS)) {
      arrays.put("siteX", 0, 0.3, 1, 0.1, 1.4, 2, 0.8);
      arrays.put("siteY", 0, 0.9, 0.2, 0.3, 1.1, 0.5, 1.6);
      means.put("parameterRange", 0.2, 5, 1);
    }
    putFloors(spec, means, factor);
    arrays.put("shape.skewnessVariance", 3 * factor, 2 * factor);
    arrays.put("shape.dfShape", 3);
    arrays.put("shape.dfRate", 0.7 * factor);
    arrays.put("varying.terms", 1);
    arrays.put("varying.centres", VARYING_CENTRE);
    if (spec.sparse()) {
      mixing.put("concentration", 0.3 * factor);
      mixing.put("covariateMeans", 1, 0.6);
    }
    mixing.put("fieldDf", 6);
    mixing.put("fieldScale", 5 * factor);
    mixing.put("parameterRange", 0, 1, 0);
    if (hasGroups(spec)) {
      putGroupPriors(arrays, factor);
    }
    if (isCrossedAndCensored(spec) || Specs.censoredShapes().contains(spec)) {
      arrays.put("lowerLimits", FLOORS);
      // A skewed row with two censored outcomes is slow, and ErrorDensityTest covers it.
      arrays.put(
          "upperLimits",
          CEILINGS[0],
          spec.family().isSkewed() ? Double.POSITIVE_INFINITY : CEILINGS[1]);
    }
    arrays.put("pooledCoefficients", 0, 0, 0, 0);
    arrays.put("pooledVariances", 1, 1);
    return arrays;
  }

  private static void putFloors(MixtureSpec spec, NamedArrays means, double factor) {
    if (spec.equals(Specs.HUANG_WAND)) {
      means.put("errorFloor", 0.5 * factor, 0.2 * factor);
      means.put("fieldFloor", 0, 0);
    }
    if (spec.equals(Specs.BINARY_AND_ESTIMATE)) {
      means.put("errorFloor", 0, 0.2 * factor);
      means.put("errorUnit", 0);
    }
  }

  private static boolean isCrossedAndCensored(MixtureSpec spec) {
    return spec.equals(Specs.CROSSED_CENSORED) || spec.equals(Specs.LONE_BYM2);
  }

  private static boolean hasGroups(MixtureSpec spec) {
    return spec.equals(Specs.NESTED)
        || isCrossedAndCensored(spec)
        || spec.equals(Specs.SPARSE_GROUPS);
  }

  private static void putGroupPriors(NamedArrays arrays, double factor) {
    for (String scope : List.of("means", "mixing")) {
      arrays.put(scope + ".group.areas", 8);
      arrays.put(scope + ".group.fieldDf", 6);
      arrays.put(scope + ".group.unitWeights", 1, 0.3, 2, 1, 0.5, 3, 1, 2.5);
    }
    arrays.put("means.group.fieldScale", 2 * factor, 0.4, 0.4, factor);
    arrays.put("mixing.group.fieldScale", 3 * factor);
  }

  private int group(int row) {
    return spec.equals(Specs.NESTED)
        ? (AREAS[row] == 1 && X[row] > 0 ? 7 : AREAS[row])
        : row / 2 % 3;
  }

  void putRows(NamedArrays target, int[] rows) {
    int n = rows.length;
    if (hasGroups(spec)) {
      target.put("group", Arrays.stream(rows).mapToDouble(this::group).toArray());
    }
    if (spec.offset()) {
      target.put(
          "means.offset",
          IntStream.range(0, 2 * n).mapToDouble(i -> offset(rows[i % n], i / n)).toArray());
    }
    target.put("area", Arrays.stream(rows).mapToDouble(row -> AREAS[row]).toArray());
    target.put(
        "outcomes",
        IntStream.range(0, 2 * n).mapToDouble(i -> outcomes[i / n * ROWS + rows[i % n]]).toArray());
    target.put(
        "means.regressors",
        IntStream.range(0, 2 * n).mapToDouble(i -> covariates(rows[i % n])[i / n]).toArray());
    target.put(
        "mixing.regressors",
        IntStream.range(0, 2 * n).mapToDouble(i -> mixingCovariates(rows[i % n])[i / n]).toArray());
  }

  MixtureState drawPrior(Rng rng) {
    MixturePrior prior = MixturePrior.from(spec, arrays);
    var state = new MixtureState(prior);
    var source = new MixturePriorDraws(prior, new MixtureData(arrays));
    source.draw(rng);
    state.read(DoubleBuffer.wrap(source.state().toArray()));
    return state;
  }

  static int area(int row) {
    return AREAS[row];
  }

  private double[] covariates(int row) {
    return spec.equals(Specs.WITH_INDICATOR) || spec.equals(Specs.SPARSE_GROUPS)
        ? mixingCovariates(row)
        : new double[] {1, X[row]};
  }

  private static double[] mixingCovariates(int row) {
    return new double[] {1, X[row] > 0 ? 1 : 0};
  }

  /** Written out, as a check on the terms. */
  double[] mean(MixtureState state, int k, int row) {
    double[] mean = new double[2];
    for (int j = 0; j < 2; j++) {
      TermValues own = state.component(k).means().response(j);
      mean[j] = own.coefficients()[0] + own.coefficients()[1] * covariates(row)[1];
      mean[j] += spec.field().isPresent() ? own.areas()[AREAS[row]] : 0;
      mean[j] += hasGroups(spec) ? own.groups()[group(row)] : 0;
      mean[j] += spec.offset() ? offset(row, j) : 0;
      if (spec.varyingField().isPresent()) {
        mean[j] +=
            own.field(spec.field().isPresent() ? 1 : 0)[AREAS[row]] * (X[row] - VARYING_CENTRE);
      }
    }
    return mean;
  }

  private static double offset(int row, int outcome) {
    return (row / 2 % 3 - outcome) * 0.7;
  }

  double[] weights(MixtureState state, int row) {
    double[] odds = new double[state.components().size()];
    Arrays.setAll(
        odds,
        k ->
            k == 0
                ? 1
                : Math.exp(
                    state
                        .mixing()
                        .logOdds()
                        .get(k - 1)
                        .response(0)
                        .at(mixingCovariates(row), AREAS[row], group(row))));
    double total = Arrays.stream(odds).sum();
    return Arrays.stream(odds).map(value -> value / total).toArray();
  }

  /** Returns a component's density of a row's outcomes, or of its counts' estimates as if exact. */
  double density(MixtureState state, int k, int row) {
    int[] seen =
        IntStream.range(0, 2).filter(j -> !Double.isNaN(outcomes[j * ROWS + row])).toArray();
    double[] mean = mean(state, k, row);
    if (spec.family().isSkewed() || spec.family().hasDf()) {
      return ShapedErrors.density(
          state.component(k),
          AREAS[row],
          seen,
          Arrays.stream(seen).mapToDouble(j -> outcomes[j * ROWS + row] - mean[j]).toArray());
    }
    if (isCrossedAndCensored(spec)) {
      return censoredDensity(state.component(k).errors(), seen, mean, row);
    }
    double[][] covariance = Dense.select(state.component(k).errors().matrix(), seen).get2DData();
    return new MultivariateNormalDistribution(null, new double[seen.length], covariance)
        .density(
            Arrays.stream(seen).mapToDouble(j -> outcomes[j * ROWS + row] - mean[j]).toArray());
  }

  /**
   * The density of the exact outcomes, times the chance that the others lie beyond their limits.
   */
  private double censoredDensity(Covariance errors, int[] seen, double[] mean, int row) {
    IntPredicate atFloor = j -> outcomes[j * ROWS + row] == FLOORS[j];
    IntPredicate atLimit = atFloor.or(j -> outcomes[j * ROWS + row] == CEILINGS[j]);
    var exact = new PartialNormal(errors, Arrays.stream(seen).filter(atLimit.negate()).toArray());
    int[] censored = Arrays.stream(seen).filter(atLimit).toArray();
    double[] gaps = new double[2];
    Arrays.stream(seen).forEach(j -> gaps[j] = outcomes[j * ROWS + row] - mean[j]);
    double[] ends = Vectors.difference(gaps, Dense.times(exact.gain(), gaps));
    double[] lower =
        Arrays.stream(censored)
            .mapToDouble(j -> atFloor.test(j) ? Double.NEGATIVE_INFINITY : ends[j])
            .toArray();
    double[] upper =
        Arrays.stream(censored)
            .mapToDouble(j -> atFloor.test(j) ? ends[j] : Double.POSITIVE_INFINITY)
            .toArray();
    double beyond =
        censored.length == 0
            ? 1
            : new NormalRectangle(
                    new Covariance(Dense.select(exact.conditionalCovariance(), censored)))
                .probability(lower, upper);
    return Math.exp(exact.logDensity(gaps)) * Math.max(beyond, Double.MIN_NORMAL);
  }

  double logLikelihood(MixtureState state, int row) {
    double[] weights = weights(state, row);
    return Math.log(
        IntStream.range(0, weights.length)
            .mapToDouble(k -> weights[k] * density(state, k, row))
            .sum());
  }
}
