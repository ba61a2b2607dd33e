package spatlatent.model.survey.steps;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import spatlatent.math.LogProduct;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalTable;
import spatlatent.math.Rng;
import spatlatent.mcmc.Kernel;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.ItemRegressions;
import spatlatent.model.survey.likelihood.LatentValues;
import spatlatent.model.survey.likelihood.PatternWeights;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.likelihood.TraitLikelihood;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * Each row's label and traits, and the Gibbs sweep of McParland et al. (2014) that draws them. The
 * latent values behind the answers are those of Albert and Chib (1993), "Bayesian analysis of
 * binary and polychotomous response data", JASA 88, 669-679.
 */
public final class AugmentedRows {
  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPrior prior;
  private final LabelCounts counts;
  private final PatternWeights mixing;
  private final ItemRegressions regressions;

  /** By item and level, the rows that give it. */
  private final double[][] answers;

  private final int[] patternOf;
  private final int[] recordedRows;
  private final int[] labels;

  /** By row: 1, and then its traits. */
  private final double[][] traits;

  private final TraitLikelihood[] forms;
  private final double[] latent;
  private final double[] logWeights;
  private boolean stale = true;

  AugmentedRows(SurveyData data, SurveyState state, LabelCounts counts) {
    this.data = data;
    this.state = state;
    this.counts = counts;
    prior = state.prior;
    mixing = new PatternWeights(data, state);
    regressions = new ItemRegressions(state, prior.items());
    answers = new double[prior.items().size()][];
    prior.categoricalItems().forEach(item -> answers[item.index()] = data.answers(item));
    patternOf = data.patternOfRows();
    recordedRows = data.evenlySpacedRows(prior.recordedRows());
    labels = new int[data.rows()];
    traits = new double[data.rows()][prior.factors() + 1];
    Arrays.stream(traits).forEach(own -> own[0] = 1);
    forms = TraitLikelihood.byComponent(prior);
    latent = new double[prior.dims()];
    logWeights = new double[prior.components()];
  }

  public RowTraits values() {
    return new RowTraits(labels, traits);
  }

  /** Marks them as out of date, after the parameters were set from outside. */
  void forget() {
    stale = true;
  }

  /**
   * If they are out of date, starts them from roughly their distribution given the parameters.
   *
   * @param sweep takes the traits off the lattice, and counts the labels
   */
  public void startIfStale(SurveyPass pass, Kernel sweep, Rng rng) {
    if (!stale) {
      return;
    }
    pass.prepare(false);
    for (int row = 0; row < labels.length; row++) {
      pass.weigh(patternOf[row]);
      labels[row] = pass.drawComponent(rng);
      traits[row] = pass.traitsAt(labels[row], pass.drawNode(labels[row], rng));
    }
    sweep.step(rng);
    stale = false;
  }

  public void recordMemberships() {
    Arrays.stream(state.memberships).forEach(own -> Arrays.fill(own, 0));
    for (int i = 0; i < recordedRows.length; i++) {
      state.memberships[labels[recordedRows[i]]][i] = 1;
    }
  }

  void sweep(Rng rng) {
    Work.add(labels.length * latent.length * (40 + 8.0 * forms.length));
    Workers.stopIfCancelled();
    mixing.update();
    counts.clear();
    regressions.clear();
    for (int row = 0; row < labels.length; row++) {
      LatentValues.drawAll(
          data,
          patternOf[row],
          state.prior.items(),
          state.items,
          labels[row],
          traits[row],
          latent,
          rng);
      drawLabelAndTraits(row, rng);
      counts.add(labels[row], patternOf[row], 1);
      double[] moments = ItemRegressions.moments(traits[row]);
      for (int dim = 0; dim < latent.length; dim++) {
        if (!Double.isNaN(latent[dim])) {
          regressions.add(labels[row], dim, latent[dim], moments);
        }
      }
    }
    regressions.draw(rng);
    counts.passOn();
  }

  /** Moves the thresholds of rare levels, and leaves the rest to the Hamiltonian step. */
  void updateRareThresholds(Rng rng) {
    for (Item item : prior.items()) {
      // Each evaluation visits every row, so an item's thresholds take turns.
      if (item.thresholds() > 1) {
        int cut = 1 + rng.index(item.thresholds() - 1);
        double[] rows = answers[item.index()];
        if (Math.min(rows[cut], rows[cut + 1]) < CoefficientSteps.COMMON_COUNT) {
          ThresholdStep.update(
              state, item, cut, data.rows(), () -> logLikelihoodAround(item, cut), rng);
        }
      }
    }
  }

  private void drawLabelAndTraits(int row, Rng rng) {
    for (int component = 0; component < forms.length; component++) {
      forms[component].clear();
      for (int dim = 0; dim < latent.length; dim++) {
        if (!Double.isNaN(latent[dim])) {
          forms[component].add(
              latent[dim],
              state.items.coefficients[component][dim],
              1 / state.items.variances[dim],
              0);
        }
      }
      logWeights[component] =
          Math.log(mixing.of(component, patternOf[row])) + forms[component].logMarginal();
    }
    labels[row] = rng.categoryOfLogs(logWeights, logWeights.length);
    forms[labels[row]].drawTraits(traits[row], rng);
  }

  /** Returns the log likelihood of the answers on either side of a threshold. */
  private double logLikelihoodAround(Item item, int cut) {
    Work.add(8.0 * labels.length);
    double[] thresholds = state.items.thresholds[item.index()];
    var product = new LogProduct();
    for (int row = 0; row < labels.length; row++) {
      int level = data.level(patternOf[row], item);
      if (level == cut || level == cut + 1) {
        double mean = state.items.mean(labels[row], item.firstDim(), traits[row]);
        double lower = thresholds[level - 1] - mean;
        double upper =
            level < thresholds.length ? thresholds[level] - mean : Double.POSITIVE_INFINITY;
        product.times(NormalTable.between(lower, upper));
      }
    }
    return product.log();
  }

  public void save(NamedArrays out) {
    out.put("stale", stale ? 1 : 0);
    out.put("labels", Arrays.stream(labels).asDoubleStream().toArray());
    out.put("traits", Arrays.stream(traits).flatMapToDouble(Arrays::stream).toArray());
  }

  public void restore(NamedArrays in) {
    stale = in.scalar("stale") == 1;
    System.arraycopy(in.integers("labels"), 0, labels, 0, labels.length);
    Arrays.stream(traits).forEach(DoubleBuffer.wrap(in.get("traits"))::get);
  }
}
