package spatlatent.model.survey.likelihood;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import spatlatent.math.Vectors;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.ItemParameters;
import spatlatent.model.survey.quadrature.TraitRule;

/**
 * A nominal item: level 0 if all its latent coordinates are negative, and otherwise that of the
 * largest. The other levels' probabilities are integrals over that largest value, taken by
 * Gauss-Legendre quadrature.
 */
final class NominalTable extends ItemTable {
  private final int dims;
  private final NominalIntegrands integrands;
  private final double[] mean;
  private final double[] terms = new double[NominalIntegrands.CAPACITY];

  /** For two coordinates, minus the derivative of either's probability in the other's mean. */
  private final double[][] crossDerivatives;

  /** The derivative of each level's probability, by level, coordinate and node. */
  private double[][][] derivatives = new double[1][1][0];

  NominalTable(Item item, int component) {
    super(item, component);
    dims = item.dims();
    mean = new double[dims];
    integrands = new NominalIntegrands(dims);
    crossDerivatives = new double[dims][dims];
  }

  @Override
  protected void fill(double[] thresholds, boolean withDerivatives) {
    var resolution = NominalRule.Resolution.of(dims, rule.tolerance());
    if (withDerivatives && derivatives[0][0].length < work.length) {
      derivatives = new double[item.levels()][dims][work.length];
    }
    for (int node = 0; node < rule.count(); node++) {
      for (int dim = 0; dim < dims; dim++) {
        mean[dim] = means[dim][node];
      }
      integrands.evaluate(resolution, mean);
      probabilities[0][node] = Math.max(integrands.allNegative(), LEAST_PROBABILITY);
      for (int dim = 0; dim < dims; dim++) {
        probabilities[dim + 1][node] = Math.max(integrate(dim, withDerivatives), LEAST_PROBABILITY);
      }
      if (withDerivatives) {
        fillDerivatives(node);
      }
    }
  }

  /**
   * Returns the chance that a coordinate is the largest, and if asked sets its cross derivatives.
   */
  private double integrate(int dim, boolean withDerivatives) {
    int points = integrands.count();
    if (!withDerivatives || dim == 0) {
      return Vectors.dot(integrands.allBelow, integrands.hazards[dim], points);
    }
    Vectors.multiply(integrands.allBelow, integrands.hazards[dim], terms, points);
    Arrays.fill(crossDerivatives[dim], 0, dim, 0);
    Vectors.addDots(terms, integrands.hazards, dim, crossDerivatives[dim], points);
    return Vectors.sum(terms, 0, points);
  }

  /** The probabilities sum to 1, which gives each coordinate's derivative of its own level. */
  private void fillDerivatives(int node) {
    for (int dim = 0; dim < dims; dim++) {
      double own = integrands.allNegative() * integrands.hazards[dim][integrands.count()];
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
      TraitRule nodes, ItemParameters parameters, int dim, double[][] counts) {
    return new NominalConditional(nodes, parameters.of(component, item), dim, counts, false)
        ::evaluate;
  }

  @Override
  protected void addDerivatives(int level, ItemParameters gradient) {
    for (int dim = 0; dim < dims; dim++) {
      Vectors.multiply(ratios, derivatives[level][dim], work, rule.count());
      rule.addTotals(work, gradient.coefficients[component][item.firstDim() + dim]);
    }
  }
}
