package spatlatent.model.factor.steps;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.SliceSampler;
import spatlatent.model.factor.data.ColumnProducts;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.IndexPrecision;
import spatlatent.threads.Work;

/**
 * Multiplies the indices by a matrix and the loadings by its inverse, which leaves the likelihood
 * as it is. The matrix is built by slice steps on one-parameter groups, whose cost does not depend
 * on the areas: each factor's scale, and each pair's rotation and hyperbolic rotation. See Liu and
 * Wu (1999), "Parameter expansion for data augmentation", Journal of the American Statistical
 * Association 94.
 *
 * <p>Pairs are mixed in units of their fields' innovations. Two smooth fields of unit variance can
 * have innovations that differ tenfold, and then the posterior is wide only along the rotation in
 * those units, which a {@link RotationStep} does not follow.
 */
final class ExpansionStep {
  /** In radians; see {@link RotationStep}. */
  private static final double ANGLE_WIDTH = 0.3;

  /** Over the root of the number of cells, about four standard deviations of a log scale. */
  private static final double SCALE_WIDTH = 3;

  /**
   * The indices hold an angle back, and a reflection takes it twice as far as a fresh draw does:
   * see Adler (1981), "Over-relaxation method for the Monte Carlo evaluation of the partition
   * function for multiquadratic actions", Physical Review D 23. This share of slice steps frees an
   * angle whose reflections are refused.
   */
  private static final double SLICE_SHARE = 0.1;

  /** The fewest equally spaced values that fix a trigonometric polynomial of degree two. */
  private static final int HARMONIC_POINTS = 5;

  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final IndexParts parts;
  private final int factors;
  private final double[] innovationPrecisions;

  /** By factor with precision Q and held part o, M' Q M and M' Q o for the moving values M. */
  private final DMatrixRMaj[] grams;

  private final double[][] slopes;

  /** The index coefficients and levels by term and factor, before the step. */
  private final DMatrixRMaj coefficients;

  private DMatrixRMaj loadings;
  private DMatrixRMaj map;

  private ExpansionStep(
      FactorPrior prior, FactorData data, FactorState state, List<IndexPrecision> precisions) {
    this.prior = prior;
    this.data = data;
    this.state = state;
    parts = new IndexParts(prior, data, state);
    factors = prior.factors();
    innovationPrecisions = FactorScores.innovationPrecisions(precisions);
    coefficients = new DMatrixRMaj(prior.indexTerms(), factors);
    double[][] moving = new double[factors][];
    for (int f = 0; f < factors; f++) {
      double[] own = state.factors().get(f).coefficients();
      moving[f] = parts.free[f].clone();
      state.addRegression(-1, state.factors().get(f), moving[f]);
      for (int term = 0; term < own.length; term++) {
        coefficients.set(term, f, own[term]);
      }
    }
    grams = new DMatrixRMaj[factors];
    slopes = new double[factors][factors];
    for (int f = 0; f < factors; f++) {
      double[][] images =
          Arrays.stream(moving).map(precisions.get(f)::times).toArray(double[][]::new);
      grams[f] = ColumnProducts.of(moving, images);
      Vectors.addDots(parts.held[f], images, factors, slopes[f], data.cells());
    }
    loadings = DMatrixRMaj.wrap(prior.indicators(), factors, state.loadingsByIndicator());
    map = CommonOps_DDRM.identity(factors);
  }

  /** The only proposals are the reflections. */
  static Move expand(
      FactorPrior prior,
      FactorData data,
      FactorState state,
      List<IndexPrecision> precisions,
      Rng rng) {
    var step = new ExpansionStep(prior, data, state, precisions);
    Move reflections = step.sweep(rng);
    step.apply();
    return reflections;
  }

