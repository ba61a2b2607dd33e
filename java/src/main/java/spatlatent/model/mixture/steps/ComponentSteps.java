package spatlatent.model.mixture.steps;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.latent.Crossing;
import spatlatent.latent.FieldSteps;
import spatlatent.latent.FieldTerm;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.NestedFields;
import spatlatent.math.Dense;
import spatlatent.math.NormalPrior;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixturePrior;

/**
 * A component's Gibbs steps given its members. The totals hold residuals, so after each drawing of
 * the labels the steps may run once, in the order listed.
 */
public final class ComponentSteps {
  /** A field and its covariance are tightly coupled, and cycling them costs nothing per row. */
  static final int FIELD_CYCLES = 2;

  private final int fieldCycles;
  private final int conjugateFields;

  private final MixturePrior prior;
  private final Optional<NestedFields> nested;

  /** In the order of {@link Component#fields}. */
  private final List<FieldSteps> everyFieldsSteps;

  ComponentSteps(MixturePrior prior) {
    this(prior, Crossing.NONE, FIELD_CYCLES);
  }

  ComponentSteps(MixturePrior prior, Crossing crossing, int fieldCycles) {
    this.fieldCycles = fieldCycles;
    this.prior = prior;
    conjugateFields = prior.means().conjugate().fields().size();
    nested = NestedFields.of(prior.field(), prior.groupField(), crossing);
    everyFieldsSteps =
        Stream.concat(
                prior.means().fields().stream().map(FieldTerm::prior),
                prior.shape().field().stream())
            .map(FieldSteps::new)
            .toList();
  }

  void drawPrior(Component component, Rng rng) {
    component.setErrors(prior.errors().draw(rng));
    for (int j = 0; j < prior.outcomes(); j++) {
      prior.coefficients().get(j).draw(component.means().response(j).coefficients(), rng);
    }
    List<MultivariateField> fields = component.fields();
    for (int i = 0; i < fields.size(); i++) {
      everyFieldsSteps.get(i).drawPrior(fields.get(i), rng);
    }
    component.shape().drawPrior(rng);
  }

  /** Returns the fields whose values have no conjugate step. */
  public List<MultivariateField> otherFields(Component component) {
    List<MultivariateField> fields = component.fields();
    return fields.subList(prior.isNormal() ? conjugateFields : 0, fields.size());
  }

  /**
   * Updates the covariances and dependences of the last of a component's fields, given their
   * values.
   */
  void updateScales(List<MultivariateField> fields, Rng rng) {
    for (int i = 0; i < fields.size(); i++) {
      FieldSteps steps = everyFieldsSteps.get(everyFieldsSteps.size() - fields.size() + i);
      steps.updateCovariance(fields.get(i), rng);
      steps.updateDependence(fields.get(i), rng);
    }
  }

  public void updateErrors(Component component, MemberTotals members, Rng rng) {
    component.setErrors(
        prior.errors().update(component.errors(), members.size(), members.scatter(), rng));
  }

  /** Draws the change in all the outcomes' coefficients at once. */
  public void updateCoefficients(Component component, MemberTotals members, Rng rng) {
    int terms = prior.terms();
    int size = prior.outcomes() * terms;
    DMatrixRMaj errorPrecision = component.errors().precision();
    DMatrixRMaj precision = new DMatrixRMaj(size, size);
    double[] linear = new double[size];
    for (int j = 0; j < prior.outcomes(); j++) {
      NormalPrior own = prior.coefficients().get(j);
      double[] gradient = new double[terms];
      own.logDensity(component.means().response(j).coefficients(), gradient);
      for (int l = 0; l < prior.outcomes(); l++) {
        Vectors.addScaled(
            errorPrecision.get(j, l), members.residuals(l).coefficients(), gradient, terms);
        for (int a = 0; a < terms; a++) {
          for (int b = 0; b < terms; b++) {
            double fromData = errorPrecision.get(j, l) * members.covariate(a).coefficients()[b];
            precision.set(
                j * terms + a, l * terms + b, fromData + (j == l ? own.precision().get(a, b) : 0));
          }
        }
      }
      System.arraycopy(gradient, 0, linear, j * terms, terms);
    }
    double[] change = Dense.drawCanonical(precision, linear, rng);
    for (int i = 0; i < size; i++) {
      component.means().response(i / terms).coefficients()[i % terms] += change[i];
      members.residuals(i / terms).add(-change[i], members.covariate(i % terms));
    }
  }

  /**
   * Updates the values, covariance and dependence of the field, and then of the groups' effects.
   */
  public void updateField(Component component, MemberTotals members, Rng rng) {
    for (int i = 0; i < conjugateFields; i++) {
      MultivariateField field = component.means().fields().get(i);
      boolean byGroup = field.prior().byGroup();
      double[] counts = members.counts().effects(byGroup);
      double[][] sums = new double[prior.outcomes()][];
      for (int j = 0; j < sums.length; j++) {
        sums[j] = members.residuals(j).effects(byGroup).clone();
        Vectors.addProduct(1, counts, field.values()[j], sums[j], counts.length);
      }
      var data = new FieldSteps.Observations(counts, sums, component.errors());
      double[][] byArea = byGroup ? new double[0][] : field.values();
      members.addToGroups(1, byArea);
      for (int cycle = 0; cycle < fieldCycles; cycle++) {
        everyFieldsSteps.get(i).cycle(field, data, rng);
      }
      members.addToGroups(-1, byArea);
    }
  }

  void updateAll(Component component, MemberTotals members, Rng rng) {
    if (prior.isNormal()) {
      updateErrors(component, members, rng);
      updateCoefficients(component, members, rng);
      updateField(component, members, rng);
    }
    updateScales(otherFields(component), rng);
    nested.ifPresent(step -> step.update(component.means(), rng));
  }
}
