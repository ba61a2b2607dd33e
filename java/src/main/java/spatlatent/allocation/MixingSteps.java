package spatlatent.allocation;

import static spatlatent.mcmc.Entry.draw;
import static spatlatent.mcmc.Entry.group;
import static spatlatent.mcmc.Entry.kernel;

import java.util.List;
import java.util.Optional;
import spatlatent.latent.FieldSteps;
import spatlatent.latent.JointStep;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.NestedFields;
import spatlatent.latent.TermValues;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Condition;
import spatlatent.mcmc.Entry;

/** The update steps of the mixing weights, given the labels. */
public final class MixingSteps {
  private final List<MultivariateField> fields;
  private final MixingLikelihood likelihood;
  private final JointStep jointStep;
  private final Optional<FieldSteps> fieldSteps;
  private final Optional<FieldSteps> groupSteps;
  private final Optional<NestedFields> nested;
  private final List<LinearPredictor> predictors;
  private final Optional<DirichletWeightStep> levels;

  /** Takes the number of leading components that have tuned steps; see {@link SparseMixture}. */
  public MixingSteps(MixingRegressors regressors, MixingWeights weights, int leading) {
    predictors = weights.logOdds().subList(0, leading - 1);
    fields = predictors.stream().flatMap(own -> own.fields().stream()).toList();
    levels =
        weights
            .prior()
            .dirichlet()
            .map(prior -> new DirichletWeightStep(prior, regressors, weights, leading));
    likelihood = new MixingLikelihood(regressors, weights);
    jointStep = new JointStep(likelihood.leading(weights.prior().isConstant() ? 1 : leading));
    fieldSteps = weights.prior().field().map(FieldSteps::new);
    groupSteps = weights.prior().groupField().map(FieldSteps::new);
    nested =
        NestedFields.of(
            weights.prior().field(), weights.prior().groupField(), regressors.crossing());
  }

  private FieldSteps stepsOf(MultivariateField field) {
    return (field.prior().byGroup() ? groupSteps : fieldSteps).orElseThrow();
  }

  /** Returns the totals that a model fills in when it draws labels, from the second component. */
  public List<TermValues> labelTotals() {
    return likelihood.labelTotals();
  }

  /** Lists all the steps that follow a drawing of the labels, which give these live sizes. */
  public Entry givenLabels(double[] sizes) {
    return group(
        kernel("weights", "the weights' coefficients and effects", this::jointStep)
            .when(!predictors.isEmpty(), "several components"),
        covariances(),
        draw("levels", "the components' overall shares", rng -> updateLevels(sizes, rng))
            .when(levels.isPresent(), "a Dirichlet prior"));
  }

  public Entry covariances() {
    return draw(
            "weight variances",
            "the variances of the weights' effects",
            this::updateHyperparameters)
        .when(hasEffects());
  }

  public Entry expansion() {
    return draw("weight scales", "those variances with their effects", this::expandFields)
        .when(hasEffects());
  }

  private Condition hasEffects() {
    return new Condition(!fields.isEmpty(), "effects in the weights");
  }

  /** Returns the step for the coefficients and field values. */
  public JointStep jointStep() {
    return jointStep;
  }

  /** Updates each field's variance and dependence given its values, and any nested fields. */
  public void updateHyperparameters(Rng rng) {
    for (MultivariateField field : fields) {
      stepsOf(field).updateCovariance(field, rng);
      stepsOf(field).updateDependence(field, rng);
    }
    nested.ifPresent(step -> predictors.forEach(own -> step.update(own, rng)));
  }

  /** Applies any {@link DirichletWeightStep}, given the number of rows with each label. */
  public void updateLevels(double[] sizes, Rng rng) {
    levels.ifPresent(step -> step.update(sizes, labelTotals(), rng));
  }

  /** Rescales each field together with its variance. */
  public void expandFields(Rng rng) {
    for (MultivariateField field : fields) {
      double[] values = field.values()[0];
      double[] original = values.clone();
      stepsOf(field)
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
