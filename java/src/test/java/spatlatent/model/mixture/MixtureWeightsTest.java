package spatlatent.model.mixture;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import spatlatent.design.WeightedLikelihoods;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.model.mixture.parameters.MixtureSpec;
import spatlatent.testing.SplitRows;

class MixtureWeightsTest {
  static List<MixtureSpec> kinds() {
    return List.of(Specs.FULL, Specs.NO_FIELDS, Specs.SKEW_T, Specs.VARYING, Specs.NESTED);
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void weightsArePowersOfTheRowsLikelihoods(MixtureSpec spec) {
    var simulated = new Simulated(spec, new Rng(1, 0));
    NamedArrays split = SplitRows.of(simulated.arrays);
    double[] draw = simulated.truth.toArray();
    WeightedLikelihoods.assertSplitRowsChangeNothing(
        MixtureModel.toAdjust(spec, simulated.arrays), MixtureModel.toAdjust(spec, split), draw);
    WeightedLikelihoods.assertScoresAndPriorAddUp(
        MixtureModel.toAdjust(spec, split), split, draw, 1e-6);
  }
}
