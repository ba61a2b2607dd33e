package spatlatent.model.survey.likelihood;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Covariance;
import spatlatent.math.InverseWishartMixture;
import spatlatent.math.Vectors;
import spatlatent.model.survey.parameters.CoefficientPrior;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.ItemParameters;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveyState;

/**
 * Unconstrained coordinates of the item parameters: the coefficients that the rotation leaves free,
 * then the logs of the gaps between thresholds, then the logs of the numeric items' variances.
 */
public final class ItemCoordinates {
  private final ItemParameters items;
  private final SurveyPrior prior;
  private final RotationConstraint rotation;
  private final List<Item> numerics;
  private final double[] values;

  /** By latent coordinate. */
  private final CoefficientScale[] scales;

  private final int firstGap;
  private final int firstVariance;

  /** Some of the components' latent coordinates. */
  @FunctionalInterface
  public interface Selection {
    boolean has(int component, int dim);
  }

  @FunctionalInterface
  private interface Visitor {
    void visit(int at, int component, int dim, int column);
  }

  /**
   * Takes the scale of binary and ordinal items. A nominal item's ridges are straight, and a
   * numeric one has no long tails, so those stay plain.
   */
  public ItemCoordinates(SurveyState state, RotationConstraint rotation, CoefficientScale ordinal) {
    items = state.items;
    prior = state.prior;
    scales = new CoefficientScale[prior.dims()];
    Arrays.fill(scales, CoefficientScale.PLAIN);
    prior.categoricalItems().stream()
        .filter(item -> item.dims() == 1)
        .forEach(item -> scales[item.firstDim()] = ordinal);
    this.rotation = rotation;
    numerics = prior.numericItems();
    firstGap = forEachCoefficient((at, component, dim, column) -> {});
    firstVariance =
        firstGap
            + prior.items().stream().mapToInt(item -> Math.max(0, item.thresholds() - 1)).sum();
    values = new double[firstVariance + numerics.size()];
  }

  private int forEachCoefficient(Visitor visitor) {
    int at = 0;
    for (int component = 0; component < prior.components(); component++) {
      for (int dim = 0; dim < prior.dims(); dim++) {
        for (int column = 0; column <= prior.factors(); column++) {
          if (!rotation.isPinned(component, dim, column)) {
            visitor.visit(at++, component, dim, column);
          }
        }
      }
    }
    return at;
  }

  private double slope(int component, int dim, int column) {
    return scales[dim].slope(items.coefficients[component][dim][column]);
  }

  /** Returns the live coordinates. */
  public double[] values() {
    return values;
  }

  /**
   * Returns the direction in which one column of an item's coefficients moves in one component,
   * given how far each of its latent coordinates moves.
   */
  double[] direction(int owner, Item item, int wanted, IntToDoubleFunction amounts) {
    double[] direction = new double[values.length];
    forEachCoefficient(
        (at, component, dim, column) -> {
          int own = dim - item.firstDim();
          if (component == owner && column == wanted && own >= 0 && own < item.dims()) {
            direction[at] = amounts.applyAsDouble(own);
          }
        });
    return direction;
  }

  /** Returns each coordinate's component, or 0 if all share it. */
  int[] owners() {
    int[] owners = new int[values.length];
    forEachCoefficient((at, component, dim, column) -> owners[at] = component);
    return owners;
  }

  /** Returns the direction in which two columns of a component's loadings turn. */
  double[] rotation(int owner, int one, int other) {
    double[] direction = new double[values.length];
    forEachCoefficient(
        (at, component, dim, column) -> {
          double[] own = items.coefficients[component][dim];
          if (component == owner && (column == one || column == other)) {
            direction[at] =
                (column == one ? own[other] : -own[one]) / slope(component, dim, column);
          }
        });
    return direction;
  }

  /** Sets the coordinates from the parameters. */
  public void unconstrain() {
    int next =
        forEachCoefficient(
            (at, component, dim, column) ->
                values[at] = scales[dim].coordinateOf(items.coefficients[component][dim][column]));
    for (double[] own : items.thresholds) {
      for (int cut = 1; cut < own.length; cut++) {
        values[next++] = Math.log(own[cut] - own[cut - 1]);
      }
    }
    for (Item item : numerics) {
      values[next++] = Math.log(items.variances[item.firstDim()]);
    }
  }

