package spatlatent.math;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GramMatrixTest {
  @ParameterizedTest
  @CsvSource({"7, 13", "130, 13", "130, 16"})
  void holdsTheInnerProductsOfTheFirstRows(int count, int rows) {
    var rng = new Rng(1, 0);
    double[][] columns = new double[count][];
    Arrays.setAll(columns, j -> rng.normals(20));
    Arrays.fill(columns[3], 0, 9, 0);
    double[][] products = GramMatrix.of(columns, rows);
    for (int j = 0; j < count; j++) {
      for (int i = 0; i <= j; i++) {
        assertEquals(Vectors.dot(columns[i], columns[j], rows), products[j][i], 1e-12);
      }
    }
  }
}
