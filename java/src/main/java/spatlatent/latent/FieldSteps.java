package spatlatent.latent;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.field.GmrfSampler;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.SliceSampler;

/**
 * The Gibbs steps of the {@link MultivariateField}s that share a prior: for their values given
 * normal observations, for their covariance and dependence given the values, and for values and
 * covariance together.
 */
public final class FieldSteps {
  /** The width in a field's log scale; stepping out and shrinking make up for a poor guess. */
  private static final double SCALE_SLICE_WIDTH = 1;

  private final FieldPrior prior;
  private final GmrfSampler sampler;
  private final int areas;
  private final double[][] rotated;
  private final double[][] linear;
  private final double[] precision;

  public FieldSteps(FieldPrior prior) {
    this.prior = prior;
    sampler = new GmrfSampler(prior.structure());
    areas = prior.areas();
    rotated = new double[prior.dimension()][areas];
    linear = new double[prior.dimension()][areas];
    precision = new double[areas];
  }

  /**
   * Normal observations of a field.
   *
   * @param counts how many each area has
   * @param sums their totals, by column and area
   * @param noise the covariance of each about the field
   */
  public record Observations(double[] counts, double[][] sums, Covariance noise) {}

  /** Draws the whole field, hyperparameters included, from its prior. */
  public void drawPrior(MultivariateField field, Rng rng) {
    field.setCovariance(prior.covariance().draw(rng));
    field.setDependence(prior.structure().range().draw(rng));
    for (double[] column : rotated) {
      sampler.drawPrior(field.precision(), column, rng);
    }
    Dense.combine(field.covariance().factor(), rotated, field.values(), areas);
  }

  /**
   * Draws the values. Along axes that diagonalise both covariances, the columns are independent. If
   * the field has a dependence, returns the log likelihood with the values integrated out, up to
   * terms without the field.
   */
  public double updateValues(MultivariateField field, Observations data, Rng rng) {
    double logEvidence = 0;
    Covariance.CommonAxes axes = field.covariance().commonAxes(data.noise());
    Dense.combine(axes.toAxes(), field.values(), rotated, areas);
    Dense.combine(axes.toAxes(), data.sums(), linear, areas);
    for (int j = 0; j < rotated.length; j++) {
      double weight = 1 / axes.variances()[j];
      Vectors.scale(weight, data.counts(), precision, areas);
      Vectors.scale(weight, linear[j], linear[j], areas);
      logEvidence += sampler.update(field.precision(), precision, linear[j], rotated[j], rng);
    }
    Dense.combine(axes.fromAxes(), rotated, field.values(), areas);
    return logEvidence;
  }

  /** Draws the values, and then moves any dependence with them integrated out. */
  void updateCollapsed(MultivariateField field, Observations data, Rng rng) {
    double before = updateValues(field, data, rng);
    if (prior.structure().hasParameter()) {
      DependenceSteps.withValues(field, () -> updateValues(field, data, rng) - before, rng);
    }
  }

  /** Draws the values, any dependence and the covariance, and then expands the field. */
  public void cycle(MultivariateField field, Observations data, Rng rng) {
    updateCollapsed(field, data, rng);
    updateCovariance(field, rng);
    expandAll(field, data, rng);
  }

  /**
   * Draws the covariance given the values, once they have left their flat start. Until then each
   * draw would divide it by the number of areas, and soon leave it too small to factorise.
   */
  public void updateCovariance(MultivariateField field, Rng rng) {
    DMatrixRMaj scatter = field.scatter();
    if (prior.structure().rank() > 0 && CommonOps_DDRM.trace(scatter) == 0) {
      return;
    }
    field.setCovariance(
        prior.covariance().update(field.covariance(), prior.structure().rank(), scatter, rng));
  }

  /** Updates any dependence, and then the covariance, given values that are not flat. */
  public void updateDependence(MultivariateField field, Rng rng) {
    if (prior.structure().hasParameter()
        && Arrays.stream(field.values()).flatMapToDouble(Arrays::stream).anyMatch(x -> x != 0)) {
      DependenceSteps.givenValues(field, rng);
    }
  }

  /** Applies {@link #expand} to every pair of columns that the covariance links. */
  public void expandAll(MultivariateField field, Observations data, Rng rng) {
    double[][] values = field.values();
    DMatrixRMaj noisePrecision = data.noise().precision();
    for (int source = 0; source < values.length; source++) {
      for (int target = 0; target < values.length; target++) {
        if (target != source && prior.covariance().diagonal()) {
          continue;
        }
        double[] weighted = precision;
        Vectors.multiply(data.counts(), values[source], weighted, areas);
        double gradient = 0;
        for (int j = 0; j < values.length; j++) {
          double overlap =
              Vectors.dot(values[source], data.sums()[j], areas)
                  - Vectors.dot(weighted, values[j], areas);
          gradient += noisePrecision.get(target, j) * overlap;
        }
        double slope = gradient;
        double curvature =
            noisePrecision.get(target, target) * Vectors.dot(weighted, values[source], areas);
        expand(field, target, source, a -> a * (slope - 0.5 * a * curvature), rng);
      }
    }
  }

  /**
   * Adds a random multiple of one column to another, or to itself, and transforms the covariance to
   * match: Liu and Sabatti's (2000) generalised Gibbs step (Biometrika 87, 353-369). Where the data
   * say little about a field, this moves its covariance much further than conditioning on the
   * values can.
   *
   * @param logLikelihood the log likelihood as a function of the multiple
   */
  public void expand(
      MultivariateField field, int target, int source, DoubleUnaryOperator logLikelihood, Rng rng) {
    double multiple =
        target == source
            ? drawGrowth(field, target, logLikelihood, rng)
            : drawShear(field, target, source, logLikelihood, rng);
    DMatrixRMaj transform = CommonOps_DDRM.identity(prior.dimension());
    transform.add(target, source, multiple);
    field.setCovariance(new Covariance(Dense.sandwich(transform, field.covariance().matrix())));
    Vectors.addScaled(multiple, field.values()[source], field.values()[target], areas);
    // Rounding error in the zero sum is multiplied too, and over many steps would grow unbounded.
    field.imposeZeroSum();
  }

  /** The prior's own scale is integrated out, since it would hold back a variance near zero. */
  private double drawGrowth(
      MultivariateField field, int column, DoubleUnaryOperator logLikelihood, Rng rng) {
    DoubleUnaryOperator logPrior = prior.covariance().alongLogScale(field.covariance(), column);
    DoubleUnaryOperator ofLogScale =
        s -> logLikelihood.applyAsDouble(Math.expm1(s)) + logPrior.applyAsDouble(s);
    return Math.expm1(SliceSampler.step(ofLogScale, 0, SCALE_SLICE_WIDTH, rng));
  }

  private double drawShear(
      MultivariateField field, int target, int source, DoubleUnaryOperator logLikelihood, Rng rng) {
    DMatrixRMaj scale = prior.covariance().atDrawnScale(field.covariance(), rng).scale();
    DMatrixRMaj inverse = field.covariance().precision();
    double slope = Dense.times(scale, inverse).get(source, target);
    double curvature = inverse.get(target, target) * scale.get(source, source);
    DoubleUnaryOperator ofShear =
        a -> logLikelihood.applyAsDouble(a) + a * (slope - 0.5 * a * curvature);
    return SliceSampler.step(ofShear, 0, 2 / Math.sqrt(curvature), rng);
  }
}
