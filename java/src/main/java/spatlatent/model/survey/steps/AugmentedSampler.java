package spatlatent.model.survey.steps;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.BiConsumer;
import spatlatent.latent.JointStep;
import spatlatent.math.LogProduct;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalQuadrature;
import spatlatent.math.NormalTable;
import spatlatent.math.Rng;
import spatlatent.mcmc.Tunable;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.ItemRegressions;
import spatlatent.model.survey.likelihood.LatentValues;
import spatlatent.model.survey.likelihood.PatternWeights;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.likelihood.TraitLikelihood;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.threads.Workers;

/**
 * The Gibbs sampler of McParland et al. (2014), which augments the data with each row's label,
 * traits and latent values, followed by {@link FactorAnalysisStep}s and an {@link ItemTraitStep}.
 * It serves where quadrature would need too many nodes: for many factors, or for mostly numeric
 * items.
 *
 * <p>Albert and Chib (1993), "Bayesian analysis of binary and polychotomous response data", JASA
 * 88, 669-679.
 */
public final class AugmentedSampler implements SurveySampler {
  /**
   * Only sweeps move the labels, and slowly, so with several components an iteration has this many.
   */
  private static final int MIXTURE_SWEEPS = 10;

  /**
   * The Hamiltonian step's mass matrix knows only each block's spread given the others, and the
   * posterior is several times wider.
   */
  private static final double REACH = 9;

  /**
   * With this many levels, answers nearly fix their latent values. Factor analysis steps then make
   * the long moves more cheaply, so an iteration has more of them and shorter trajectories.
   */
  private static final int MANY_LEVELS = 4;

  /** That holds only if at least this share of the rows answer. */
  private static final double LEAST_ANSWERED = 0.7;

  private static final int MANY_LEVELS_ANALYSES = 2;
  private static final double MANY_LEVELS_REACH = 3;

  /** The traits only start from the quadrature, so it can be coarse. */
  private static final NormalQuadrature.Accuracy ROUGH = new NormalQuadrature.Accuracy(0.03, 1000);

  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPrior prior;
  private final SurveyPass pass;
  private final WeightSteps weights;
  private final PatternWeights mixing;
  private final ItemRegressions regressions;
  private final ItemTraitStep joint;
  private final FactorAnalysisStep factorAnalysis;
  private final int sweeps;
  private final int analyses;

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

  public AugmentedSampler(SurveyData data, SurveyState state, int leading) {
    this.data = data;
    this.state = state;
    prior = state.prior;
    pass = new SurveyPass(data, state, ROUGH);
    weights = new WeightSteps(data, state, leading);
    mixing = new PatternWeights(data, state);
    regressions = new ItemRegressions(state, prior.items());
    factorAnalysis = new FactorAnalysisStep(data, state);
    boolean analysed = FactorAnalysisStep.suits(prior);
    boolean manyLevels =
        analysed && prior.categoricalItems().stream().allMatch(this::nearlyFixesLatentValues);
    analyses = manyLevels ? MANY_LEVELS_ANALYSES : analysed ? 1 : 0;
    // One component has no labels to move, and a factor analysis step does all else.
    sweeps = prior.components() > 1 ? MIXTURE_SWEEPS : analysed ? 0 : 1;
    joint = new ItemTraitStep(data, state, manyLevels ? MANY_LEVELS_REACH : REACH);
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

  private boolean nearlyFixesLatentValues(Item item) {
    return item.kind() == Item.Kind.ORDINAL
        && item.levels() >= MANY_LEVELS
        && Arrays.stream(data.answers(item)).sum() >= LEAST_ANSWERED * data.rows();
  }

  @Override
  public void refresh() {
    stale = true;
    weights.tunedSteps().forEach(JointStep::refresh);
  }

  @Override
  public void step(Rng rng) {
    if (stale) {
      drawAfresh(rng);
    }
    for (int sweep = 0; sweep < sweeps; sweep++) {
      sweep(rng);
    }
    for (int analysis = 0; analysis < analyses; analysis++) {
      factorAnalysis.update(labels, traits, rng);
    }
    updateThresholds(rng);
    joint.update(labels, traits, rng);
    Arrays.stream(state.memberships).forEach(own -> Arrays.fill(own, 0));
    for (int i = 0; i < recordedRows.length; i++) {
      state.memberships[labels[recordedRows[i]]][i] = 1;
    }
  }

  /** Starts the rows' labels and traits from roughly their distribution given the parameters. */
  private void drawAfresh(Rng rng) {
    pass.prepare(false);
    for (int row = 0; row < labels.length; row++) {
      pass.weigh(patternOf[row]);
      labels[row] = pass.drawComponent(rng);
      traits[row] = pass.traitsAt(labels[row], pass.drawNode(labels[row], rng));
    }
    // This takes the traits off the lattice, and counts the labels.
    sweep(rng);
    stale = false;
  }

  void sweep(Rng rng) {
    Workers.stopIfCancelled();
    mixing.update();
    weights.clearCounts();
    regressions.clear();
    for (int row = 0; row < labels.length; row++) {
      LatentValues.drawAll(data, patternOf[row], state, labels[row], traits[row], latent, rng);
      drawLabelAndTraits(row, rng);
      weights.counts()[labels[row]][patternOf[row]]++;
      double[] moments = ItemRegressions.moments(traits[row]);
      for (int dim = 0; dim < latent.length; dim++) {
        if (!Double.isNaN(latent[dim])) {
          regressions.add(labels[row], dim, latent[dim], moments);
        }
      }
    }
    regressions.draw(rng);
    weights.update(rng);
  }

  /** Moves the thresholds of rare levels, and leaves the rest to the Hamiltonian step. */
  private void updateThresholds(Rng rng) {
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

  @Override
  public SurveyPass pass() {
    return pass;
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("itemsAndTraits", joint);
    weights.tunedSteps().forEach(step -> action.accept("mixing", step));
  }

  @Override
  public void saveLatent(NamedArrays out) {
    out.put("stale", stale ? 1 : 0);
    out.put("labels", Arrays.stream(labels).asDoubleStream().toArray());
    out.put("traits", Arrays.stream(traits).flatMapToDouble(Arrays::stream).toArray());
  }

  @Override
  public void restoreLatent(NamedArrays in) {
    stale = in.scalar("stale") == 1;
    System.arraycopy(in.integers("labels"), 0, labels, 0, labels.length);
    Arrays.stream(traits).forEach(DoubleBuffer.wrap(in.get("traits"))::get);
  }
}
