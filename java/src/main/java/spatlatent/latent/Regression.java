package spatlatent.latent;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import spatlatent.latent.FieldLikelihood.Block;
import spatlatent.latent.FieldLikelihood.FieldBlock;
import spatlatent.layout.Values;

/**
 * The state of one or more linear predictors on one regressors, with any field and any effects of
 * groups.
 */
public final class Regression {
  private final List<LinearTerms> predictors = new ArrayList<>();
  private final Optional<MultivariateField> field;
  private final Optional<MultivariateField> groupField;
  private final List<MultivariateField> fields;

  public Regression(int responses, int terms, Optional<FieldPrior> fieldPrior) {
    this(responses, terms, fieldPrior, Optional.empty());
  }

  public Regression(
      int responses, int terms, Optional<FieldPrior> fieldPrior, Optional<FieldPrior> groupPrior) {
    field = fieldPrior.map(MultivariateField::new);
    groupField = groupPrior.map(MultivariateField::new);
    fields = Stream.concat(field.stream(), groupField.stream()).toList();
    for (int j = 0; j < responses; j++) {
      double[] areas = field.isPresent() ? field.get().values()[j] : new double[0];
      double[] groups = groupField.isPresent() ? groupField.get().values()[j] : new double[0];
      predictors.add(new LinearTerms(new double[terms], areas, groups));
    }
  }

  /** Returns the live coefficients and field values of one response. */
  public LinearTerms predictor(int response) {
    return predictors.get(response);
  }

  public Optional<MultivariateField> field() {
    return field;
  }

  public Optional<MultivariateField> groupField() {
    return groupField;
  }

  /** Returns the field and then the groups' effects, as far as it has them. */
  public List<MultivariateField> fields() {
    return fields;
  }

  /** Returns one of those fields' part of some totals, by response. */
  public static double[][] part(MultivariateField field, List<LinearTerms> totals) {
    return totals.stream()
        .map(own -> own.effects(field.prior().byGroup()))
        .toArray(double[][]::new);
  }

  /** Returns zeros in the shape of each predictor. */
  public List<LinearTerms> zeros() {
    return predictors.stream().map(LinearTerms::zeros).toList();
  }

  /** Lists the coefficients and the field, with their gradients, for a {@link JointStep}. */
  public void enlist(List<LinearTerms> gradients, List<Block> globals, List<FieldBlock> blocks) {
    for (int j = 0; j < predictors.size(); j++) {
      globals.add(new Block(predictors.get(j).terms(), gradients.get(j).terms()));
    }
    fields.forEach(own -> blocks.add(new FieldBlock(own, part(own, gradients))));
  }

  /** Returns the live coefficients, by response and then term. */
  public Values coefficients() {
    return Values.of(predictors.stream().map(LinearTerms::terms).toArray(double[][]::new));
  }

  public void copyFrom(Regression other) {
    coefficients().set(other.coefficients().get());
    for (int i = 0; i < fields.size(); i++) {
      fields.get(i).copyFrom(other.fields.get(i));
    }
  }
}
