package spatlatent.allocation;

import java.util.Arrays;
import java.util.stream.IntStream;
import spatlatent.latent.FieldSteps;
import spatlatent.latent.GroupCentring;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.RowUnits;
import spatlatent.latent.TermValues;
import spatlatent.math.Rng;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.mcmc.SliceSampler;

/**
 * Moves the groups' effects on the log odds, and their variance, with the labels summed out. Where
 * a village is all of one component, the data bound its effect on one side only, and no metric
 * suits thousands of such. Slices do, and need only each row's likelihood in each component.
 */
public final class GroupEffectSteps {
  /**
   * The effects and their variance hold each other back, and a cycle costs no pass of the model.
   */
  private static final int CYCLES = 3;

  /** A slice's width, in standard deviations of the effect's prior. */
  private static final double WIDTH = 3;

  /** Far below rounding error, and yet it leaves every row's odds finite. */
  private static final double LEAST_LIKELIHOOD = 1e-100;

  /** Keeps the odds finite against a component that a sparse prior has emptied. */
  private static final double LEAST_LOG_ODDS = -300;

  private final MixingWeights mixing;
  private final Table regressors;
  private final RowUnits units;
  private final double[] sizes;
  private final FieldSteps steps;
  private final GroupCentring centring;
  private final int[][] rowsOfGroup;

  /** By row and component, up to a factor for the row. */
  private final double[][] likelihoods;

  /** By row, the odds of the component that is being moved, before and after the row's answers. */
  private final double[] priorOdds;

  private final double[] posteriorOdds;

  /** Takes each row's covariates and units, and the power of its likelihood. */
  public GroupEffectSteps(MixingWeights mixing, Table regressors, RowUnits units, double[] sizes) {
    this.mixing = mixing;
    this.regressors = regressors;
    this.units = units;
    this.sizes = sizes;
    var prior = mixing.prior().groupField().orElseThrow();
    steps = new FieldSteps(prior);
    IntStream.Builder[] rows = new IntStream.Builder[prior.areas()];
    Arrays.setAll(rows, group -> IntStream.builder());
    IntStream.range(0, sizes.length).forEach(row -> rows[units.group(row)].add(row));
    rowsOfGroup = Arrays.stream(rows).map(own -> own.build().toArray()).toArray(int[][]::new);
    centring =
        new GroupCentring(regressors, rowsOfGroup, mixing.prior().allocation().normalPrior());
    likelihoods = new double[sizes.length][mixing.prior().components()];
    priorOdds = new double[sizes.length];
    posteriorOdds = new double[sizes.length];
  }

  /** Takes a row's likelihood in a component, over its likelihood in the mixture. */
  public void setLikelihood(int row, int component, double relative) {
    likelihoods[row][component] = Math.max(relative, LEAST_LIKELIHOOD);
  }

  /** Updates the effects of some leading components, once all the likelihoods are set. */
  public void update(int leading, Rng rng) {
    for (int k = 1; k < leading; k++) {
      LinearPredictor predictor = mixing.logOdds().get(k - 1);
      MultivariateField field = predictor.groupField().orElseThrow();
      double[] start = field.values()[0].clone();
      setOdds(k);
      for (int cycle = 0; cycle < CYCLES; cycle++) {
        updateEffects(field, start, rng);
        steps.updateCovariance(field, rng);
        expand(field, start, rng);
      }
      centre(predictor, rng);
    }
  }

  /** The centring assumes a normal prior, so under any other it is only a proposal. */
  private void centre(LinearPredictor predictor, Rng rng) {
    TermValues saved = predictor.response(0).zeros();
    saved.add(1, predictor.response(0));
    double before = logPriorOverNormal();
    centring.update(predictor, rng);
    double logRatio = logPriorOverNormal() - before;
    if (logRatio < 0 && Math.log(rng.uniform()) > logRatio) {
      predictor.response(0).clear();
      predictor.response(0).add(1, saved);
    }
  }

  private double logPriorOverNormal() {
    double normal = 0;
    for (double[] own : mixing.coefficients()) {
      normal += mixing.prior().allocation().normalPrior().logDensity(own, new double[own.length]);
    }
    return mixing.logPrior() - normal;
  }

  private void setOdds(int component) {
    double[] odds = new double[mixing.prior().components()];
    for (int row = 0; row < sizes.length; row++) {
      if (row == 0 || units.differ(row, row - 1) || !regressors.repeats(row)) {
        mixing.predict(regressors.row(row), units.area(row), units.group(row), odds);
        double own = odds[component];
        Arrays.setAll(
            odds, k -> k == component ? 0 : Math.exp(Math.max(LEAST_LOG_ODDS, odds[k] - own)));
      }
      priorOdds[row] = 1 / Vectors.sum(odds, 0, odds.length);
      posteriorOdds[row] =
          likelihoods[row][component] / Vectors.dot(odds, likelihoods[row], odds.length);
    }
  }

  private void updateEffects(MultivariateField field, double[] start, Rng rng) {
    double[] effects = field.values()[0];
    for (int at = 0; at < effects.length; at++) {
      int group = at;
      double precision = field.precision().diagonal(group) * field.covariance().precision().get(0);
      effects[group] =
          SliceSampler.stepWithin(
              effect ->
                  logLikelihood(group, effect - start[group]) - 0.5 * precision * effect * effect,
              effects[group],
              WIDTH / Math.sqrt(precision),
              rng);
    }
  }

  private void expand(MultivariateField field, double[] start, Rng rng) {
    double[] effects = field.values()[0];
    steps.expand(
        field,
        0,
        0,
        multiple ->
            IntStream.range(0, effects.length)
                .mapToDouble(
                    group -> logLikelihood(group, (1 + multiple) * effects[group] - start[group]))
                .sum(),
        rng);
  }

  /** Up to a constant, if a group's effect changes by this much. Odds that overflow are refused. */
  private double logLikelihood(int group, double change) {
    double factor = Math.exp(change);
    double sum = 0;
    for (int row : rowsOfGroup[group]) {
      sum +=
          sizes[row] * Math.log((1 + factor * posteriorOdds[row]) / (1 + factor * priorOdds[row]));
    }
    return Double.isFinite(sum) ? sum : Double.NEGATIVE_INFINITY;
  }
}
