package spatlatent.model.survey;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyLikelihood;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitAccuracy;
import spatlatent.model.survey.steps.SurveyPriorDraws;

/** Sorted rows share the work of their first groups of items, and shuffled rows do not. */
class SharedRunsTest {
  private static final int ROWS = 400;

  @ParameterizedTest
  @CsvSource({"20, 4", "25, 5", "30, 6"})
  void sortingChangesNeitherValueNorGradient(int items, int groups) {
    var rng = new Rng(1, 0);
    double[][] rows = new double[ROWS][items];
    for (double[] row : rows) {
      Arrays.setAll(row, item -> rng.index(2));
      // The early answers follow one of 80 patterns, which makes runs.
      var pattern = new Rng(3, rng.index(80));
      IntStream.range(0, 5 * (groups - 3)).forEach(item -> row[item] = pattern.index(2));
    }
    SurveyModel shuffled = model(rows);
    Arrays.sort(rows, Arrays::compare);
    SurveyModel sorted = model(rows);
    int[] runs = sorted.data().groups().runs((groups - 1) % 3 + 1);
    assertEquals(groups, sorted.data().groups().combinationOf().length);
    assertTrue(2 * runs[runs.length - 1] < runs.length);
    assertArrayEquals(valueAndGradient(shuffled), valueAndGradient(sorted), 1e-8);
  }

  private static double[] valueAndGradient(SurveyModel model) {
    var state = new SurveyState(model.prior());
    var source = new SurveyPriorDraws(model.prior(), model.data());
    source.draw(new Rng(2, 0));
    state.read(DoubleBuffer.wrap(source.state().toArray()));
    var pass = new SurveyPass(model.data(), state, new TraitAccuracy(1e-6, 400));
    var likelihood =
        new SurveyLikelihood(model.data(), state, pass, new RotationConstraint(state, false));
    likelihood.unconstrain();
    // The second evaluation must inherit nothing from the first.
    likelihood.logDensity(false);
    double[] gradient = likelihood.globals().get(0).gradient();
    Arrays.fill(gradient, 0);
    double value = likelihood.logDensity(true);
    return DoubleStream.concat(DoubleStream.of(value), Arrays.stream(gradient)).toArray();
  }

  private static SurveyModel model(double[][] rows) {
    SurveySpec spec = Simulated.spec(1, true, false);
    NamedArrays arrays = new Simulated(spec, new Rng(1, 0)).arrays(1);
    int items = rows[0].length;
    for (String name : new String[] {"itemKind", "centre", "meanCentre"}) {
      arrays.put(name, new double[items]);
    }
    for (String name : new String[] {"scale", "meanVariance", "loadingVariance", "errorRate"}) {
      arrays.put(name, repeated(1, items));
    }
    arrays.put("itemLevels", repeated(2, items));
    arrays.put("area", new double[ROWS]);
    arrays.put("mixing.regressors", repeated(1, ROWS));
    arrays.put(
        "answers",
        IntStream.range(0, items * ROWS).mapToDouble(i -> rows[i % ROWS][i / ROWS]).toArray());
    return new SurveyModel(spec, arrays);
  }

  private static double[] repeated(double value, int count) {
    return DoubleStream.generate(() -> value).limit(count).toArray();
  }
}
