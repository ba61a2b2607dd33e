package spatlatent.field;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.graph.AreaGraph;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.testing.Maps;
import spatlatent.testing.Moments;

/** All that a model can ask of BYM2, against its dense covariance as the definition gives it. */
class HiddenNodesTest {
  private final Rng rng = new Rng(1, 0);

  private static Field fieldOn(AreaGraph map) {
    return new Bym2Field(map, new ParameterRange(0, 1, false));
  }

  private static DMatrixRMaj covariance(AreaGraph map, double share) {
    int areas = map.areas();
    var intrinsic = new DMatrixRMaj(areas, areas);
    CommonOps_DDRM.pinv(Maps.laplacian(map, 1), intrinsic);
    double[] logScales =
        map.pieceMeans(
            IntStream.range(0, areas).mapToDouble(i -> Math.log(intrinsic.get(i, i))).toArray());
    var covariance = CommonOps_DDRM.identity(areas);
    for (int i = 0; i < areas; i++) {
      for (int j = 0; j < areas && map.degree(i) > 0; j++) {
        double scaled = intrinsic.get(i, j) / Math.exp(logScales[map.pieceOf(i)]);
        covariance.set(i, j, share * scaled + (i == j ? 1 - share : 0));
      }
    }
    return covariance;
  }

  private static void assertClose(double[] expected, double[] actual) {
    double largest = Arrays.stream(expected).map(Math::abs).max().orElseThrow();
    assertArrayEquals(expected, actual, 1e-6 * largest);
  }

  @ParameterizedTest
  @ValueSource(doubles = {2e-7, 0.05, 0.6, 0.999, 0.99999})
  void thePrecisionInvertsTheCovariance(double share) {
    AreaGraph map = Maps.random(60, 0.03, rng);
    var expected = new Covariance(covariance(map, share));
    Precision precision = new Precision(fieldOn(map)).atValue(share);
    double[] values = expected.draw(rng);
    assertClose(Dense.times(expected.precision(), values), precision.times(values));
    assertClose(
        IntStream.range(0, 60).mapToDouble(i -> expected.precision().get(i, i)).toArray(),
        IntStream.range(0, 60).mapToDouble(precision::diagonal).toArray());
    assertEquals(-expected.logDeterminant(), precision.logDeterminant(), 1e-5);
  }

  @ParameterizedTest
  @ValueSource(doubles = {2e-7, 0.05, 0.6, 0.999, 0.99999})
  void theSolverMatchesDenseAlgebraWhenPiecesHaveNoData(double share) {
    AreaGraph map = Maps.random(60, 0.03, rng);
    Field field = fieldOn(map);
    var solver = new FieldSolver(field);
    for (double weight : new double[] {0, 3}) {
      double[] diagonal = new double[60];
      Arrays.setAll(diagonal, i -> map.pieceOf(i) == map.largestPiece() ? weight * (i % 3) : 0);
      DMatrixRMaj prior = new Covariance(covariance(map, share)).precision();
      var posterior = new Covariance(Dense.plus(prior, 1, CommonOps_DDRM.diag(diagonal)));
      solver.factor(new Precision(field).atValue(share), diagonal);
      assertEquals(posterior.logDeterminant(), solver.logDeterminant(), 1e-5);
      double[] linear = rng.normals(60);
      double[] expected = Dense.times(posterior.precision(), linear);
      double[] whitened = new double[solver.size()];
      solver.forward(linear, whitened);
      assertEquals(
          Vectors.dot(linear, expected, 60), Vectors.dot(whitened, whitened, solver.size()), 1e-5);
      solver.solve(linear);
      assertClose(expected, linear);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 0.95})
  void drawsHaveTheCovariance(double share) {
    Precision precision = new Precision(fieldOn(Maps.awkward())).atValue(share);
    Moments.assertNormal(
        new double[Maps.AREAS], covariance(Maps.awkward(), share), () -> precision.draw(rng));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 0.95})
  void gibbsStepsOnSingleAreasKeepTheCovariance(double share) {
    Precision precision = new Precision(fieldOn(Maps.awkward())).atValue(share);
    var expected =
        new Covariance(Dense.plus(new DMatrixRMaj(7, 7), 4, covariance(Maps.awkward(), share)));
    Moments.assertNormal(
        new double[Maps.AREAS],
        expected.matrix(),
        () -> {
          double[] values = expected.draw(rng);
          AreaPrior prior = precision.byArea(values, 2, rng);
          for (int visit = 0; visit < 3 * Maps.AREAS; visit++) {
            int area = visit % Maps.AREAS;
            double variance = 1 / prior.curvature(area);
            prior.move(area, 2 * Math.sqrt(variance) * rng.normal() - variance * prior.slope(area));
          }
          return values;
        });
  }
}
