package spatlatent.model.survey;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.survey.likelihood.ItemTables;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.CurvatureProfile;
import spatlatent.model.survey.quadrature.TraitAccuracy;
import spatlatent.model.survey.quadrature.TraitRule;

/** A binary, an ordinal and a nominal item, all sharp, whose answers change in different places. */
class GradedLatticeTest {
  private static final double TOLERANCE = 1e-3;

  /** Rarer patterns of answers need not meet the tolerance, as no survey has many of them. */
  private static final double RARE = 1e-5;

  @ParameterizedTest
  @ValueSource(doubles = {4, 15, 60})
  void everyPatternHasItsProbabilityOnAnEvenLattice(double sharpness) {
    var rng = new Rng(1, 0);
    int gradedNodes = 0;
    int evenNodes = 0;
    for (int trial = 0; trial < 30; trial++) {
      var truth = new Simulated(Simulated.spec(1, true, false), rng);
      SurveyModel model = truth.model(1);
      SurveyState state = truth.state(model);
      for (int dim = 0; dim < 4; dim++) {
        double loading = sharpness * rng.uniform(-1, 1);
        state.items.coefficients[0][dim] = new double[] {loading * rng.normal(), loading};
      }
      ItemTables graded = tables(model, state, TOLERANCE, true);
      ItemTables exact = tables(model, state, 1e-9, false);
      for (int pattern = 0; pattern < 2 * 4 * 3; pattern++) {
        double expected = probability(exact, state, pattern);
        assertEquals(expected, probability(graded, state, pattern), TOLERANCE * (expected + RARE));
      }
      gradedNodes += graded.rule(0).count();
      evenNodes += tables(model, state, TOLERANCE, false).rule(0).count();
    }
    assertTrue(gradedNodes < evenNodes * (sharpness > 10 ? 0.7 : 1));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e100, Double.POSITIVE_INFINITY, Double.NaN})
  void aGradedLatticeThatCannotReachAcrossIsGivenUp(double loading) {
    var step = new CurvatureProfile.Peak(0.3, 5 / loading, loading * loading);
    var accuracy = new TraitAccuracy(1e-3, 1500);
    assertTrue(TraitRule.graded(new CurvatureProfile(1, List.of(step)), accuracy).isEmpty());
  }

  /** The lattice reaches equally far at any spacing. */
  private static ItemTables tables(
      SurveyModel model, SurveyState state, double spacingTolerance, boolean graded) {
    var accuracy = new TraitAccuracy(1e-7, spacingTolerance, 100_000, graded);
    var pass = new SurveyPass(model.data(), state, accuracy);
    pass.prepare(false);
    return pass.tables();
  }

  private static double probability(ItemTables tables, SurveyState state, int pattern) {
    double[] weights = tables.rule(0).weights().clone();
    int rest = pattern;
    for (Item item : state.prior.categoricalItems()) {
      double[] chances = tables.table(item, 0).probabilities(rest % item.levels());
      Vectors.multiply(weights, chances, weights, weights.length);
      rest /= item.levels();
    }
    return Vectors.sum(weights, 0, weights.length);
  }
}
