package spatlatent.model.survey.likelihood;

import java.util.function.DoubleSupplier;
import spatlatent.math.Covariance;
import spatlatent.math.Vectors;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.ItemParameters;
import spatlatent.model.survey.quadrature.TraitAccuracy;
import spatlatent.model.survey.quadrature.TraitRule;

/** A categorical item's probabilities in one component, by level and node of the traits. */
public abstract class ItemTable {
  /**
   * A floor that keeps every logarithm and ratio finite; a product of three still does not
   * underflow.
   */
  protected static final double LEAST_PROBABILITY = 1e-100;

  /**
   * Arrays get a quarter more room than they need, since the number of nodes varies with the
   * loadings.
   */
  private static final int HEADROOM_DIVISOR = 4;

  /** Any tolerance will do for the rule of one node that a table holds until it is first filled. */
  private static final double PLACEHOLDER_TOLERANCE = 0.1;

  protected final Item item;
  protected final int component;
  protected TraitRule rule =
      new TraitRule(Covariance.identity(0), new TraitAccuracy(PLACEHOLDER_TOLERANCE, 1));
  public double[][] probabilities = new double[0][];
  protected double[][] means = new double[0][];
  protected double[] ratios = new double[0];
  protected double[] work = new double[0];

  ItemTable(Item item, int component) {
    this.item = item;
    this.component = component;
  }

  public static ItemTable of(Item item, int component) {
    return item.kind() == Item.Kind.NOMINAL
        ? new NominalTable(item, component)
        : new OrdinalTable(item, component);
  }

  /** Fills the table, and if asked all that {@link #addGradient} needs. */
  public final void tabulate(TraitRule nodes, ItemParameters parameters, boolean withDerivatives) {
    rule = nodes;
    if (rule.count() > work.length) {
      int capacity = rule.count() + rule.count() / HEADROOM_DIVISOR;
      probabilities = new double[item.levels()][capacity];
      means = new double[item.dims()][capacity];
      ratios = new double[capacity];
      work = new double[capacity];
    }
    for (int dim = 0; dim < means.length; dim++) {
      rule.predict(parameters.coefficients[component][item.firstDim() + dim], means[dim]);
    }
    fill(parameters.thresholds[item.index()], withDerivatives);
  }

  protected abstract void fill(double[] thresholds, boolean withDerivatives);

  public final double[] probabilities(int level) {
    return probabilities[level];
  }

  /** Adds the gradient of the weighted sum, over the nodes, of one level's log probability. */
  final void addGradient(int level, double[] weights, ItemParameters gradient) {
    System.arraycopy(weights, 0, ratios, 0, rule.count());
    Vectors.divide(ratios, probabilities[level], rule.count());
    addDerivatives(level, gradient);
  }

  /** Adds the gradient of the level's probabilities, weighted by the ratios. */
  protected abstract void addDerivatives(int level, ItemParameters gradient);

  /**
   * Returns the log likelihood of counts by level and node, up to a constant, as a function of the
   * live parameters of one of the item's coordinates.
   */
  public DoubleSupplier conditional(
      TraitRule nodes, ItemParameters parameters, int dim, double[][] counts) {
    return () -> logLikelihood(nodes, parameters, counts);
  }

  /** Fills the table, and returns the log likelihood of counts by level and node. */
  public final double logLikelihood(TraitRule nodes, ItemParameters parameters, double[][] counts) {
    tabulate(nodes, parameters, false);
    double sum = 0;
    for (int level = 0; level < counts.length; level++) {
      for (int node = 0; node < rule.count(); node++) {
        if (counts[level][node] > 0) {
          sum += counts[level][node] * Math.log(probabilities[level][node]);
        }
      }
    }
    return sum;
  }
}
