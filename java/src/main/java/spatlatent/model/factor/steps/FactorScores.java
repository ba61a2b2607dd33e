package spatlatent.model.factor.steps;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Dense;
import spatlatent.model.factor.parameters.IndexPrecision;

/**
 * The posterior of an area's factors given its own indicators y, if areas were independent with
 * prior precisions q: the regression scores of factor analysis. Its precision is H = diag(q) +
 * Lambda' Sigma^-1 Lambda = L L', its mean is y' A with A = Sigma^-1 Lambda H^-1, and z' E with E =
 * L^-1 has its covariance for standard normal z.
 */
final class FactorScores {
  /** Sigma^-1 Lambda. */
  final DMatrixRMaj scaledLoadings;

  /** Lambda' Sigma^-1 Lambda. */
  final DMatrixRMaj dataPrecision;

  /** L. */
  final DMatrixRMaj precisionRoot;

  /** A. */
  final DMatrixRMaj weights;

  private final DMatrixRMaj spread;
  private final DMatrixRMaj loadings;
  private final double[] errorPrecisions;
  private final DMatrixRMaj covariance;

  /** Takes the coordinates of a {@link NonCentredDensity}, and q. */
  FactorScores(double[] point, double[] priorPrecisions) {
    int factors = priorPrecisions.length;
    int indicators = point.length / (factors + 1);
    loadings = DMatrixRMaj.wrap(indicators, factors, Arrays.copyOf(point, indicators * factors));
    errorPrecisions = new double[indicators];
    Arrays.setAll(errorPrecisions, j -> Math.exp(-point[indicators * factors + j]));
    scaledLoadings = loadings.copy();
    CommonOps_DDRM.multRows(errorPrecisions, scaledLoadings);
    dataPrecision = CommonOps_DDRM.multTransA(loadings, scaledLoadings, null);
    precisionRoot =
        Dense.cholesky(Dense.plus(dataPrecision, 1, CommonOps_DDRM.diag(priorPrecisions)));
    spread = Dense.invertLower(precisionRoot);
    covariance = CommonOps_DDRM.multTransA(spread, spread, null);
    weights = Dense.times(scaledLoadings, covariance);
  }

  /** Returns for q the precision of each field's geometric mean innovation. */
  static double[] innovationPrecisions(List<IndexPrecision> precisions) {
    return precisions.stream().mapToDouble(IndexPrecision::ofInnovation).toArray();
  }

  /** Returns A above E. */
  DMatrixRMaj map() {
    return CommonOps_DDRM.concatRowsMulti(weights, spread);
  }

  /** Returns an indicator's precision given the other indicators. */
  double partialPrecision(int indicator) {
    double explained = 0;
    for (int f = 0; f < weights.numCols; f++) {
      explained += weights.get(indicator, f) * loadings.get(indicator, f);
    }
    return errorPrecisions[indicator] * (1 - explained);
  }

  /** Adds to the coordinates' gradient what follows, by the chain rule, from that of the map. */
  void addGradient(DMatrixRMaj byMap, double[] gradient) {
    int indicators = loadings.numRows;
    int factors = loadings.numCols;
    DMatrixRMaj byScaled =
        Dense.times(CommonOps_DDRM.extract(byMap, 0, indicators, 0, factors), covariance);
    // dE = -T E, where T is the lower triangle of E dH E' with half its diagonal.
    DMatrixRMaj triangle =
        CommonOps_DDRM.multTransB(
            CommonOps_DDRM.extract(byMap, indicators, byMap.numRows, 0, factors), spread, null);
    for (int f = 0; f < factors; f++) {
      triangle.set(f, f, 0.5 * triangle.get(f, f));
      Arrays.fill(triangle.data, f * factors + f + 1, (f + 1) * factors, 0);
    }
    DMatrixRMaj againstPrecision = Dense.sandwich(Dense.transpose(spread), triangle);
    CommonOps_DDRM.multAddTransA(weights, byScaled, againstPrecision);
    DMatrixRMaj pull =
        Dense.times(loadings, Dense.plus(againstPrecision, 1, Dense.transpose(againstPrecision)));
    for (int i = 0; i < indicators * factors; i++) {
      gradient[i] += errorPrecisions[i / factors] * (byScaled.get(i) - pull.get(i));
      gradient[indicators * factors + i / factors] -=
          scaledLoadings.get(i) * (byScaled.get(i) - 0.5 * pull.get(i));
    }
  }
}
