package spatlatent.model.survey;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalQuadrature;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.steps.RareLevelStep;
import spatlatent.model.survey.steps.SurveyPriorDraws;
import spatlatent.testing.Invariance;
import spatlatent.testing.LongTest;

/** With several nominal items, each one's rows must carry their new labels to the next. */
class RareLevelStepTest {
  private static final SurveySpec SPEC = Simulated.spec(1, true, false);
  private static final NormalQuadrature.Accuracy ACCURACY =
      new NormalQuadrature.Accuracy(0.01, 1500);

  private static SurveyModel model(double[] answers, double distortion) {
    NamedArrays arrays = new Simulated(SPEC, new Rng(1, 0)).arrays(distortion);
    arrays.put("itemKind", 1, 1);
    arrays.put("itemLevels", 3, 4);
    arrays.put("centre", new double[5]);
    arrays.put("scale", 1, 1, 1, 1, 1);
    arrays.put("answers", answers);
    return new SurveyModel(SPEC, arrays);
  }

  private static double[] answers(SurveyState state, Rng rng) {
    double[] answers = new double[2 * Simulated.ROWS];
    for (int row = 0; row < Simulated.ROWS; row++) {
      int component = rng.category(state.shares);
      double[] traits = {1, rng.normal()};
      for (Item item : state.prior.items()) {
        double[] latent = new double[item.levels()];
        for (int dim = 0; dim < item.dims(); dim++) {
          latent[dim + 1] =
              state.items.mean(component, item.firstDim() + dim, traits) + rng.normal();
        }
        answers[item.index() * Simulated.ROWS + row] = Vectors.order(latent)[item.dims()];
      }
    }
    return answers;
  }

  private static Function<Rng, Invariance.Trial> trials(double distortion) {
    // A wide prior lets the answers tell the components apart.
    double width = 4;
    SurveyModel empty = model(new double[2 * Simulated.ROWS], width);
    return rng -> {
      var source = new SurveyPriorDraws(empty.prior(), empty.data());
      source.draw(rng);
      SurveyModel model = model(answers((SurveyState) source.state(), rng), width * distortion);
      var state = new SurveyState(model.prior());
      state.read(DoubleBuffer.wrap(source.state().toArray()));
      var pass = new SurveyPass(model.data(), state, ACCURACY);
      var step = new RareLevelStep(model.data(), state, pass, Steps.rotation(state));
      return new Invariance.Trial(
          () -> step.update(rng),
          () ->
              DoubleStream.concat(
                      Arrays.stream(state.items.coefficients)
                          .flatMap(Arrays::stream)
                          .flatMapToDouble(Arrays::stream),
                      DoubleStream.of(pass.totalLogLikelihood()))
                  .toArray());
    };
  }

  @LongTest
  @Test
  void keepsTheJointLawOfTwoItems() {
    Invariance.check(trials(1), trials(Steps.DISTORTION));
  }
}
