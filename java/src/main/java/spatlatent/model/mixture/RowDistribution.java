package spatlatent.model.mixture;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.NormalRectangle;
import spatlatent.math.PartialNormal;
import spatlatent.math.Table;
import spatlatent.math.Vectors;

/** Under one draw, the normal mixture that some outcomes of a row follow given some others. */
final class RowDistribution {
  /** One component's law of the given outcomes, and of the targets given those. */
  private record Part(
      PartialNormal given, DMatrixRMaj gain, PartialNormal targets, NormalRectangle rectangle) {}

  private final MixtureState state;
  private final int[] targets;
  private final double[] given;
  private final boolean conditional;
  private final Part[] parts;
  private final double[] weights;
  private final double[][] means;

  /** Takes the targets' indices, and one row of outcomes that is NaN unless given. */
  RowDistribution(MixtureState state, int[] targets, Table givenRow) {
    this.state = state;
    this.targets = targets;
    int[] known = givenRow.observed(0);
    conditional = known.length > 0;
    given = Arrays.stream(givenRow.values()).map(v -> Double.isNaN(v) ? 0 : v).toArray();
    parts = state.components().stream().map(c -> part(c.errors(), known)).toArray(Part[]::new);
    weights = new double[parts.length];
    means = new double[parts.length][targets.length];
  }

  private Part part(Covariance errors, int[] known) {
    var law = new PartialNormal(errors, known);
    var remaining = new Covariance(Dense.select(law.conditionalCovariance(), targets));
    return new Part(
        law,
        law.gain(),
        new PartialNormal(remaining, IntStream.range(0, targets.length).toArray()),
        new NormalRectangle(remaining));
  }

  /** Moves to a row. */
  void locate(double[] covariates, double[] mixingCovariates, int area) {
    double largest = Double.NEGATIVE_INFINITY;
    for (int k = 0; k < parts.length; k++) {
      weights[k] =
          k == 0 ? 0 : state.mixing().logOdds().get(k - 1).predictor(0).at(mixingCovariates, area);
      for (int j = 0; j < targets.length; j++) {
        means[k][j] = state.component(k).means().predictor(targets[j]).at(covariates, area);
      }
      if (conditional) {
        condition(k, covariates, area);
      }
      largest = Math.max(largest, weights[k]);
    }
    for (int k = 0; k < parts.length; k++) {
      weights[k] = weights[k] == largest ? 1 : Math.exp(weights[k] - largest);
    }
    Vectors.scale(1 / Vectors.sum(weights, 0, parts.length), weights, weights, parts.length);
  }

  private void condition(int k, double[] covariates, int area) {
    double[] gaps = new double[given.length];
    Arrays.setAll(
        gaps, j -> given[j] - state.component(k).means().predictor(j).at(covariates, area));
    weights[k] += parts[k].given().logDensity(gaps);
    double[] shifts = Dense.times(parts[k].gain(), gaps);
    for (int j = 0; j < targets.length; j++) {
      means[k][j] += shifts[targets[j]];
    }
  }

  double mean(int target) {
    double sum = 0;
    for (int k = 0; k < parts.length; k++) {
      sum += weights[k] * means[k][target];
    }
    return sum;
  }

  double density(double[] point) {
    double sum = 0;
    for (int k = 0; k < parts.length; k++) {
      sum += weights[k] * Math.exp(parts[k].targets().logDensity(centred(point, k)));
    }
    return sum;
  }

  double probability(double[] lower, double[] upper) {
    double sum = 0;
    for (int k = 0; k < parts.length; k++) {
      sum += weights[k] * parts[k].rectangle().probability(centred(lower, k), centred(upper, k));
    }
    return Math.min(1, sum);
  }

  private double[] centred(double[] point, int k) {
    double[] centred = new double[point.length];
    for (int j = 0; j < point.length; j++) {
      centred[j] = point[j] - means[k][j];
    }
    return centred;
  }
}
