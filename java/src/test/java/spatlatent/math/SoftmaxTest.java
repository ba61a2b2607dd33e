package spatlatent.math;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SoftmaxTest {
  @ParameterizedTest
  @ValueSource(doubles = {0.1, 5, 30, 5000})
  void agreesWithTheLibraryExponential(double spread) {
    int rows = 1000;
    var rng = new Rng(1, 0);
    double[][] logits = new double[3][];
    Arrays.setAll(logits, k -> Arrays.stream(rng.normals(rows)).map(z -> spread * z).toArray());
    double[][] weights = Arrays.stream(logits).map(double[]::clone).toArray(double[][]::new);
    var softmax = new Softmax(rows);
    softmax.normalise(weights, rows);
    double total = 0;
    for (int i = 0; i < rows; i++) {
      int row = i;
      double largest = IntStream.range(0, 3).mapToDouble(k -> logits[k][row]).max().orElseThrow();
      double sum = IntStream.range(0, 3).mapToDouble(k -> Math.exp(logits[k][row] - largest)).sum();
      for (int k = 0; k < 3; k++) {
        assertEquals(Math.exp(logits[k][row] - largest) / sum, weights[k][row], 2e-14);
      }
      assertEquals(largest + Math.log(sum), softmax.logNormaliser(row), 1e-11);
      total += largest + Math.log(sum);
    }
    assertEquals(total, softmax.sumOfLogNormalisers(rows), 1e-13 * Math.abs(total));
  }
}
