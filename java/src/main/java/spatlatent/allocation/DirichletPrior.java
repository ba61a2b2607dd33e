package spatlatent.allocation;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.latent.FieldLikelihood;
import spatlatent.math.Dense;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalPrior;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;

/**
 * A symmetric Dirichlet prior on the mixing weights at the mean covariates, with no field. The
 * first term is an intercept, and a component's level is its log odds at those means.
 *
 * @param slopes the prior of the other terms' coefficients, if there are any
 */
record DirichletPrior(double concentration, double[] covariateMeans, Optional<NormalPrior> slopes) {
  /** Reads the "concentration" and the "covariateMeans". The slopes keep their marginal prior. */
  static DirichletPrior from(NamedArrays arrays, NormalPrior coefficients) {
    int terms = coefficients.mean().length;
    Optional<NormalPrior> slopes =
        terms == 1
            ? Optional.empty()
            : Optional.of(coefficients.marginal(IntStream.range(1, terms).toArray()));
    return new DirichletPrior(arrays.scalar("concentration"), arrays.get("covariateMeans"), slopes);
  }

  /** Returns every component's level, given the coefficients of those after the first. */
  double[] levels(List<double[]> coefficients) {
    double[] levels = new double[coefficients.size() + 1];
    Arrays.setAll(
        levels,
        k ->
            k == 0
                ? 0
                : Vectors.dot(covariateMeans, coefficients.get(k - 1), covariateMeans.length));
    return levels;
  }

  void setLevel(double[] coefficients, double level) {
    coefficients[0] = level - Vectors.dot(covariateMeans, coefficients, 1, coefficients.length);
  }

  /** Overwrites the coefficients with slopes from their prior, at level 0. */
  void drawSlopes(double[] coefficients, Rng rng) {
    double[] drawn = new double[coefficients.length - 1];
    slopes.ifPresent(prior -> prior.draw(drawn, rng));
    System.arraycopy(drawn, 0, coefficients, 1, drawn.length);
    setLevel(coefficients, 0);
  }

  /**
   * Returns the log prior of every component's coefficients after the first, and adds its gradient.
   * As a density of the log odds, the Dirichlet equals a multinomial likelihood in which each
   * component's count is the concentration.
   */
  double logDensity(List<FieldLikelihood.Block> blocks) {
    double[] levels = levels(blocks.stream().map(FieldLikelihood.Block::values).toList());
    double normaliser = Vectors.logSumExp(levels);
    double sum =
        concentration * (Vectors.sum(levels, 0, levels.length) - levels.length * normaliser);
    int terms = covariateMeans.length;
    for (int k = 1; k < levels.length; k++) {
      FieldLikelihood.Block block = blocks.get(k - 1);
      double levelGradient = concentration * (1 - levels.length * Math.exp(levels[k] - normaliser));
      Vectors.addScaled(levelGradient, covariateMeans, block.gradient(), terms);
      double[] gradient = new double[terms - 1];
      sum +=
          slopes
              .map(
                  prior -> prior.logDensity(Arrays.copyOfRange(block.values(), 1, terms), gradient))
              .orElse(0.0);
      for (int term = 1; term < terms; term++) {
        block.gradient()[term] += gradient[term - 1];
      }
    }
    return sum;
  }

  /** Returns a normal prior of one component with the same slopes, and a standard normal level. */
  NormalPrior approximation() {
    double[] mean =
        Vectors.concatenate(new double[1], slopes.map(NormalPrior::mean).orElse(new double[0]));
    setLevel(mean, 0);
    DMatrixRMaj curvature = new DMatrixRMaj(covariateMeans.length, covariateMeans.length);
    slopes.ifPresent(prior -> CommonOps_DDRM.insert(prior.precision(), curvature, 1, 1));
    Dense.addOuter(covariateMeans, curvature);
    return new NormalPrior(mean, curvature);
  }
}
