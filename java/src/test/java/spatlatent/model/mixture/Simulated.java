package spatlatent.model.mixture;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.MultivariateNormalDistribution;
import spatlatent.field.FieldSpec;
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
import spatlatent.observation.ErrorFamily;
import spatlatent.observation.Limits;
import spatlatent.testing.FieldSpecs;
import spatlatent.testing.Maps;

/**
 * Parameters drawn from the prior, and labels and two outcomes drawn row by row. The map has a
 * detached piece, an island and an area without rows; some rows share a cell, and some lack an
 * outcome.
 */
final class Simulated {
  static final MixtureSpec FULL = normal(3, FieldSpecs.INTRINSIC, FieldSpecs.INTRINSIC, false);
  static final MixtureSpec PROPER_DIAGONAL = normal(2, FieldSpecs.PROPER, FieldSpecs.PROPER, true);

  /** Its fields have different graphs, and yet share one mass matrix. */
  static final MixtureSpec INDEPENDENT_MEANS =
      normal(2, FieldSpecs.INDEPENDENT, FieldSpecs.INTRINSIC, false);

  static final MixtureSpec NO_FIELDS = normal(2, FieldSpec.NONE, FieldSpec.NONE, false);
  static final MixtureSpec ONE_COMPONENT = normal(1, FieldSpecs.INTRINSIC, FieldSpec.NONE, false);

  /** Its means and weights have the same covariate, which is 0 or 1. */
  static final MixtureSpec WITH_INDICATOR = normal(3, FieldSpec.NONE, FieldSpecs.INTRINSIC, false);

  /** The scales of its covariances' priors have priors of their own, as by default. */
  static final MixtureSpec HUANG_WAND =
      normal(2, FieldSpecs.INTRINSIC, FieldSpecs.INTRINSIC, false);

  static final MixtureSpec SKEW_T =
      new MixtureSpec(
          2,
          FieldSpecs.INTRINSIC,
          FieldSpec.NONE,
          false,
          false,
          false,
          ErrorFamily.SKEW_T,
          FieldSpecs.INTRINSIC,
          FieldSpec.NONE,
          false,
          false);
  static final MixtureSpec SKEW_NORMAL_DIAGONAL =
      new MixtureSpec(
          1,
          FieldSpec.NONE,
          FieldSpec.NONE,
          true,
          true,
          false,
          ErrorFamily.SKEW_NORMAL,
          FieldSpecs.PROPER,
          FieldSpecs.PROPER,
          false,
          false);
  static final MixtureSpec SPARSE_T =
      new MixtureSpec(
          3,
          FieldSpec.NONE,
          FieldSpec.NONE,
          false,
          false,
          false,
          ErrorFamily.T,
          FieldSpec.NONE,
          FieldSpec.NONE,
          true,
          false);
  static final MixtureSpec VARYING =
      new MixtureSpec(
          2,
          FieldSpecs.INTRINSIC,
          FieldSpec.NONE,
          false,
          false,
          false,
          ErrorFamily.NORMAL,
          FieldSpec.NONE,
          FieldSpecs.INTRINSIC,
          false,
          true);
  static final MixtureSpec SPARSE =
      new MixtureSpec(
          3,
          FieldSpecs.INTRINSIC,
          FieldSpecs.INTRINSIC,
          false,
          false,
          false,
          ErrorFamily.NORMAL,
          FieldSpec.NONE,
          FieldSpec.NONE,
          true,
          false);

  /** Its covariate is 0 or 1, and its groups are crossed with the areas. */
  static final MixtureSpec SPARSE_GROUPS =
      new MixtureSpec(
          3,
          FieldSpec.NONE,
          FieldSpec.NONE,
          true,
          true,
          false,
          ErrorFamily.NORMAL,
          FieldSpec.NONE,
          FieldSpec.NONE,
          true,
          false);

  /** Its groups are nested in the areas. */
  static final MixtureSpec NESTED = normal(2, FieldSpecs.INTRINSIC, FieldSpecs.INDEPENDENT, false);

  /** Its groups are crossed with the areas, and its outcomes have limits. */
  static final MixtureSpec CROSSED_CENSORED =
      normal(2, FieldSpecs.INDEPENDENT, FieldSpec.NONE, false);

  static final MixtureSpec BYM2_AND_LEROUX =
      normal(2, FieldSpec.of("bym2"), FieldSpec.of("leroux"), false);
  static final MixtureSpec PROCESS = normal(2, FieldSpecs.process(3, false), FieldSpec.NONE, false);

