package spatlatent.cluster.mixtures;

import java.util.List;
import java.util.Optional;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.regression.FieldSteps;
import spatlatent.regression.JointStep;
import spatlatent.regression.LinearTerms;
import spatlatent.regression.MultivariateField;
import spatlatent.regression.NestedFields;
import spatlatent.regression.Regression;

/** The update steps of the mixing weights, given the labels. */
public final class MixingSteps {
  private final List<MultivariateField> fields;
  private final MixingLikelihood likelihood;
  private final JointStep jointStep;
  private final Optional<FieldSteps> fieldSteps;
  private final Optional<FieldSteps> groupSteps;
  private final Optional<NestedFields> nested;
  private final List<Regression> regressions;
  private final Optional<DirichletWeightStep> levels;

  /** Takes the number of leading components that have tuned steps; see {@link SparseMixture}. */
  public MixingSteps(MixingDesign design, MixingWeights weights, int leading) {
    regressions = weights.logOdds().subList(0, leading - 1);
    fields = regressions.stream().flatMap(own -> own.fields().stream()).toList();
    levels =
        weights
            .prior()
            .dirichlet()
            .map(prior -> new DirichletWeightStep(prior, design, weights, leading));
    likelihood = new MixingLikelihood(design, weights);
    jointStep = new JointStep(likelihood.leading(weights.prior().isConstant() ? 1 : leading));
    fieldSteps = weights.prior().field().map(FieldSteps::new);
    groupSteps = weights.prior().groupField().map(FieldSteps::new);
    nested =
        NestedFields.of(weights.prior().field(), weights.prior().groupField(), design.crossing());
  }

  private FieldSteps stepsOf(MultivariateField field) {
    return (field.prior().byGroup() ? groupSteps : fieldSteps).orElseThrow();
  }

  /** Returns the totals that a model fills in when it draws labels, from the second component. */
  public List<LinearTerms> labelTotals() {
    return likelihood.labelTotals();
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
    nested.ifPresent(step -> regressions.forEach(own -> step.update(own, rng)));
  }

  /** Applies any {@link DirichletWeightStep}, given the number of rows with each label. */
  public void updateLevels(double[] sizes, Rng rng) {
    levels.ifPresent(step -> step.update(sizes, labelTotals(), rng));
  }

  /** Rescales each field together with its variance. */
  public void stretchFields(Rng rng) {
    for (MultivariateField field : fields) {
      double[] values = field.values()[0];
      double[] original = values.clone();
      stepsOf(field)
          .stretch(field, 0, 0, multiple -> likelihoodAt(1 + multiple, original, values), rng);
    }
  }

  private double likelihoodAt(double scale, double[] original, double[] values) {
    Vectors.scale(scale, original, values, values.length);
    double logLikelihood = likelihood.logLikelihood();
    System.arraycopy(original, 0, values, 0, values.length);
    return logLikelihood;
  }
}
