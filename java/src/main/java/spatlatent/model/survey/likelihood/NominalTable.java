package spatlatent.model.survey.likelihood;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import spatlatent.math.NormalTable;
import spatlatent.math.TraitQuadrature;
import spatlatent.math.Vectors;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.ItemParameters;

/**
 * A nominal item: level 0 if all its latent coordinates are negative, and otherwise that of the
 * largest. The other levels' probabilities are integrals over that largest value, taken by
 * Gauss-Legendre quadrature.
 */
final class NominalTable extends ItemTable {
  private final int dims;
  private final double[] mean;
  private final double[] hazards;
  private final double[] sums;

  /** For two coordinates, minus the derivative of either's probability in the other's mean. */
  private final double[][] crossDerivatives;

  /** The derivative of each level's probability, by level, coordinate and node. */
  private double[][][] derivatives = new double[1][1][0];

  NominalTable(Item item, int component) {
    super(item, component);
    dims = item.dims();
    mean = new double[dims];
    hazards = new double[dims];
    sums = new double[dims];
    crossDerivatives = new double[dims][dims];
  }

  @Override
  protected void fill(double[] thresholds, boolean withDerivatives) {
    var resolution = NominalRule.Resolution.of(dims, rule.tolerance());
    if (withDerivatives && derivatives[0][0].length < work.length) {
      derivatives = new double[item.levels()][dims][work.length];
    }
    for (int node = 0; node < rule.count(); node++) {
      double largest = Double.NEGATIVE_INFINITY;
      for (int dim = 0; dim < dims; dim++) {
        mean[dim] = means[dim][node];
        largest = Math.max(largest, mean[dim]);
      }
      integrate(resolution.around(largest), withDerivatives);
      double none = allBelow(0);
      probabilities[0][node] = Math.max(none, LEAST_PROBABILITY);
      for (int dim = 0; dim < dims; dim++) {
        probabilities[dim + 1][node] = Math.max(sums[dim], LEAST_PROBABILITY);
      }
      if (withDerivatives) {
        fillDerivatives(node, none);
      }
    }
  }

  private void integrate(NominalRule points, boolean withDerivatives) {
    Arrays.fill(sums, 0);
    for (int dim = 0; withDerivatives && dim < dims; dim++) {
      Arrays.fill(crossDerivatives[dim], 0, dim, 0);
    }
    for (int i = 0; i < points.count(); i++) {
      double weight = points.weight(i) * allBelow(points.point(i));
      for (int dim = 0; dim < dims; dim++) {
        double term = weight * hazards[dim];
        sums[dim] += term;
        for (int other = 0; withDerivatives && other < dim; other++) {
          crossDerivatives[dim][other] += term * hazards[other];
        }
      }
    }
  }

  /**
   * Returns the probability that every coordinate is below a value, and sets each coordinate's
   * hazard: its density there over its distribution function.
   */
  private double allBelow(double value) {
    double product = 1;
    for (int dim = 0; dim < dims; dim++) {
      double below = NormalTable.cdf(value - mean[dim]);
      hazards[dim] = NormalTable.density(value - mean[dim]) / below;
      product *= below;
    }
    return product;
  }

  /** The probabilities sum to 1, which gives each coordinate's derivative of its own level. */
  private void fillDerivatives(int node, double none) {
    for (int dim = 0; dim < dims; dim++) {
      double own = none * hazards[dim];
      derivatives[0][dim][node] = -own;
      for (int other = 0; other < dims; other++) {
        double crossDerivative = crossDerivatives[Math.max(dim, other)][Math.min(dim, other)];
        derivatives[other + 1][dim][node] = -crossDerivative;
        own += crossDerivative;
      }
      derivatives[dim + 1][dim][node] = own;
    }
  }

  @Override
  public DoubleSupplier conditional(
      TraitQuadrature nodes, ItemParameters parameters, int dim, double[][] counts) {
    double[][] own =
        Arrays.copyOfRange(
            parameters.coefficients[component], item.firstDim(), item.firstDim() + dims);
    return new NominalConditional(nodes, own, dim, counts);
  }

  @Override
  protected void addDerivatives(int level, ItemParameters gradient) {
    for (int dim = 0; dim < dims; dim++) {
      Vectors.multiply(ratios, derivatives[level][dim], work, rule.count());
      rule.addTotals(work, gradient.coefficients[component][item.firstDim() + dim]);
    }
  }
}
