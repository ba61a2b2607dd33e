package spatlatent.math;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.ejml.data.DMatrixRMaj;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InverseWishartTest {
  private static final DMatrixRMaj SCALE =
      new DMatrixRMaj(new double[][] {{2, 0.6, -0.3}, {0.6, 1, 0.2}, {-0.3, 0.2, 3}});

  /** Five standard errors: a false alarm once in a million for each element. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void drawsHaveTheKnownMean(boolean diagonal) {
    var law = new InverseWishart(12, SCALE, diagonal);
    var rng = new Rng(1, 0);
    for (int element : new int[] {0, 1, 2, 4, 5, 8}) {
      var draws = new SummaryStatistics();
      for (int n = 0; n < 20_000; n++) {
        draws.addValue(law.draw(rng).matrix().get(element));
      }
      double expected = diagonal && element % 4 != 0 ? 0 : SCALE.get(element) / (12 - 3 - 1);
      assertEquals(expected, draws.getMean(), 5 * draws.getStandardDeviation() / Math.sqrt(20_000));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void coordinatesGiveBackTheCovariance(boolean diagonal) {
    var law = new InverseWishart(6, SCALE, diagonal);
    Covariance covariance = law.draw(new Rng(2, 0));
    var coordinates = new CovarianceCoordinates(law);
    coordinates.set(covariance);
    assertArrayEquals(covariance.matrix().data, coordinates.covariance().matrix().data, 1e-13);
  }
}
