package spatlatent.latent;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spatlatent.field.FieldMap;
import spatlatent.field.FieldSpec;
import spatlatent.field.ParameterRange;
import spatlatent.math.InverseWishart;
import spatlatent.math.NormalPrior;
import spatlatent.math.Rng;
import spatlatent.testing.Maps;

class AreaMovesTest {
  private static final DMatrixRMaj MATRIX = new DMatrixRMaj(new double[][] {{2, 0.7}, {0.7, 1}});
  private static final NormalPrior COEFFICIENTS = new NormalPrior(new double[] {1, -1}, MATRIX);

  private static double logPrior(LinearPredictor predictor) {
    MultivariateField field = predictor.field().orElseThrow();
    return field
            .prior()
            .covariance()
            .atPriorScale()
            .logEvidence(field.prior().structure().rank(), field.scatter())
        + COEFFICIENTS.logDensity(predictor.response(0).coefficients(), new double[2])
        + COEFFICIENTS.logDensity(predictor.response(1).coefficients(), new double[2]);
  }

  @ParameterizedTest
  @CsvSource({"icar, false", "icar, true", "car, false", "iid, false"})
  void runningRatiosMatchAFullRecomputation(String kind, boolean diagonal) {
    var rng = new Rng(1, 0);
    var prior =
        new FieldPrior(
            FieldSpec.of(kind)
                .on(new FieldMap(Maps.awkwardArrays()), new ParameterRange(0, 1, false)),
            new InverseWishart(5, MATRIX, diagonal));
    var predictor =
        new LinearPredictor(
            new Terms(
                List.of(new Effects(prior, new MultivariateField.Names("", "", ""))), 2, false),
            2);
    new FieldSteps(prior).drawPrior(predictor.field().orElseThrow(), rng);
    double expected = logPrior(predictor);
    double[] predictors = predictor.response(1).areas().clone();
    var moves = new AreaMoves(predictor, List.of(COEFFICIENTS, COEFFICIENTS), rng);
    for (int i = 0; i < 30; i++) {
      int area = rng.index(Maps.AREAS);
      double[] change = rng.normals(2);
      expected += moves.logPriorRatio(area, change);
      moves.apply(area, change);
      predictors[area] += change[1];
    }
    moves.finish(rng);
    assertEquals(expected, logPrior(predictor), 1e-10);
    for (int area = 0; area < Maps.AREAS; area++) {
      assertEquals(predictors[area], predictor.response(1).at(new double[] {1, 0}, area, 0), 1e-12);
    }
  }
}
