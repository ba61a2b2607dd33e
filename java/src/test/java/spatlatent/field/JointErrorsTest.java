package spatlatent.field;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import org.junit.jupiter.api.Test;
import spatlatent.graph.Sites;
import spatlatent.math.Vectors;
import spatlatent.testing.FieldSpecs;

class JointErrorsTest {
  private static final int DRAWS = 20_000;

  /**
   * Given one fitted site, the errors' covariance is the correlation less what that site explains.
   */
  @Test
  void newSitesErrorsHaveTheKrigingCovariance() {
    var sites = new Sites(new double[] {0, 1, 1.3}, new double[] {0, 0, 0.4});
    var field =
        (PointField) FieldSpecs.process(0, false).on(FieldMap.of(sites), ParameterRange.NONE);
    var table = new KrigingTable(field, sites, 1, 0);
    double[] products = new double[2];
    for (int seed = 0; seed < DRAWS; seed++) {
      double[] errors = table.jointErrors(1, seed);
      Vectors.addScaled(errors[0] / DRAWS, errors, products, 2);
    }
    double[] expected = {1 - Math.exp(-2), Math.exp(-0.5) - Math.exp(-1 - Math.hypot(1.3, 0.4))};
    // Four standard errors.
    assertArrayEquals(expected, products, 0.035);
  }
}