  private Move sweep(Rng rng) {
    Move reflections = Move.NONE;
    double width = SCALE_WIDTH / Math.sqrt(data.cells());
    // The free parts and the index coefficients grow, and the loadings shrink.
    int growing = data.cells() - prior.terms() + prior.indexTerms() - prior.indicators();
    for (int f = 0; f < factors; f++) {
      int first = f;
      slide(x -> scaling(first, x), growing, width, rng);
      for (int g = 0; g < f; g++) {
        int second = g;
        slide(x -> mixing(first, second, Math.cosh(x), Math.sinh(x), 1), 0, width, rng);
        DoubleFunction<DMatrixRMaj> turn = x -> mixing(first, second, Math.cos(x), Math.sin(x), -1);
        if (rng.uniform() < SLICE_SHARE) {
          slide(turn, 0, ANGLE_WIDTH, rng);
        } else {
          reflections = reflections.plus(reflect(turn, rng));
        }
      }
    }
    return reflections;
  }

  private DMatrixRMaj scaling(int factor, double logScale) {
    DMatrixRMaj matrix = CommonOps_DDRM.identity(factors);
    matrix.set(factor, factor, Math.exp(logScale));
    return matrix;
  }

  private DMatrixRMaj mixing(int f, int g, double kept, double exchanged, int sign) {
    double ratio = Math.sqrt(innovationPrecisions[f] / innovationPrecisions[g]);
    DMatrixRMaj matrix = CommonOps_DDRM.identity(factors);
    matrix.set(f, f, kept);
    matrix.set(g, g, kept);
    matrix.set(f, g, exchanged * ratio);
    matrix.set(g, f, sign * exchanged / ratio);
    return matrix;
  }

  /** Takes a slice step along a group, on which the log Jacobian has the given slope. */
  private void slide(DoubleFunction<DMatrixRMaj> group, double jacobian, double width, Rng rng) {
    move(group, SliceSampler.step(x -> jacobian * x + logDensity(group, x), 0, width, rng));
  }

  /**
   * Proposes the angle on the far side of its mode. The log density is a trigonometric polynomial
   * of degree two, and the phase of its second harmonic is found exactly from any point of the
   * orbit, so the proposal is its own inverse.
   */
  private Move reflect(DoubleFunction<DMatrixRMaj> rotation, Rng rng) {
    double alongCosine = 0;
    double alongSine = 0;
    for (int k = 0; k < HARMONIC_POINTS; k++) {
      double angle = 2 * Math.PI * k / HARMONIC_POINTS;
      double value = logDensity(rotation, angle);
      alongCosine += value * Math.cos(2 * angle);
      alongSine += value * Math.sin(2 * angle);
    }
    double opposite = Math.atan2(alongSine, alongCosine);
    boolean accepted =
        Math.log(rng.uniform()) < logDensity(rotation, opposite) - logDensity(rotation, 0);
    if (accepted) {
      move(rotation, opposite);
    }
    return Move.of(accepted);
  }

  private void move(DoubleFunction<DMatrixRMaj> group, double x) {
    map = Dense.times(map, group.apply(x));
    loadings = loadingsAt(group, x);
  }

  private DMatrixRMaj loadingsAt(DoubleFunction<DMatrixRMaj> group, double x) {
    return CommonOps_DDRM.multTransB(loadings, group.apply(-x), null);
  }

  private double logDensity(DoubleFunction<DMatrixRMaj> group, double x) {
    Work.add(400 + 20.0 * factors * (prior.indicators() + prior.indexTerms()));
    DMatrixRMaj newMap = Dense.times(map, group.apply(x));
    DMatrixRMaj newLoadings = loadingsAt(group, x);
    double sum = parts.logPrior(newLoadings.data, new double[newLoadings.data.length]);
    for (int f = 0; f < factors; f++) {
      double[] own = CommonOps_DDRM.extractColumn(newMap, f, null).data;
      sum -= 0.5 * Vectors.dot(own, Dense.times(grams[f], own), factors);
      sum -= Vectors.dot(own, slopes[f], factors);
      double[] alpha = Dense.times(coefficients, own);
      sum += prior.indexCoefficients().logDensity(alpha, new double[alpha.length]);
    }
    return sum;
  }

  private void apply() {
    parts.moveTo(loadings.data, parts.free, map);
    DMatrixRMaj moved = Dense.times(coefficients, map);
    for (int f = 0; f < factors; f++) {
      int factor = f;
      Arrays.setAll(state.factors().get(f).coefficients(), term -> moved.get(term, factor));
    }
  }
}
