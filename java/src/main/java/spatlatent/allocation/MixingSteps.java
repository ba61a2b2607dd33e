package spatlatent.allocation;

import static spatlatent.mcmc.Entry.draw;
import static spatlatent.mcmc.Entry.group;
import static spatlatent.mcmc.Entry.kernel;

import java.util.List;
import java.util.Optional;
import spatlatent.latent.JointStep;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.NestedFields;
import spatlatent.latent.TermValues;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Condition;
import spatlatent.mcmc.Entry;

/** The update steps of the mixing weights, among them those of their {@link Allocation}. */
public final class MixingSteps {
  private final MixingRegressors regressors;
  private final MixingWeights weights;
  private final int leading;
  private final MixingLikelihood likelihood;
  private final JointStep jointStep;
  private final EffectSteps effects;
  private final Optional<NestedFields> nested;

  /** The log odds of the leading components after the first. */
  private final List<LinearPredictor> predictors;

  /** Takes the number of leading components that have tuned steps; see {@link SparseMixture}. */
  public MixingSteps(MixingRegressors regressors, MixingWeights weights, int leading) {
    this.regressors = regressors;
    this.weights = weights;
    this.leading = leading;
    predictors = weights.logOdds().subList(0, leading - 1);
    likelihood = new MixingLikelihood(regressors, weights);
    jointStep = new JointStep(likelihood.leading(weights.prior().isConstant() ? 1 : leading));
    effects = new EffectSteps(weights.prior());
    nested =
        NestedFields.of(
            weights.prior().field(), weights.prior().groupField(), regressors.crossing());
  }

  MixingRegressors regressors() {
    return regressors;
  }

  MixingWeights weights() {
    return weights;
  }

  int leading() {
    return leading;
  }

  EffectSteps effects() {
    return effects;
  }

  /** Returns the totals that a model fills in when it draws labels, from the second component. */
  public List<TermValues> labelTotals() {
    return likelihood.labelTotals();
  }

  /** Lists all the steps that follow a drawing of the labels, which give these live sizes. */
  public Entry givenLabels(double[] sizes) {
    return group(
        kernel("weights", "the weights' coefficients and effects", this::jointStep)
            .when(
                leading > 1 && !weights.prior().isConstant(),
                "several components whose shares can vary"),
        covariances(predictors),
        weights.prior().allocation().givenLabels(this, sizes));
  }

  /**
   * Lists those that a Hamiltonian step on the leading components needs where no label is drawn.
   */
  public Entry withoutLabels(LiveMixture mixture) {
    return group(
        covariances(weights.logOdds()), weights.prior().allocation().withoutLabels(this, mixture));
  }

  private Entry covariances(List<LinearPredictor> own) {
    return draw(
            "weight variances",
            "the variances of the weights' effects",
            rng -> effects.updateHyperparameters(own, nested, rng))
        .when(hasEffects(own));
  }

  public Entry expansion() {
    return draw("weight scales", "those variances with their effects", this::expandFields)
        .when(hasEffects(predictors));
  }

  private static Condition hasEffects(List<LinearPredictor> own) {
    return new Condition(!fieldsOf(own).isEmpty(), "effects in the weights");
  }

  private static List<MultivariateField> fieldsOf(List<LinearPredictor> own) {
    return own.stream().flatMap(predictor -> predictor.fields().stream()).toList();
  }

  /** Returns the step for the coefficients and field values. */
  public JointStep jointStep() {
    return jointStep;
  }

  /** Updates each field's variance and dependence given its values, and any nested fields. */
  public void updateHyperparameters(Rng rng) {
    effects.updateHyperparameters(predictors, nested, rng);
  }

  /** Rescales each field together with its variance. */
  public void expandFields(Rng rng) {
    for (MultivariateField field : fieldsOf(predictors)) {
      double[] values = field.values()[0];
      double[] original = values.clone();
      effects
          .of(field)
          .expand(field, 0, 0, multiple -> likelihoodAt(1 + multiple, original, values), rng);
    }
  }

  private double likelihoodAt(double scale, double[] original, double[] values) {
    Vectors.scale(scale, original, values, values.length);
    double logLikelihood = likelihood.logLikelihood();
    System.arraycopy(original, 0, values, 0, values.length);
    return logLikelihood;
  }
}
