package spatlatent.design;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import spatlatent.math.Dense;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;

class SandwichTest {
  private static final int UNITS = 30;
  private static final int[] UNIT_OF_ROW = IntStream.range(0, 50).map(row -> row % UNITS).toArray();

  /** Some units have one row and some two. The second stratum has a unit with none. */
  private static SamplingDesign design() {
    var arrays = new NamedArrays();
    arrays.put("area", new double[UNIT_OF_ROW.length]);
    arrays.put("weight", Arrays.stream(UNIT_OF_ROW).mapToDouble(unit -> 0.5 + unit % 3).toArray());
    arrays.put("stage1.unit", Arrays.stream(UNIT_OF_ROW).asDoubleStream().toArray());
    arrays.put("stage1.stratum", IntStream.range(0, UNITS).mapToDouble(unit -> unit % 2).toArray());
    arrays.put("stage1.sampled", 15, 16);
    arrays.put("stage1.scale", 15.0 / 14, 16.0 / 15);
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
  void theMapTurnsTheInverseCurvatureIntoTheSandwich() {
    SamplingDesign design = design();
    var rng = new Rng(1, 0);
    var sandwich = new Sandwich(design, 3);
    double[][] scores = new double[UNIT_OF_ROW.length][];
    for (int row = 0; row < scores.length; row++) {
      scores[row] = rng.normals(3);
      sandwich.add(row, scores[row]);
    }
    var curvature = new DMatrixRMaj(new double[][] {{60, 20, 0}, {20, 40, -9}, {0, -9, 30}});
    DMatrixRMaj prior = CommonOps_DDRM.diag(1, 5, 20);
    DMatrixRMaj map = sandwich.map(curvature, CommonOps_DDRM.diag(50, 50, 50), prior, List.of());
    DMatrixRMaj inverse = Dense.inverse(Dense.plus(curvature, 1, prior));
    DMatrixRMaj filling = Dense.plus(betweenUnits(design, scores), 1, prior);
    assertArrayEquals(
        Dense.sandwich(inverse, filling).data, Dense.sandwich(map, inverse).data, 1e-12);
  }

  /** No row informs the first parameter, one row the second, and the third is a rotation. */
  @Test
  void directionsThatTheUnitsCannotJudgeAreLeftAlone() {
    var sandwich = new Sandwich(design(), 3);
    sandwich.add(0, new double[] {0, 0.01, 0});
    DMatrixRMaj map =
        sandwich.map(
            CommonOps_DDRM.diag(0, 10, -1),
            CommonOps_DDRM.diag(0, 10, 0),
            CommonOps_DDRM.identity(3),
            List.of(new double[] {0, 0, 2}));
    for (int i = 0; i < 3; i++) {
      assertEquals(1, map.get(i, i), 1e-3);
    }
  }
}
