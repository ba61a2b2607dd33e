package spatlatent.model.factor.steps;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Dense;
import spatlatent.math.DifferentiableDensity;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.ColumnProducts;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.IndexPrecision;
import spatlatent.threads.Work;

/**
 * The density of all loadings and log error variances, given the indices' standardised departures z
 * from their {@link FactorScores}. The indices are Y A + z E, a linear map of the fixed columns U =
 * [Y, z], so the density depends on the areas only through a few Gram matrices of U, and its cost
 * not at all.
 *
 * <p>Missing indicators are first drawn and then held. Only the free {@link IndexParts} move, so
 * all columns are taken orthogonal to the covariates. The coordinates are the loadings, indicator
 * by indicator, and then the log variances.
 */
final class NonCentredDensity implements DifferentiableDensity {
  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final int indicators;
  private final int factors;
  private final IndexParts parts;
  private final double[] innovationPrecisions;
  private final double[][] columns;
  private final DMatrixRMaj gram;

  /** The squared length of each indicator's errors along the covariates. */
  private final double[] heldSquares;

  /** By factor with precision Q and held field values o, U' Q U and U' Q o. */
  private final DMatrixRMaj[] fieldGrams;

  private final double[][] fieldSlopes;

  NonCentredDensity(
      FactorPrior prior,
      FactorData data,
      FactorState state,
      List<IndexPrecision> precisions,
      Rng rng) {
    this.prior = prior;
    this.data = data;
    this.state = state;
    indicators = prior.indicators();
    factors = prior.factors();
    parts = new IndexParts(prior, data, state);
    innovationPrecisions = FactorScores.innovationPrecisions(precisions);
    columns = new double[indicators + factors][];
    heldSquares = new double[indicators];
    fillColumns(rng);
    gram = ColumnProducts.of(columns);
    fieldGrams = new DMatrixRMaj[factors];
    fieldSlopes = new double[factors][columns.length];
    for (int f = 0; f < factors; f++) {
      double[][] images =
          Arrays.stream(columns).map(precisions.get(f)::times).toArray(double[][]::new);
      fieldGrams[f] = ColumnProducts.of(columns, images);
      double[] held = parts.held[f].clone();
      Dense.subtractFit(data.indexRegressors(), state.factors().get(f).coefficients(), held);
      Vectors.addDots(held, images, images.length, fieldSlopes[f], held.length);
    }
  }

  static double[] coordinates(FactorState state) {
    return Vectors.concatenate(
        state.loadingsByIndicator(), Arrays.stream(state.variances()).map(Math::log).toArray());
  }

  private void fillColumns(Rng rng) {
    Work.add(4.0 * data.areas() * (indicators + factors));
    int areas = data.areas();
    double[] start = coordinates(state);
    double[][] free = Arrays.stream(parts.free).map(double[]::clone).toArray(double[][]::new);
    for (int j = 0; j < indicators; j++) {
      columns[j] = completedErrors(j, rng);
      heldSquares[j] = Vectors.dot(columns[j], columns[j], areas);
      parts.removeCovariates(columns[j]);
      heldSquares[j] -= Vectors.dot(columns[j], columns[j], areas);
      for (int f = 0; f < factors; f++) {
        Vectors.addScaled(start[j * factors + f], free[f], columns[j], areas);
      }
    }
    var scores = new FactorScores(start, innovationPrecisions);
    for (int f = 0; f < factors; f++) {
      Dense.subtractFit(columns, column(scores.weights, f), free[f]);
    }
    double[][] departures = new double[factors][areas];
    Dense.combine(Dense.transpose(scores.precisionRoot), free, departures, areas);
    System.arraycopy(departures, 0, columns, indicators, factors);
  }

  private double[] completedErrors(int indicator, Rng rng) {
    double[] errors = state.errors(indicator);
    double deviation = Math.sqrt(state.variances()[indicator]);
    double[] mask = data.mask(indicator);
    for (int area = 0; area < errors.length; area++) {
      if (mask[area] == 0) {
        errors[area] = deviation * rng.normal();
      }
    }
    return errors;
  }

  private static double[] column(DMatrixRMaj matrix, int column) {
    return CommonOps_DDRM.extractColumn(matrix, column, null).data;
  }

  @Override
  public double evaluate(double[] point, double[] gradient, boolean valueWanted) {
    Work.add(1500 + 4.0 * factors * columns.length * columns.length);
    var scores = new FactorScores(point, innovationPrecisions);
    DMatrixRMaj map = scores.map();
    DMatrixRMaj cross = Dense.times(gram, map);
    DMatrixRMaj moments = CommonOps_DDRM.multTransA(map, cross, null);
    double sum = 0;
    for (int j = 0; j < indicators; j++) {
      sum += ofIndicator(j, point, cross, moments, gradient);
    }
    sum += parts.logPrior(point, gradient);
    DMatrixRMaj padded = new DMatrixRMaj(columns.length, factors);
    CommonOps_DDRM.insert(scores.scaledLoadings, padded, 0, 0);
    DMatrixRMaj byMap = Dense.times(gram, padded);
    CommonOps_DDRM.multAdd(-1, cross, scores.dataPrecision, byMap);
    double freeAreas = data.areas() - prior.terms();
    for (int f = 0; f < factors; f++) {
      double[] own = column(map, f);
      double[] pull = Dense.times(fieldGrams[f], own);
      for (int a = 0; a < own.length; a++) {
        sum -= own[a] * (0.5 * pull[a] + fieldSlopes[f][a]);
        byMap.add(a, f, -pull[a] - fieldSlopes[f][a]);
      }
      // The Jacobian of the map from the departures to the indices.
      sum += freeAreas * Math.log(own[indicators + f]);
      byMap.add(indicators + f, f, freeAreas / own[indicators + f]);
    }
    scores.addGradient(byMap, gradient);
    return sum;
  }

  /**
   * Returns an indicator's log likelihood and its variance's log prior, and sets their gradient for
   * fixed indices.
   */
  private double ofIndicator(
      int j, double[] point, DMatrixRMaj cross, DMatrixRMaj moments, double[] gradient) {
    int variance = indicators * factors + j;
    double weight = Math.exp(-point[variance]);
    double squares = heldSquares[j] + gram.get(j, j);
    for (int f = 0; f < factors; f++) {
      double loading = point[j * factors + f];
      double slope = cross.get(j, f);
      for (int g = 0; g < factors; g++) {
        slope -= moments.get(f, g) * point[j * factors + g];
      }
      squares -= loading * (slope + cross.get(j, f));
      gradient[j * factors + f] = weight * slope;
    }
    double shape = prior.errorShape() + 0.5 * data.areas();
    double rate = prior.errorRates()[j] + 0.5 * squares;
    gradient[variance] = rate * weight - shape;
    return -shape * point[variance] - rate * weight;
  }

  /** Sets the state from a point, after which this density is out of date. */
  void moveTo(double[] point) {
    parts.moveTo(point, columns, new FactorScores(point, innovationPrecisions).map());
    Arrays.setAll(state.variances(), j -> Math.exp(point[indicators * factors + j]));
  }
}
