package spatlatent.model.survey.likelihood;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.math.NormalTable;
import spatlatent.math.Rng;
import spatlatent.math.TruncatedNormal;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.ItemParameters;
import spatlatent.model.survey.parameters.SurveyState;

/**
 * Draws the latent values behind a categorical answer, given their means. Given them, an item is a
 * normal regression on the traits. This is the data augmentation of Albert and Chib (1993),
 * "Bayesian analysis of binary and polychotomous response data", Journal of the American
 * Statistical Association 88.
 */
public final class LatentValues {
  /** Untilted proposals cost nothing to set up, and suit all but unlikely answers. */
  private static final int PLAIN_TRIES = 8;

  /** Finds the mode far more closely than a good envelope needs. */
  private static final int BISECTIONS = 12;

  private LatentValues() {}

  /** Sets a row's value of every coordinate, or NaN for those of a missing answer. */
  public static void drawAll(
      SurveyData data,
      int pattern,
      List<Item> items,
      ItemParameters parameters,
      int component,
      double[] traits,
      double[] out,
      Rng rng) {
    for (Item item : items) {
      double answer = data.value(pattern, item);
      boolean drawn = !item.isNumeric() && !Double.isNaN(answer);
      for (int dim = item.firstDim(); dim < item.firstDim() + item.dims(); dim++) {
        out[dim] = drawn ? parameters.mean(component, dim, traits) : answer;
      }
      if (drawn) {
        draw(item, (int) answer, parameters.thresholds[item.index()], out, rng);
      }
    }
  }

  /** Draws only the latent value of a nominal item's chosen level, which is not its first. */
  static double drawChosen(
      Item item, int level, SurveyState state, int component, double[] traits, Rng rng) {
    double[] means = new double[item.firstDim() + item.dims()];
    for (int dim = item.firstDim(); dim < means.length; dim++) {
      means[dim] = state.items.mean(component, dim, traits);
    }
    return drawLargest(item, item.firstDim() + level - 1, means, rng);
  }

  /** Replaces the item's means, which lie among all the coordinates', with its latent values. */
  private static void draw(Item item, int level, double[] thresholds, double[] values, Rng rng) {
    int first = item.firstDim();
    if (item.kind() == Item.Kind.ORDINAL) {
      double lower = level == 0 ? Double.NEGATIVE_INFINITY : thresholds[level - 1];
      double upper = level == thresholds.length ? Double.POSITIVE_INFINITY : thresholds[level];
      values[first] += TruncatedNormal.draw(lower - values[first], upper - values[first], rng);
      return;
    }
    double largest = level == 0 ? 0 : drawLargest(item, first + level - 1, values, rng);
    for (int dim = first; dim < first + item.dims(); dim++) {
      values[dim] =
          dim == first + level - 1
              ? largest
              : values[dim]
                  + TruncatedNormal.draw(Double.NEGATIVE_INFINITY, largest - values[dim], rng);
    }
  }

  /** Proposes a positive value, and accepts it with the chance that all the others are smaller. */
  public static double drawLargest(Item item, int chosen, double[] means, Rng rng) {
    for (int tries = 0; tries < PLAIN_TRIES; tries++) {
      double value = positiveNormal(means[chosen], rng);
      double chance = 1;
      for (int dim = item.firstDim(); dim < item.firstDim() + item.dims(); dim++) {
        chance *= dim == chosen ? 1 : NormalTable.cdf(value - means[dim]);
      }
      if (rng.uniform() < chance) {
        return value;
      }
    }
    double[] rivals =
        IntStream.range(item.firstDim(), item.firstDim() + item.dims())
            .filter(dim -> dim != chosen)
            .mapToDouble(dim -> means[dim])
            .toArray();
    return drawTilted(means[chosen], rivals, rng);
  }

  /**
   * The log of that chance is concave, so its tangent at the mode bounds it, and shifts the
   * proposal.
   */
  private static double drawTilted(double mean, double[] rivals, Rng rng) {
    double mode = Math.max(0, mean);
    double reach = slopeOfLogChance(mode, rivals);
    for (int i = 0; i < BISECTIONS; i++) {
      reach /= 2;
      mode += mode + reach < mean + slopeOfLogChance(mode + reach, rivals) ? reach : 0;
    }
    double slope = slopeOfLogChance(mode, rivals);
    double atMode = logChance(mode, rivals);
    while (true) {
      double value = positiveNormal(mean + slope, rng);
      // Written so that means that are not numbers end the loop.
      if (!(Math.log(rng.uniform()) > logChance(value, rivals) - atMode - slope * (value - mode))) {
        return value;
      }
    }
  }

  private static double logChance(double value, double[] rivals) {
    return Arrays.stream(rivals).map(mean -> Math.log(NormalTable.cdf(value - mean))).sum();
  }

  private static double slopeOfLogChance(double value, double[] rivals) {
    return Arrays.stream(rivals)
        .map(mean -> NormalTable.density(value - mean) / NormalTable.cdf(value - mean))
        .sum();
  }

  private static double positiveNormal(double mean, Rng rng) {
    return mean + TruncatedNormal.draw(-mean, Double.POSITIVE_INFINITY, rng);
  }
}
