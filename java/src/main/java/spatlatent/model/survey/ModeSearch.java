package spatlatent.model.survey;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.field.FieldLikelihood;
import spatlatent.math.Rng;
import spatlatent.math.StandardNormal;
import spatlatent.math.TraitRule;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Hamiltonian;
import spatlatent.mcmc.QuasiNewton;

/**
 * Looks for the main mode: climbs from several random starts on a sample of the rows, and from the
 * best of those on all of them. Any field stays at zero.
 */
final class ModeSearch {
  private static final int SAMPLE_ROWS = 2500;
  private static final int STARTS = 10;
  private static final int FINALISTS = 2;
  private static final TraitRule.Accuracy ROUGH = new TraitRule.Accuracy(0.02, 400);

  private record Peak(double height, double[] draw) {}

  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPrior prior;
  private final Rng rng;

  ModeSearch(SurveyData data, SurveyPrior prior, Rng rng) {
    this.data = data;
    this.prior = prior;
    this.rng = rng;
    state = new SurveyState(prior);
  }

  /** Returns the state at the highest peak found. */
  SurveyState search() {
    SurveyLikelihood sample = likelihood(data.thinned(SAMPLE_ROWS));
    List<Peak> peaks = new ArrayList<>();
    int starts = prior.components() == 1 ? 1 : STARTS / Math.max(1, prior.factors());
    for (int start = 0; start < starts; start++) {
      guess();
      peaks.add(climb(sample, 100, 0.5));
    }
    peaks.sort(Comparator.comparingDouble(Peak::height).reversed());
    SurveyLikelihood whole = likelihood(data);
    Peak best = new Peak(Double.NEGATIVE_INFINITY, peaks.get(0).draw());
    for (Peak peak : peaks.subList(0, Math.min(starts, FINALISTS))) {
      state.read(DoubleBuffer.wrap(peak.draw()));
      Peak higher = climb(whole, 200, 0.5);
      best = higher.height() > best.height() ? higher : best;
    }
    state.read(DoubleBuffer.wrap(best.draw()));
    return state;
  }

  private SurveyLikelihood likelihood(SurveyData rows) {
    return new SurveyLikelihood(
        rows, state, new SurveyPass(rows, state, ROUGH), new Gauge(state, false));
  }

  /** Returns a state in which each component is a random departure from the overall answers. */
  SurveyState guess() {
    state.mixing.reset();
    double spread = rng.uniform(0.3, 1);
    for (Item item : prior.items()) {
      double[] means = overallMeans(item);
      for (double[][] component : state.items.coefficients) {
        for (int dim = 0; dim < means.length; dim++) {
          double[] own = component[item.firstDim() + dim];
          Arrays.setAll(own, place -> 0.3 * rng.normal());
          own[0] = means[dim] + spread * rng.normal();
        }
      }
      state.items.variances[item.firstDim()] = item.isNumeric() ? 0.5 : 1;
    }
    return state;
  }

  /** Returns rough means of an item's coordinates, and sets its thresholds to suit. */
  private double[] overallMeans(Item item) {
    if (item.isNumeric()) {
      return new double[1];
    }
    double[] shares = new double[item.levels()];
    Arrays.fill(shares, 0.5);
    for (int unit = 0; unit < data.units(); unit++) {
      if (data.level(unit, item) != SurveyData.MISSING) {
        shares[data.level(unit, item)] += data.size(unit);
      }
    }
    Vectors.scale(1 / Vectors.sum(shares, 0, shares.length), shares, shares, shares.length);
    if (item.kind() == Item.Kind.NOMINAL) {
      return IntStream.range(1, shares.length)
          .mapToDouble(level -> 0.6 * Math.log(shares[level] / shares[0]) - 0.3)
          .toArray();
    }
    double first = StandardNormal.quantile(shares[0]);
    Arrays.setAll(
        state.items.thresholds[item.index()],
        cut -> StandardNormal.quantile(Vectors.sum(shares, 0, cut + 1)) - first);
    return new double[] {-first};
  }

  /** Climbs in the items' coordinates and the mixing weights' first term. */
  private Peak climb(SurveyLikelihood likelihood, int steps, double tolerance) {
    likelihood.pull();
    List<FieldLikelihood.Block> blocks = likelihood.globals();
    double[] items = blocks.get(0).values();
    int intercepts = blocks.size() - 1;
    double[] position = Arrays.copyOf(items, items.length + intercepts);
    for (int k = 0; k < intercepts; k++) {
      position[items.length + k] = blocks.get(k + 1).values()[0];
    }
    Hamiltonian.Target target =
        (at, gradient, valueWanted) -> {
          System.arraycopy(at, 0, items, 0, items.length);
          for (int k = 0; k < intercepts; k++) {
            blocks.get(k + 1).values()[0] = at[items.length + k];
          }
          likelihood.push();
          likelihood.clearGradients();
          double height = likelihood.logDensity(true);
          System.arraycopy(blocks.get(0).gradient(), 0, gradient, 0, items.length);
          for (int k = 0; k < intercepts; k++) {
            gradient[items.length + k] = blocks.get(k + 1).gradient()[0];
          }
          return height;
        };
    QuasiNewton.climb(target, position, steps, tolerance);
    return new Peak(target.evaluate(position, new double[position.length], true), state.toArray());
  }
}