  static final MixtureSpec CENSORED_T = censored(2, ErrorFamily.T, FieldSpec.NONE);
  static final MixtureSpec CENSORED_SKEW_NORMAL =
      censored(1, ErrorFamily.SKEW_NORMAL, FieldSpecs.INDEPENDENT);
  static final MixtureSpec CENSORED_SKEW_T = censored(1, ErrorFamily.SKEW_T, FieldSpec.NONE);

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
  }

  static List<MixtureSpec> allKinds() {
    return List.of(
        FULL,
        PROPER_DIAGONAL,
        NO_FIELDS,
        ONE_COMPONENT,
        HUANG_WAND,
        SKEW_T,
        SKEW_NORMAL_DIAGONAL,
        SPARSE_T,
        VARYING,
        SPARSE,
        INDEPENDENT_MEANS,
        NESTED,
        CROSSED_CENSORED);
  }

  /** For these, {@link #density} takes a censored outcome for exact. */
  static List<MixtureSpec> censoredShapes() {
    return List.of(CENSORED_T, CENSORED_SKEW_NORMAL, CENSORED_SKEW_T);
  }

  private static MixtureSpec censored(int components, ErrorFamily family, FieldSpec skewField) {
    return new MixtureSpec(
        components,
        FieldSpec.NONE,
        FieldSpec.NONE,
        false,
        false,
        false,
        family,
        skewField,
        FieldSpec.NONE,
        false,
        false);
  }

  private double[] drawOutcomes(int row, int label, Rng rng) {
    double[] noise = ShapedErrors.draw(truth.component(label), AREAS[row], rng);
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

  void multiplyOutcomes(double factor) {
    arrays.put(
        "outcomes", Arrays.stream(arrays.get("outcomes")).map(own -> factor * own).toArray());
  }

  private static MixtureSpec normal(
      int components, FieldSpec field, FieldSpec mixingField, boolean diagonal) {
    return new MixtureSpec(
        components,
        field,
        mixingField,
        diagonal,
        diagonal,
        false,
        ErrorFamily.NORMAL,
        FieldSpec.NONE,
        FieldSpec.NONE,
        false,
        false);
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
      double slopePrecision = spec.equals(WITH_INDICATOR) ? 0.5 : 3;
      scope.put("coefficientPrecision", 2 * factor, 0.5, 0.5, slopePrecision * factor);
    }
    means.put("errorDf", 7);
    means.put("errorScale", 3 * factor, 1.5, 1.5, 4 * factor);
    for (NamedArrays scope :
        List.of(means, arrays.within("shape"), arrays.within("varying").within("term0"))) {
      scope.put("fieldDf", 6);
      scope.put("fieldScale", 2 * factor, -0.7, -0.7, 3 * factor);
      scope.put("parameterRange", spec.equals(BYM2_AND_LEROUX) ? 0 : -0.5, 1, 0);
    }
    if (spec.equals(PROCESS)) {
      arrays.put("siteX", 0, 0.3, 1, 0.1, 1.4, 2, 0.8);
      arrays.put("siteY", 0, 0.9, 0.2, 0.3, 1.1, 0.5, 1.6);
      means.put("parameterRange", 0.2, 5, 1);
    }
    if (spec.equals(HUANG_WAND)) {
      means.put("errorFloor", 0.5 * factor, 0.2 * factor);
      means.put("fieldFloor", 0, 0);
    }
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
    if (spec.equals(CROSSED_CENSORED) || censoredShapes().contains(spec)) {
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

  private static boolean hasGroups(MixtureSpec spec) {
    return spec.equals(NESTED) || spec.equals(CROSSED_CENSORED) || spec.equals(SPARSE_GROUPS);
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
    return spec.equals(NESTED) ? (AREAS[row] == 1 && X[row] > 0 ? 7 : AREAS[row]) : row / 2 % 3;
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
    return spec.equals(WITH_INDICATOR) || spec.equals(SPARSE_GROUPS)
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

  /** Returns a component's density of a row's observed outcomes, by Commons Math. */
  double density(MixtureState state, int k, int row) {
    int[] seen =
        IntStream.range(0, 2).filter(j -> !Double.isNaN(outcomes[j * ROWS + row])).toArray();
    double[] mean = mean(state, k, row);
    if (spec.family() != ErrorFamily.NORMAL) {
      return ShapedErrors.density(
          state.component(k),
          AREAS[row],
          seen,
          Arrays.stream(seen).mapToDouble(j -> outcomes[j * ROWS + row] - mean[j]).toArray());
    }
    if (spec.equals(CROSSED_CENSORED)) {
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
