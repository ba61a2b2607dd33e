package spatlatent.allocation;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.math.Softmax;
import spatlatent.math.Vectors;

class AveragedWeightsTest {
  @ParameterizedTest
  @ValueSource(doubles = {0.01, 1, 9})
  void equalsASumOverAFineGrid(double variance) {
    double[] expected = new double[3];
    for (double first = -7; first < 7; first += 0.05) {
      for (double second = -7; second < 7; second += 0.05) {
        double[] odds = {1, Math.exp(-2 + Math.sqrt(variance) * first), Math.exp(0.5 + 2 * second)};
        double density = Math.exp(-(first * first + second * second) / 2);
        Vectors.addScaled(density / Vectors.sum(odds, 0, 3), odds, expected, 3);
      }
    }
    Vectors.scale(1 / Vectors.sum(expected, 0, 3), expected, expected, 3);
    double[] found = {0, -2, 0.5};
    new AveragedWeights(new double[] {variance, 4}).apply(found);
    Vectors.scale(1 / Softmax.exponentiate(found, 0, 3), found, found, 3);
    assertArrayEquals(expected, found, 1e-3);
  }
}
