package spatlatent.model.survey.steps;

import java.util.Arrays;
import java.util.function.BiConsumer;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Hamiltonian;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.Tunable;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.ItemBlock;
import spatlatent.model.survey.likelihood.ItemTraitPosterior;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.threads.Workers;

/**
 * A Hamiltonian step on the items and all rows' traits together, given the labels. Gibbs steps take
 * loadings, traits and latent values in turn, and need thousands of sweeps to change the scale of
 * an item that follows the traits closely.
 *
 * <p>The loadings rotate freely, so a mass matrix from warm-up would soon be stale. It is instead
 * computed at each step from a noisy copy of the items' parameters. The copy is an auxiliary
 * variable whose density is part of the target, which keeps the step exact.
 */
public final class ItemTraitStep implements Kernel {
  /**
   * The standard deviation of the copy's means and loadings: small enough to keep the mass matrix
   * apt, and large beside a posterior's spread, so that the copy hardly holds the parameters back.
   */
  private static final double COEFFICIENT_NOISE = 0.5;

  /** The same for the logs of the gaps between thresholds. */
  private static final double GAP_NOISE = 0.25;

  /** Over the root of an answer's count, about twice the posterior spread of its coefficients. */
  private static final double RARE_NOISE = 2;

  private final RowTraits rows;
  private final ItemTraitPosterior posterior;
  private final ItemTraitMetric metric;
  private final Hamiltonian hamiltonian;
  private final double[] point;
  private final double[] copy;
  private final double[] noises;

  public ItemTraitStep(SurveyData data, SurveyState state, RowTraits rows) {
    this.rows = rows;
    posterior = new ItemTraitPosterior(data, state);
    metric = new ItemTraitMetric(posterior, state);
    hamiltonian = new Hamiltonian(posterior.dimension(), 0, posterior.itemParameters());
    point = new double[posterior.dimension()];
    copy = new double[posterior.itemParameters()];
    noises = new double[copy.length];
    for (ItemBlock block : posterior.blocks()) {
      double noise =
          Math.max(COEFFICIENT_NOISE, RARE_NOISE / Math.sqrt(rarerCount(data, block) + 1));
      Arrays.fill(noises, block.start(), block.firstGap(), noise);
      Arrays.fill(noises, block.firstGap(), block.end(), GAP_NOISE);
    }
  }

  /**
   * Returns the count of a nominal coordinate's level, or of all but an ordinal item's commonest.
   */
  private static double rarerCount(SurveyData data, ItemBlock block) {
    Item item = block.item();
    if (item.isNumeric()) {
      return data.rows();
    }
    double[] counts = data.answers(item);
    return block.isOrdinal()
        ? Vectors.sum(counts, 0, counts.length) - Vectors.largest(counts, counts.length)
        : counts[block.dim() - item.firstDim() + 1];
  }

  @Override
  public Move step(Rng rng) {
    posterior.condition(rows.labels(), rows.traits(), point, rng);
    Arrays.setAll(copy, i -> point[i] + noises[i] * rng.normal());
    metric.setAt(copy, noises);
    Move move = hamiltonian.step(this::evaluate, metric, point, rng);
    if (move.anyAccepted()) {
      posterior.adopt(point, rows.traits());
    }
    return move;
  }

  private double evaluate(double[] at, double[] gradient, boolean valueWanted) {
    Workers.stopIfCancelled();
    double sum = posterior.evaluate(at, gradient, valueWanted);
    for (int i = 0; i < copy.length; i++) {
      double deviation = (at[i] - copy[i]) / noises[i];
      gradient[i] -= deviation / noises[i];
      sum -= 0.5 * deviation * deviation;
    }
    return sum;
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("hamiltonian", hamiltonian);
  }
}
