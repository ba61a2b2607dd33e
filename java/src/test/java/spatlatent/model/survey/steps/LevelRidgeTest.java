package spatlatent.model.survey.steps;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;
import spatlatent.math.Covariance;
import spatlatent.model.survey.quadrature.TraitAccuracy;
import spatlatent.model.survey.quadrature.TraitRule;

class LevelRidgeTest {
  private static final TraitRule RULE =
      new TraitRule(Covariance.diagonal(400), new TraitAccuracy(1e-4, 1500));

  /** The other line overtakes the first level's at a trait of -0.5. */
  private static LevelRidge beside(double... own) {
    return new LevelRidge(RULE, new double[][] {{8, 16}, own}, 1, new double[3][RULE.count()]);
  }

  @Test
  void turnsAboutTheCornerOfTheOtherLines() {
    LevelRidge ridge = beside(0, 0);
    assertEquals(0.5, (ridge.mean(12) - ridge.mean(4)) / 8, 0.01);
  }

  @Test
  void ignoresTheLevelsOwnLine() {
    assertEquals(beside(0, 0).mean(5), beside(3, -2).mean(5));
  }
}