  /** Sets the parameters from the coordinates. */
  void constrain() {
    int next =
        forEachCoefficient(
            (at, component, dim, column) ->
                items.coefficients[component][dim][column] = scales[dim].valueAt(values[at]));
    for (double[] own : items.thresholds) {
      for (int cut = 1; cut < own.length; cut++) {
        own[cut] = own[cut - 1] + Math.exp(values[next++]);
      }
    }
    for (Item item : numerics) {
      items.variances[item.firstDim()] = Math.exp(values[next++]);
    }
  }

  /** Adds a function's gradient in the coordinates, given its gradient in the parameters. */
  void addGradient(ItemParameters gradient, double[] out) {
    int next =
        forEachCoefficient(
            (at, component, dim, column) ->
                out[at] +=
                    slope(component, dim, column) * gradient.coefficients[component][dim][column]);
    for (int item = 0; item < items.thresholds.length; item++) {
      double[] own = items.thresholds[item];
      for (int cut = 1; cut < own.length; cut++) {
        out[next++] +=
            (own[cut] - own[cut - 1]) * Vectors.sum(gradient.thresholds[item], cut, own.length);
      }
    }
    for (Item item : numerics) {
      out[next++] += items.variances[item.firstDim()] * gradient.variances[item.firstDim()];
    }
  }

  /** Returns the log prior of the coordinates, Jacobians included, and adds its gradient. */
  public double logPrior(double[] gradient) {
    double[] terms = new double[values.length];
    CoefficientPrior coefficientPrior = prior.coefficients();
    double[] logOdds = sharpLogOdds();
    forEachCoefficient(
        (at, component, dim, column) -> {
          double value = items.coefficients[component][dim][column];
          double slope = slope(component, dim, column);
          double deviation = value - coefficientPrior.centre(dim, column);
          boolean radius = rotation.isRadius(component, dim, column);
          terms[at] =
              Math.log(radius ? slope * Math.abs(value) : slope)
                  - 0.5 * deviation * deviation / coefficientPrior.ordinary().at(dim, column);
          gradient[at] +=
              scales[dim].logSlopeChange(value)
                  + slope
                      * ((radius ? 1 / value : 0)
                          - deviation * coefficientPrior.meanPrecision(dim, column, logOdds[dim]));
        });
    for (int at = firstGap; at < firstVariance; at++) {
      terms[at] = values[at] - prior.gapRate() * Math.exp(values[at]);
      gradient[at] += 1 - prior.gapRate() * Math.exp(values[at]);
    }
    for (int at = firstVariance; at < values.length; at++) {
      terms[at] = errorPrior(at).logScaleFreeDensity(Covariance.diagonal(Math.exp(values[at])));
      gradient[at] += rateOverVariance(at) - errorPrior(at).atPriorScale().df() / 2;
    }
    return Vectors.sum(terms, 0, terms.length)
        + prior.items().stream()
            .filter(coefficientPrior::isMixture)
            .mapToDouble(item -> CoefficientPrior.logExcess(logOdds[item.firstDim()]))
            .sum();
  }

  /** Returns, by latent coordinate, the log odds that its item is sharp. */
  private double[] sharpLogOdds() {
    double[] logOdds = new double[prior.dims()];
    for (Item item : prior.items()) {
      double own = prior.coefficients().sharpLogOdds(item, items, component -> true);
      Arrays.fill(logOdds, item.firstDim(), item.firstDim() + item.dims(), own);
    }
    return logOdds;
  }

  private InverseWishartMixture errorPrior(int at) {
    return prior.errors().get(numerics.get(at - firstVariance).firstDim());
  }

  /** Returns the inverse gamma's rate, at its mean given a variance, over that variance. */
  private double rateOverVariance(int at) {
    double variance = Math.exp(values[at]);
    return errorPrior(at).atMeanScale(Covariance.diagonal(variance)).scale().get(0)
        / (2 * variance);
  }

  /**
   * Returns the prior's rough curvature, which keeps a mass matrix positive definite without data.
   */
  DMatrixRMaj priorCurvature() {
    double[] curvature = new double[values.length];
    Arrays.fill(curvature, 1);
    double[] logOdds = sharpLogOdds();
    forEachCoefficient(
        (at, component, dim, column) ->
            curvature[at] =
                (2 * Math.pow(slope(component, dim, column), 2) - 1)
                    * prior.coefficients().meanPrecision(dim, column, logOdds[dim]));
    for (int at = firstVariance; at < values.length; at++) {
      curvature[at] += rateOverVariance(at);
    }
    return CommonOps_DDRM.diag(curvature);
  }
}
