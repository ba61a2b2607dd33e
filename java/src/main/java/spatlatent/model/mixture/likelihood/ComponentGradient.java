package spatlatent.model.mixture.likelihood;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.TermValues;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixturePrior;

/** A gradient in one component's own parameters. */
final class ComponentGradient {
  final List<TermValues> means;

  /** In each element of the matrix, as if it need not stay symmetric. */
  final DMatrixRMaj errors;

  final double[] skewness;

  /** By outcome and area. */
  final double[][] skewField;

  double df;

  private final int meanFields;

  ComponentGradient(MixturePrior prior, Component component) {
    meanFields = component.means().fields().size();
    int outcomes = prior.outcomes();
    means = component.means().zeros();
    errors = new DMatrixRMaj(outcomes, outcomes);
    skewness = new double[component.shape().skewness().length];
    skewField =
        prior
            .shape()
            .field()
            .map(field -> new double[outcomes][field.areas()])
            .orElse(new double[0][]);
  }

  /** Clears all but the fields' parts, which belong to the step that uses them. */
  void clearGlobals() {
    means.forEach(terms -> Arrays.fill(terms.coefficients(), 0));
    errors.zero();
    Arrays.fill(skewness, 0);
    df = 0;
  }

  /** Adds what follows from the gradient in each cell's skewness of an outcome. */
  void addSkewness(RegressorBlock regressors, int outcome, double[] byCell) {
    skewness[outcome] += Vectors.sum(byCell, 0, regressors.size());
    if (skewField.length > 0) {
      regressors.addByArea(byCell, skewField[outcome]);
    }
  }

  /** Returns the fields' parts, in the order of {@link Component#fields}. */
  List<double[][]> fields() {
    List<double[][]> fields = new ArrayList<>();
    for (int i = 0; i < meanFields; i++) {
      fields.add(LinearPredictor.part(i, means));
    }
    if (skewField.length > 0) {
      fields.add(skewField);
    }
    return fields;
  }
}
