package spatlatent.model.survey;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.DoubleBuffer;
import org.junit.jupiter.api.Test;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Kernel;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitAccuracy;
import spatlatent.model.survey.steps.LabelConstraint;
import spatlatent.testing.Invariance;

class LabelConstraintTest {

  /** Puts first the class that most often says yes to the first item. */
  private static LabelConstraint byFirstItem(SurveyState state) {
    var tuning = new NamedArrays();
    tuning.put("pivot", 1, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    var labels = new LabelConstraint(state);
    labels.restoreTuning(tuning);
    return labels;
  }

  private static Invariance.Trial trial(boolean rejects, Rng rng) {
    var truth = new Simulated(Simulated.spec(0, true, false), rng);
    SurveyModel model = truth.model(1);
    SurveyState state = truth.state(model);
    LabelConstraint labels = byFirstItem(state);
    labels.step(rng);
    var pass = new SurveyPass(model.data(), state, new TraitAccuracy(0.01, 1));
    Kernel firstClass =
        SurveyStepsTest.firstItem(
            model.data(), state, pass, new RotationConstraint(state, false), 0);
    Kernel kernel =
        rejects
            ? labels.confine(firstClass)
            : source -> firstClass.step(source).plus(labels.step(source));
    return new Invariance.Trial(
        () -> kernel.step(rng),
        () -> AtTruth.parameterStatistics(state).build().toArray(),
        out -> Part.FIRST_ITEM_OF_FIRST_COMPONENT.write(state, out));
  }

  /** The broken twin only puts the classes back in order. */
  @Test
  void aStepThatTreatsClassesUnalikeKeepsTheLawOfTheOrderedClasses() {
    Invariance.check(rng -> trial(true, rng), rng -> trial(false, rng));
  }

  @Test
  void classesThatTradedPlacesReturnToThoseOfWarmup() {
    var truth = new Simulated(Simulated.spec(0, true, false), new Rng(1, 0));
    SurveyState state = truth.state(truth.model(1));
    var tuned = new LabelConstraint(state);
    tuned.beginTuning();
    tuned.step(new Rng(1, 0));
    tuned.endTuning();
    var saved = new NamedArrays();
    tuned.saveTuning(saved);

    state.read(DoubleBuffer.wrap(state.reordered(new int[] {1, 0}).toArray()));
    assertTrue(state.toArray()[0] != truth.draw[0]);
    var restored = new LabelConstraint(state);
    restored.restoreTuning(saved);
    restored.step(new Rng(1, 0));
    assertArrayEquals(truth.draw, state.toArray(), 1e-12);
  }
}
