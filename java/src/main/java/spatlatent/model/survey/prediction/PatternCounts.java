package spatlatent.model.survey.prediction;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.BiFunction;
import spatlatent.allocation.RowWeights;
import spatlatent.design.SamplingWeights;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.threads.Workers;

/**
 * How many of some rows give each of a few patterns of answers, under stored draws. Both methods
 * take draws end to end, and each pattern's probability by pattern, then component, then draw; they
 * return counts by pattern and then draw.
 */
public final class PatternCounts {
  private final SurveyState state;
  private final RowWeights weights;
  private final double[] rowWeights;
  private final int patterns;

  public PatternCounts(SurveySpec spec, NamedArrays arrays, int patterns) {
    state = new SurveyState(SurveyPrior.from(spec, arrays));
    weights = new RowWeights(state.mixing, arrays);
    rowWeights = SamplingWeights.from(arrays, weights.rows()).values();
    this.patterns = patterns;
  }

  /** Returns the expected counts. */
  public double[] expected(double[] draws, double[] probabilities) {
    return count(
        draws,
        probabilities,
        (byComponent, draw) -> {
          double[] sizes = new double[byComponent.length];
          weights.forEach(
              (own, row) -> Vectors.addScaled(rowWeights[row], own, sizes, sizes.length));
          double[] counts = new double[patterns];
          for (int k = 0; k < sizes.length; k++) {
            Vectors.addScaled(sizes[k], byComponent[k], counts, patterns);
          }
          return counts;
        });
  }

  /** Returns the counts in one replicate for each draw, which has its own seed. */
  public double[] replicated(double[] draws, double[] probabilities, double[] seeds) {
    return count(
        draws,
        probabilities,
        (byComponent, draw) -> {
          var rng = new Rng((long) seeds[draw], 0);
          // A last category takes the probability of all the other patterns.
          double[] counts = new double[patterns + 1];
          weights.forEach(
              (own, row) ->
                  counts[rng.category(byComponent[rng.category(own)], counts.length, 1)] +=
                      rowWeights[row]);
          return Arrays.copyOf(counts, patterns);
        });
  }

  private double[] count(
      double[] draws, double[] probabilities, BiFunction<double[][], Integer, double[]> counts) {
    double[][] byComponent = new double[state.prior.components()][patterns];
    DoubleBuffer in = DoubleBuffer.wrap(draws);
    DoubleBuffer given = DoubleBuffer.wrap(probabilities);
    DoubleBuffer out = DoubleBuffer.allocate(probabilities.length / byComponent.length);
    for (int draw = 0; in.hasRemaining(); draw++) {
      Workers.stopIfCancelled();
      state.read(in);
      state.averageOverGroups();
      Arrays.stream(byComponent).forEach(given::get);
      out.put(counts.apply(byComponent, draw));
    }
    return out.array();
  }
}
