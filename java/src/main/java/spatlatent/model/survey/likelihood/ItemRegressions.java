package spatlatent.model.survey.likelihood;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Covariance;
import spatlatent.math.InverseWishartMixture;
import spatlatent.math.Quadratic;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.survey.parameters.CoefficientPrior;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.ItemParameters;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveyState;

/**
 * The sums of squares and products of some latent coordinates and the traits, by component, with
 * the gradient and the conjugate steps that they give. Traits are passed with a leading 1.
 */
public final class ItemRegressions {
  private final SurveyState state;
  private final SurveyPrior prior;
  private final List<Item> items;
  private final int columns;

  /** By component and coordinate: a {@link Quadratic} in its coefficients, at unit variance. */
  private final double[][][] forms;

  public ItemRegressions(SurveyState state, List<Item> items) {
    this.state = state;
    this.items = items;
    prior = state.prior;
    columns = prior.factors() + 1;
    forms = new double[prior.components()][prior.dims()][Quadratic.length(columns + 1)];
  }

  public void clear() {
    for (Item item : items) {
      for (double[][] component : forms) {
        for (int dim = item.firstDim(); dim < item.firstDim() + item.dims(); dim++) {
          Arrays.fill(component[dim], 0);
        }
      }
    }
  }

  /** Returns the products of one row's traits, in the form that {@link #add} takes. */
  public static double[] moments(double[] traits) {
    double[] moments = new double[Quadratic.length(traits.length)];
    for (int i = 0, next = 0; i < traits.length; i++) {
      for (int j = i; j < traits.length; j++) {
        moments[next++] = traits[i] * traits[j];
      }
    }
    return moments;
  }

  /** Adds rows with one value, given the upper triangle of their traits' summed products. */
  public void add(int component, int dim, double value, double[] moments) {
    double[] form = forms[component][dim];
    // With one factor, setting up the loops would take longer than the sums.
    if (columns == 2) {
      form[0] += moments[0];
      form[1] += moments[1];
      form[2] += value * moments[0];
      form[3] += moments[2];
      form[4] += value * moments[1];
      form[5] += value * value * moments[0];
      return;
    }
    int next = 0;
    for (int i = 0, from = 0; i < columns; i++) {
      for (int j = i; j < columns; j++) {
        form[next++] += moments[from++];
      }
      form[next++] += value * moments[i];
    }
    form[next] += value * value * moments[0];
  }

  /** Sets a regression from the totals of the products of its predictors and values. */
  void set(int component, int dim, DMatrixRMaj gram, double[] products, double squares) {
    double[] form = forms[component][dim];
    int next = 0;
    for (int i = 0; i < columns; i++) {
      for (int j = i; j < columns; j++) {
        form[next++] = gram.get(i, j);
      }
      form[next++] = products[i];
    }
    form[next] = squares;
  }

  /** Adds the gradient of the log likelihood. */
  void addGradient(ItemParameters gradient) {
    for (Item item : items) {
      int dim = item.firstDim();
      double variance = state.items.variances[dim];
      for (int component = 0; component < forms.length; component++) {
        double[] errorProducts = errorProducts(component, dim);
        Vectors.addScaled(
            1 / variance, errorProducts, gradient.coefficients[component][dim], columns);
        double squares = squaredErrors(component, dim, errorProducts);
        gradient.variances[dim] += 0.5 * (squares / variance - forms[component][dim][0]) / variance;
      }
    }
  }

  /** Returns the sums of the errors times the traits. */
  private double[] errorProducts(int component, int dim) {
    double[] form = forms[component][dim];
    double[] errorProducts = new double[columns];
    for (int i = 0; i < columns; i++) {
      errorProducts[i] = form[Quadratic.at(columns + 1, i, columns)];
      for (int j = 0; j < columns; j++) {
        double product = form[Quadratic.at(columns + 1, Math.min(i, j), Math.max(i, j))];
        errorProducts[i] -= product * state.items.coefficients[component][dim][j];
      }
    }
    return errorProducts;
  }

  /** Returns the sum of the squared errors at the live coefficients. */
  public double squaredErrors(int component, int dim) {
    return squaredErrors(component, dim, errorProducts(component, dim));
  }

  private double squaredErrors(int component, int dim, double[] errorProducts) {
    double[] form = forms[component][dim];
    double sum = form[form.length - 1];
    for (int i = 0; i < columns; i++) {
      sum -=
          state.items.coefficients[component][dim][i]
              * (errorProducts[i] + form[Quadratic.at(columns + 1, i, columns)]);
    }
    return Math.max(sum, 0);
  }

  /** Draws the items' coefficients, and then the numeric items' variances. */
  public void draw(Rng rng) {
    for (Item item : items) {
      CoefficientPrior.Variances priorVariances = drawPriorVariances(item, rng);
      for (int dim = item.firstDim(); dim < item.firstDim() + item.dims(); dim++) {
        double rows = 0;
        double squares = 0;
        for (int component = 0; component < forms.length; component++) {
          double[] form = withPrior(component, dim, priorVariances);
          Quadratic.eliminate(form, columns + 1, columns);
          Quadratic.drawEliminated(
              form, columns + 1, columns, state.items.coefficients[component][dim], rng);
          rows += forms[component][dim][0];
          squares += squaredErrors(component, dim);
        }
        if (item.isNumeric()) {
          drawVariance(dim, rows, squares, rng);
        }
      }
    }
  }

  /** Draws whether an item is sharp, with its coefficients integrated out. */
  private CoefficientPrior.Variances drawPriorVariances(Item item, Rng rng) {
    CoefficientPrior mixture = prior.coefficients();
    return mixture.isMixture(item)
        ? mixture.draw(
            logEvidence(item, mixture.sharp()) - logEvidence(item, mixture.ordinary()), rng)
        : mixture.ordinary();
  }

  private double logEvidence(Item item, CoefficientPrior.Variances priorVariances) {
    double deviance = 0;
    for (int dim = item.firstDim(); dim < item.firstDim() + item.dims(); dim++) {
      for (int component = 0; component < forms.length; component++) {
        double[] form = withPrior(component, dim, priorVariances);
        deviance += Quadratic.eliminate(form, columns + 1, columns) + form[form.length - 1];
        for (int i = 0; i < columns; i++) {
          deviance += Math.log(priorVariances.at(dim, i));
        }
      }
    }
    return -0.5 * deviance;
  }

  private double[] withPrior(int component, int dim, CoefficientPrior.Variances priorVariances) {
    double[] form = forms[component][dim].clone();
    Vectors.scale(1 / state.items.variances[dim], form, form, form.length);
    for (int i = 0; i < columns; i++) {
      double centre = prior.coefficients().centre(dim, i);
      form[Quadratic.at(columns + 1, i, i)] += 1 / priorVariances.at(dim, i);
      form[Quadratic.at(columns + 1, i, columns)] += centre / priorVariances.at(dim, i);
      form[form.length - 1] += centre * centre / priorVariances.at(dim, i);
    }
    return form;
  }

  /**
   * Updates a numeric item's variance. Without rows the draw is exact, as sampling the prior
   * requires.
   */
  private void drawVariance(int dim, double rows, double squares, Rng rng) {
    InverseWishartMixture errorPrior = prior.errors().get(dim);
    Covariance current = Covariance.diagonal(state.items.variances[dim]);
    Covariance drawn =
        rows == 0
            ? errorPrior.draw(rng)
            : errorPrior.update(current, rows, CommonOps_DDRM.diag(squares), rng);
    state.items.variances[dim] = drawn.matrix().get(0);
  }
}
