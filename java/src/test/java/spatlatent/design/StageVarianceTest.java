package spatlatent.design;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.junit.jupiter.api.Test;
import spatlatent.math.Dense;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;

class StageVarianceTest {
  private static final int UNITS = 30;
  private static final int[] UNIT_OF_ROW = IntStream.range(0, 50).map(row -> row % UNITS).toArray();

  /** Some units have one row and some two. The second stratum has a unit with none. */
  private static SamplingDesign design() {
    var arrays = new NamedArrays();
    arrays.put("areas", 1);
    arrays.put("area", new double[UNIT_OF_ROW.length]);
    arrays.put("weight", Arrays.stream(UNIT_OF_ROW).mapToDouble(unit -> 0.5 + unit % 3).toArray());
    arrays.put("stage1.unit", Arrays.stream(UNIT_OF_ROW).asDoubleStream().toArray());
    arrays.put("stage1.stratum", IntStream.range(0, UNITS).mapToDouble(unit -> unit % 2).toArray());
    arrays.put("stage1.sampled", 15, 16);
    double[] scales = {15.0 / 14, 16.0 / 15};
    arrays.put("stage1.scale", IntStream.range(0, UNITS).mapToDouble(u -> scales[u % 2]).toArray());
    arrays.put("stage1.mean_scale", scales);
    return SamplingDesign.from(arrays);
  }

  private static DMatrixRMaj betweenUnits(SamplingDesign design, double[][] scores) {
    double[][] totals = new double[UNITS + 2][3];
    for (int row = 0; row < scores.length; row++) {
      Vectors.addScaled(design.weight(row), scores[row], totals[UNIT_OF_ROW[row]], 3);
    }
    DMatrixRMaj variance = new DMatrixRMaj(3, 3);
    for (int stratum = 0; stratum < 2; stratum++) {
      int count = 15 + stratum;
      double[] mean = new double[3];
      for (int i = 0; i < count; i++) {
        Vectors.addScaled(1.0 / count, totals[2 * i + stratum], mean, 3);
      }
      for (int i = 0; i < count; i++) {
        Vectors.addScaled(-1, mean, totals[2 * i + stratum], 3);
        Dense.addOuter(count / (count - 1.0), totals[2 * i + stratum], variance);
      }
    }
    return variance;
  }

  @Test
  void isTheSpreadOfTheUnitsTotalsWithinTheirStrata() {
    SamplingDesign design = design();
    var rng = new Rng(1, 0);
    var variance = new StageVariance(design.variance().stages(), 3);
    double[][] scores = new double[UNIT_OF_ROW.length][];
    for (int row = 0; row < scores.length; row++) {
      scores[row] = rng.normals(3);
      variance.add(row, design.weight(row), scores[row]);
    }
    assertArrayEquals(betweenUnits(design, scores).data, variance.finish().data, 1e-10);
  }

  /** Rows 0 and 30 are one unit. Row 3 has their weight, and is another. */
  @Test
  void rowsOfOneUnitInformAsOne() {
    var informing = new InformingUnits(design(), 2);
    for (int pass = 0; pass < 3; pass++) {
      informing.add(0, new double[] {1, 1});
      informing.add(30, new double[] {1, 0});
      informing.add(3, new double[] {0, 1});
      informing.endPass();
    }
    assertEquals(1, informing.count(0), 1e-12);
    assertEquals(2, informing.count(1), 1e-12);
  }
}
