package spatlatent.latent;

import java.util.Arrays;
import java.util.List;
import spatlatent.field.Precision;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * The posterior of a likelihood's globals and of all its fields' nodes, the hidden ones too, given
 * the scales. With those nodes in the point, no density needs a factorisation. Points are laid out
 * as in a {@link SparseMetric}.
 */
final class NodePosterior {
  private final NewtonLikelihood likelihood;
  private final JointCoordinates variables;
  private final FieldColumns columns;
  private final List<MultivariateField> fields;

  /** By field, the directions in which one column's nodes move. */
  private final long[] ranks;

  private double[] lastPoint = new double[0];

  NodePosterior(NewtonLikelihood likelihood) {
    this.likelihood = likelihood;
    variables = new JointCoordinates(likelihood);
    columns = variables.fieldColumns();
    fields = variables.fields();
    ranks =
        fields.stream()
            .map(field -> field.prior().structure())
            .mapToLong(structure -> structure.rank() + SparseMetric.freeHidden(structure))
            .toArray();
  }

  JointCoordinates variables() {
    return variables;
  }

  int size() {
    return variables.size() + columns.hiddenOffset(columns.count());
  }

  /** Moves the model to a point, whose hidden nodes are then part of the chain's state. */
  void leaveAt(double[] point) {
    variables.moveTo(point);
    remember(point);
  }

  double[] lastPoint() {
    return lastPoint.clone();
  }

  /** Takes an empty point if the model was moved from outside. */
  void remember(double[] point) {
    lastPoint = point;
  }

  /** Returns the model's state, with any hidden nodes drawn given it unless they are known. */
  double[] read(Rng rng) {
    if (lastPoint.length > 0) {
      return lastPoint;
    }
    double[] point = Arrays.copyOf(variables.read(), size());
    int column = 0;
    for (MultivariateField field : fields) {
      int hidden = field.prior().structure().hidden();
      double[][] standard = new double[field.prior().dimension()][];
      Arrays.setAll(standard, j -> rng.normals(Precision.hiddenNoiseLength(hidden)));
      double[][] noise = new double[standard.length][standard[0].length];
      Dense.combine(field.covariance().factor(), standard, noise, standard[0].length);
      for (int j = 0; j < noise.length; j++, column++) {
        double[] drawn = field.precision().hiddenGiven(field.values()[j], noise[j]);
        System.arraycopy(drawn, 0, point, hiddenStart(column), hidden);
      }
    }
    return point;
  }

  /** Moves the model to a point, sets the gradient there, and returns the log density if wanted. */
  double evaluate(double[] point, double[] gradient, boolean valueWanted) {
    Work.add(2000);
    variables.moveTo(point);
    likelihood.clearGradients();
    return likelihood.logDensity(valueWanted) + addPriors(point, gradient);
  }

  /** Moves the model to a point, and sets the gradient and the likelihood's information there. */
  void expand(double[] point, double[] gradient, Information information) {
    variables.moveTo(point);
    likelihood.clearGradients();
    information.clear();
    likelihood.expand(information);
    addPriors(point, gradient);
  }

  /** Returns what {@link #evaluate} leaves out of the fields' log priors. */
  double logNormaliser() {
    double twice = 0;
    for (int i = 0; i < ranks.length; i++) {
      MultivariateField field = fields.get(i);
      twice += field.prior().dimension() * field.precision().nodesLogDeterminant();
      twice -= ranks[i] * field.covariance().logDeterminant();
    }
    return twice / 2;
  }

  private double addPriors(double[] point, double[] gradient) {
    variables.copyGradient(gradient);
    Arrays.fill(gradient, variables.size(), gradient.length, 0);
    double quadratic = 0;
    int first = 0;
    for (MultivariateField field : fields) {
      double[][] nodes = new double[field.prior().dimension()][];
      double[][] products = new double[nodes.length][];
      for (int j = 0; j < nodes.length; j++) {
        nodes[j] = nodes(point, first + j);
        products[j] = field.precision().timesNodes(nodes[j]);
      }
      int count = nodes[0].length;
      double[][] weighted = new double[nodes.length][count];
      Dense.combine(field.covariance().precision(), products, weighted, count);
      for (int j = 0; j < nodes.length; j++) {
        quadratic += Vectors.dot(nodes[j], weighted[j], count);
        subtract(weighted[j], first + j, gradient);
      }
      first += nodes.length;
    }
    return -0.5 * quadratic;
  }

  private double[] nodes(double[] point, int column) {
    int areas = variables.units(column);
    double[] nodes = new double[areas + columns.structure(column).hidden()];
    System.arraycopy(point, columns.offset(column), nodes, 0, areas);
    System.arraycopy(point, hiddenStart(column), nodes, areas, nodes.length - areas);
    return nodes;
  }

  private void subtract(double[] nodes, int column, double[] point) {
    int areas = variables.units(column);
    int start = columns.offset(column);
    int hiddenStart = hiddenStart(column) - areas;
    for (int node = 0; node < nodes.length; node++) {
      point[node + (node < areas ? start : hiddenStart)] -= nodes[node];
    }
  }

  private int hiddenStart(int column) {
    return variables.size() + columns.hiddenOffset(column);
  }
}
