package spatlatent.model.mixture;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.MultivariateNormalDistribution;
import spatlatent.field.FieldKind;
import spatlatent.math.Dense;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.testing.Maps;

/**
 * Parameters drawn from the prior, and labels and two outcomes drawn row by row. The map has a
 * detached piece, an island and an area without rows; some rows share a cell, and some lack an
 * outcome.
 */
final class Simulated {
  static final MixtureSpec FULL =
      new MixtureSpec(3, FieldKind.INTRINSIC, FieldKind.INTRINSIC, false, false, false);
  static final MixtureSpec PROPER_DIAGONAL =
      new MixtureSpec(2, FieldKind.PROPER, FieldKind.PROPER, true, true, false);
  static final MixtureSpec NO_FIELDS =
      new MixtureSpec(2, FieldKind.NONE, FieldKind.NONE, false, false, false);
  static final MixtureSpec ONE_COMPONENT =
      new MixtureSpec(1, FieldKind.INTRINSIC, FieldKind.NONE, false, false, false);

  private static final int[] AREAS = {0, 0, 1, 1, 1, 1, 1, 3, 4, 4, 5, 5, 6, 6, 1, 3, 4, 4, 6};
  private static final double[] X = {1, 1, 0, 0, 0, 2, 2, -1, 1, 1, -1, -1, 0, 0, 1, 0.5, -1, 2, 1};
  private static final int FIRST_WITHOUT_SECOND = 14;
  private static final int FIRST_WITHOUT_FIRST = 17;
  static final int ROWS = AREAS.length;

  final MixtureSpec spec;
  final NamedArrays arrays = priorArrays(1);
  final MixtureState truth;
  final int[] labels = new int[ROWS];
  final double[] outcomes = new double[2 * ROWS];

  Simulated(MixtureSpec spec, Rng rng) {
    this.spec = spec;
    putRows(arrays, IntStream.range(0, ROWS).toArray());
    truth = drawPrior(rng);
    for (int row = 0; row < ROWS; row++) {
      labels[row] = rng.category(weights(truth, row));
      double[] noise = truth.component(labels[row]).errors().draw(rng);
      double[] mean = mean(truth, labels[row], row);
      outcomes[row] = row < FIRST_WITHOUT_FIRST ? mean[0] + noise[0] : Double.NaN;
      boolean second = row < FIRST_WITHOUT_SECOND || row >= FIRST_WITHOUT_FIRST;
      outcomes[ROWS + row] = second ? mean[1] + noise[1] : Double.NaN;
    }
    putRows(arrays, IntStream.range(0, ROWS).toArray());
  }

  /** The priors of the tests; a factor other than 1 makes them deliberately wrong. */
  static NamedArrays priorArrays(double factor) {
    NamedArrays arrays = Maps.awkwardArrays();
    NamedArrays means = arrays.within("means");
    NamedArrays mixing = arrays.within("mixing");
    for (NamedArrays scope :
        new NamedArrays[] {means.within("outcome0"), means.within("outcome1"), mixing}) {
      scope.put("coefficientMean", 0.5 * factor, -0.3);
      scope.put("coefficientPrecision", 2 * factor, 0.5, 0.5, 3 * factor);
    }
    means.put("errorDf", 7);
    means.put("errorScale", 3 * factor, 1.5, 1.5, 4 * factor);
    means.put("fieldDf", 6);
    means.put("fieldScale", 2 * factor, -0.7, -0.7, 3 * factor);
    means.put("dependenceRange", -0.5, 1);
    mixing.put("fieldDf", 6);
    mixing.put("fieldScale", 5 * factor);
    mixing.put("dependenceRange", 0, 1);
    arrays.put("pooledCoefficients", 0, 0, 0, 0);
    arrays.put("pooledVariances", 1, 1);
    return arrays;
  }

  void putRows(NamedArrays target, int[] rows) {
    int n = rows.length;
    target.put("area", Arrays.stream(rows).mapToDouble(row -> AREAS[row]).toArray());
    target.put(
        "outcomes",
        IntStream.range(0, 2 * n).mapToDouble(i -> outcomes[i / n * ROWS + rows[i % n]]).toArray());
    target.put(
        "means.design",
        IntStream.range(0, 2 * n).mapToDouble(i -> covariates(rows[i % n])[i / n]).toArray());
    target.put(
        "mixing.design",
        IntStream.range(0, 2 * n).mapToDouble(i -> mixingCovariates(rows[i % n])[i / n]).toArray());
  }

  MixtureState drawPrior(Rng rng) {
    MixturePrior prior = MixturePrior.from(spec, arrays);
    var state = new MixtureState(prior);
    DoubleBuffer draw = DoubleBuffer.allocate(state.width());
    new MixturePriorDraws(prior, new MixtureData(arrays)).draw(rng, draw);
    state.read(draw.flip());
    return state;
  }

  static int area(int row) {
    return AREAS[row];
  }

  private static double[] covariates(int row) {
    return new double[] {1, X[row]};
  }

  private static double[] mixingCovariates(int row) {
    return new double[] {1, X[row] > 0 ? 1 : 0};
  }

  static double[] mean(MixtureState state, int k, int row) {
    return IntStream.range(0, 2)
        .mapToDouble(j -> state.component(k).means().predictor(j).at(covariates(row), AREAS[row]))
        .toArray();
  }

  static double[] weights(MixtureState state, int row) {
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
                        .predictor(0)
                        .at(mixingCovariates(row), AREAS[row])));
    double total = Arrays.stream(odds).sum();
    return Arrays.stream(odds).map(value -> value / total).toArray();
  }

  /** Returns a component's density of a row's observed outcomes, by Commons Math. */
  double density(MixtureState state, int k, int row) {
    int[] seen =
        IntStream.range(0, 2).filter(j -> !Double.isNaN(outcomes[j * ROWS + row])).toArray();
    double[] mean = mean(state, k, row);
    double[][] covariance = Dense.select(state.component(k).errors().matrix(), seen).get2DData();
    return new MultivariateNormalDistribution(null, new double[seen.length], covariance)
        .density(
            Arrays.stream(seen).mapToDouble(j -> outcomes[j * ROWS + row] - mean[j]).toArray());
  }

  double logLikelihood(MixtureState state, int row) {
    double[] weights = weights(state, row);
    return Math.log(
        IntStream.range(0, weights.length)
            .mapToDouble(k -> weights[k] * density(state, k, row))
            .sum());
  }
}
