package spatlatent.design;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.DoubleBuffer;
import spatlatent.latent.JointCoordinates;
import spatlatent.latent.RowUnits;
import spatlatent.math.NamedArrays;
import spatlatent.testing.SplitRows;

/** Checks of a {@link ScoredLikelihood}, for the tests of either mixture. */
public final class WeightedLikelihoods {
  private WeightedLikelihoods() {}

  /** Takes what a model supplies for some rows, and for their {@link SplitRows}. */
  public static void assertSplitRowsChangeNothing(
      DesignAdjustment.Subject whole, DesignAdjustment.Subject split, double[] draw) {
    assertEquals(logDensity(whole, draw), logDensity(split, draw), 1e-6);
    assertArrayEquals(
        new JointCoordinates(whole.likelihood()).gradient(),
        new JointCoordinates(split.likelihood()).gradient(),
        1e-6);
  }

  private static double logDensity(DesignAdjustment.Subject subject, double[] draw) {
    subject.state().read(DoubleBuffer.wrap(draw));
    subject.likelihood().unconstrain();
    subject.likelihood().clearGradients();
    return subject.likelihood().logDensity(true);
  }

  public static void assertScoresAndPriorAddUp(
      DesignAdjustment.Subject subject, NamedArrays arrays, double[] draw, double tolerance) {
    ScoredLikelihood likelihood = subject.likelihood();
    var coordinates = new JointCoordinates(likelihood);
    logDensity(subject, draw);
    double[] expected = coordinates.gradient();
    likelihood.clearGradients();
    likelihood.addPriorGradient();
    double[] found = coordinates.gradient();
    RowUnits units = RowUnits.from(arrays);
    likelihood.forEachScore(
        (score, row) -> {
          for (int i = 0; i < score.length; i++) {
            int global = i - coordinates.columns();
            int at =
                global < 0
                    ? coordinates.index(i, units.pair(row))
                    : coordinates.fieldValues() + global;
            found[at] += arrays.get("weight")[row] * score[i];
          }
        });
    assertArrayEquals(expected, found, tolerance);
  }
}
