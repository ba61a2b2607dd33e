package spatlatent.model.partition.steps;

import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.field.Precision;
import spatlatent.math.Quadratic;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.SliceSampler;
import spatlatent.model.partition.likelihood.RowForms;
import spatlatent.model.partition.parameters.GlobalProcess;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.parameters.ProcessParameters;

/**
 * Passes variance from one latent process to another, and keeps their sum. Where outcomes load on
 * both almost alike the data fix little else, and steps that hold one process cannot change its
 * share. Each process is a scale times standardised values. The pair of scales and each site's pair
 * of values turn through one angle, which keeps their inner product, and for equal decays the prior
 * of the values too. It is a move on a group, like those of {@link TranslationStep}.
 */
public final class RotationStep {
  /** Both scales stay positive over a quarter turn. */
  private static final double SLICE_WIDTH = Math.PI / 2;

  private final PartitionState state;
  private final GlobalProcess process;
  private final RowForms rowForms;

  public RotationStep(PartitionState state, GlobalProcess process) {
    this.state = state;
    this.process = process;
    rowForms = new RowForms(state);
  }

  /**
   * Turns one pair. The clusters' own coefficients are integrated out, and left to be drawn afresh.
   */
  public void update(Rng rng) {
    int one = rng.index(process.count());
    var pair = new Pair(one, process.otherThan(one, rng));
    pair.turn(SliceSampler.stepWithin(pair::logDensity, 0, SLICE_WIDTH, rng));
  }

  /** Two processes, with the sums from which the density of any angle follows. */
  private final class Pair {
    private final int[] indices;
    private final double[][] latent = new double[2][];
    private final double[] units = new double[2];

    /** The deviation of a site's value given the others', in the process's units. */
    private final double[] scales = new double[2];

    /** Under each one's precision: the first's square, their product and the second's square. */
    private final double[][] products = new double[2][];

    private final double[] likelihood;

    Pair(int... indices) {
      this.indices = indices;
      int areas = process.areas();
      for (int j = 0; j < 2; j++) {
        latent[j] = process.latent(indices[j]);
        units[j] = state.prior.process().units()[indices[j]];
      }
      for (int j = 0; j < 2; j++) {
        Precision precision = process.precision(indices[j]);
        double diagonal = IntStream.range(0, areas).mapToDouble(precision::diagonal).sum() / areas;
        scales[j] = Math.sqrt(process.parameters(indices[j]).variance() / diagonal) / units[j];
        double[] first = precision.times(latent[0]);
        products[j] =
            new double[] {
              Vectors.dot(first, latent[0], areas),
              Vectors.dot(first, latent[1], areas),
              Vectors.dot(precision.times(latent[1]), latent[1], areas)
            };
      }
      likelihood = rowForms.ofFurther(latent);
    }

    /** Returns the factor by which an angle multiplies one process's scale. */
    private double growth(int j, double angle) {
      return Math.cos(angle) + (2 * j - 1) * Math.sin(angle) * scales[1 - j] / scales[j];
    }

    /** Returns the weights of the two processes in one of them, once turned. */
    private double[] weights(int j, double angle) {
      double[] weights = new double[2];
      double ratio = units[j] * scales[j] / (units[1 - j] * scales[1 - j]);
      weights[j] = growth(j, angle) * Math.cos(angle);
      weights[1 - j] = growth(j, angle) * (2 * j - 1) * Math.sin(angle) * ratio;
      return weights;
    }

    private double variance(int j, double angle) {
      return process.parameters(indices[j]).variance() * Math.pow(growth(j, angle), 2);
    }

    /**
     * Returns the log density of the scales and standardised values, which a turn moves rigidly.
     */
    double logDensity(double angle) {
      int outcomes = state.data.outcomes;
      DMatrixRMaj loadings = state.coregionalisation.loadings();
      double[] change = new double[2 * outcomes];
      double sum = 0;
      for (int j = 0; j < 2; j++) {
        if (!(growth(j, angle) > 0)) {
          return Double.NEGATIVE_INFINITY;
        }
        double[] own = weights(j, angle);
        double square =
            own[0] * (own[0] * products[j][0] + 2 * own[1] * products[j][1])
                + own[1] * own[1] * products[j][2];
        double variance = variance(j, angle);
        sum += state.prior.process().logDensity(indices[j], Math.log(variance), 0);
        sum -= Math.log(growth(j, angle)) + 0.5 * square / variance;
        own[j] -= 1;
        for (int i = 0; i < change.length; i++) {
          change[i] += loadings.get(i % outcomes, indices[j]) * own[i / outcomes];
        }
      }
      return sum + logLikelihood(change);
    }

    private double logLikelihood(double[] change) {
      int size = change.length + 1;
      double sum = 0;
      for (int i = 0; i < change.length; i++) {
        double slope =
            likelihood[Quadratic.at(size, i, size - 1)]
                - 0.5 * likelihood[Quadratic.at(size, i, i)] * change[i];
        for (int j = i + 1; j < change.length; j++) {
          slope -= likelihood[Quadratic.at(size, i, j)] * change[j];
        }
        sum += slope * change[i];
      }
      return sum;
    }

    void turn(double angle) {
      double[][] old = {latent[0].clone(), latent[1].clone()};
      for (int j = 0; j < 2; j++) {
        double[] own = weights(j, angle);
        Vectors.scale(own[0], old[0], latent[j], old[0].length);
        Vectors.addScaled(own[1], old[1], latent[j], old[1].length);
        int index = indices[j];
        var moved = new ProcessParameters(variance(j, angle), process.parameters(index).decay());
        process.replace(index, moved, process.precision(index));
      }
      process.updateField();
    }
  }
}
