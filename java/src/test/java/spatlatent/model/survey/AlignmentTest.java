package spatlatent.model.survey;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.DoubleBuffer;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spatlatent.math.Rng;
import spatlatent.model.survey.parameters.SurveyState;

class AlignmentTest {
  /** Three classes, each with a row of its own, in which the first item's mean is its size. */
  private static SurveyChain chain(SurveyModel model, int... order) {
    var state = new SurveyState(model.prior());
    for (int k = 0; k < 3; k++) {
      state.sizes[k] = 3 - k;
      state.items.coefficients[k][0][0] = 3 - k;
      state.memberships[k][0] = k == 0 ? 1 : 0;
      state.memberships[k][1] = k == 1 ? 1 : 0;
    }
    SurveyChain chain = model.newChain(new Rng(1, 0));
    chain.read(DoubleBuffer.wrap(state.reordered(order).toArray()));
    return chain;
  }

  @ParameterizedTest
  @CsvSource({"0, 2, 1, false, true", "0, 2, 1, true, false", "1, 0, 2, true, true"})
  void lateInWarmupOnlyANewReferenceIsWorthAChainsMetric(
      int first, int second, int third, boolean sparingly, boolean reordered) {
    var truth = new Simulated(Simulated.spec(0, true, false), new Rng(1, 0));
    SurveyModel model = truth.model(1).withComponents(3);
    double[] unchanged = {3 - first, 3 - second, 3 - third};
    for (boolean leads : new boolean[] {false, true}) {
      SurveyChain chain = chain(model, first, second, third);
      SurveyChain leader = leads ? chain : chain(model, 0, 1, 2);
      assertEquals(reordered, model.align(List.of(leader, chain), leader, sparingly));
      assertArrayEquals(reordered ? new double[] {3, 2, 1} : unchanged, chain.sizes());
    }
  }
}
