package spatlatent.model.factor.time;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.stream.DoubleStream;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.model.factor.indicators.SerialPrecision;
import spatlatent.model.factor.indicators.Times;

class SerialAxesTest {
  private static void assertDiagonalises(SerialPrecision base, SerialPrecision other) {
    SerialAxes axes = SerialAxes.of(base, other);
    assertArrayEquals(
        CommonOps_DDRM.identity(base.size()).data,
        Dense.sandwich(axes.vectors(), base.dense()).data,
        1e-8);
    assertArrayEquals(
        CommonOps_DDRM.diag(axes.values()).data,
        Dense.sandwich(axes.vectors(), other.dense()).data,
        1e-8 * DoubleStream.of(axes.values()).max().orElseThrow());
  }

  @ParameterizedTest
  @CsvSource({"2, 1", "7, 4", "60, 1", "60, 12", "120, 1"})
  void usualCorrelationsSeldomNeedDenseAlgebra(int count, double longestGap) {
    var rng = new Rng(count, 0);
    int banded = 0;
    for (int trial = 0; trial < 20; trial++) {
      var times =
          new Times(
              DoubleStream.generate(() -> rng.uniform(1, longestGap)).limit(count - 1).toArray());
      SerialPrecision base = times.precision(rng.uniform(0, 0.99), 1);
      SerialPrecision other = times.precision(rng.uniform(0, 0.99), 0.2);
      other.add(1, times.precision(rng.uniform(0, 0.99), 3));
      assertDiagonalises(base, other);
      banded += SerialAxes.banded(base, other).isPresent() ? 1 : 0;
    }
    assertTrue(banded >= 18, banded + " of 20");
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0, 1",
    "0.6, 0.6, 2",
    "0.6, 0.6000001, 2",
    "0.9999, 0, 1",
    "0, 0.9999, 1",
    "0.5, 0.2, 0"
  })
  void equalAndExtremeCorrelations(double ofBase, double ofOther, double weight) {
    var times = new Times(DoubleStream.generate(() -> 1).limit(59).toArray());
    SerialPrecision other = SerialPrecision.none(times.count());
    other.add(weight, times.precision(ofOther, 1));
    assertDiagonalises(times.precision(ofBase, 1), other);
  }
}
