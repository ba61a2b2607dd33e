package spatlatent.alignment;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class RotationsTest {
  private final RealMatrix simple =
      MatrixUtils.createRealMatrix(new double[][] {{2, 0}, {2, 0}, {0, 1}, {0, 1}});
  private final RealMatrix rotation =
      MatrixUtils.createRealMatrix(new double[][] {{0.8, -0.6}, {0.6, 0.8}});

  @Test
  void procrustesFindsAKnownRotation() {
    assertEquals(
        0,
        Rotations.procrustes(simple, simple.multiply(rotation)).subtract(rotation).getNorm(),
        1e-12);
  }

  @Test
  void matchingFindsAKnownSignedPermutation() {
    RealMatrix swap = MatrixUtils.createRealMatrix(new double[][] {{0, -1}, {1, 0}});
    assertEquals(swap, Rotations.signedPermutation(simple, simple.multiply(swap)));
  }

  @Test
  void eachDrawIsMultipliedByItsOwnRotation() {
    double[] draws = {1, 2, 3, 4, 5, 6, 7, 8};
    double[] rotations = {0, 1, -1, 0, 1, 0, 0, -1};
    assertArrayEquals(
        new double[] {3, 4, -1, -2, 5, 6, -7, -8}, LoadingAlignment.rotate(draws, rotations, 2));
  }
}
