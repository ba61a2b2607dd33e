package spatlatent.latent;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.field.Field;
import spatlatent.field.Precision;
import spatlatent.graph.AreaGraph;
import spatlatent.math.CholeskyPattern;
import spatlatent.math.CholeskyPattern.Entries;
import spatlatent.math.Rng;
import spatlatent.math.SparseCholesky;
import spatlatent.mcmc.Hamiltonian;

/**
 * The mass matrix, or metric, of a Hamiltonian step on fields and global parameters: the data's
 * information plus the fields' prior precision. It approximates the posterior precision, so the
 * target looks standard normal, and it is sparse, so a step costs little more than a gradient.
 * Momentum is projected so that fields keep their zero sums.
 *
 * <p>Points hold each column's areas in turn, and then the globals. Any hidden nodes of the fields
 * follow. They keep the matrix sparse, and have momentum, but no gradient and no velocity.
 */
final class SparseMetric implements Hamiltonian.Metric {
  private final List<FieldPrior> priors;
  private final List<Precision> precisions;
  private final FieldColumns columns;
  private final int globals;
  private final int variables;
  private final SparseCholesky cholesky;
  private final ForbiddenMomenta forbidden = new ForbiddenMomenta();

  /** The positions of each set of nodes that sums to zero, from the smallest set. */
  private final List<int[]> zeroSums = new ArrayList<>();

  /** The information and scales only give the matrix its pattern. */
  SparseMetric(FieldColumns columns, int globals, Information information, FieldScales scales) {
    this.columns = columns;
    priors = columns.priors();
    this.globals = globals;
    variables = columns.values() + globals;
    precisions = priors.stream().map(prior -> new Precision(prior.structure())).toList();
    int[] order =
        IntStream.concat(
                columns.eliminationOrder(this::position),
                IntStream.range(columns.values(), variables))
            .toArray();
    cholesky =
        new SparseCholesky(
            new CholeskyPattern(order, entries -> list(information, scales, entries)));
    IntStream.range(0, columns.count()).forEach(this::listZeroSums);
    zeroSums.sort(Comparator.comparingInt(positions -> positions.length));
  }

  /** Returns the length of a point. */
  int size() {
    return variables + columns.hiddenOffset(columns.count());
  }

  void factor(Information information, FieldScales scales) {
    cholesky.factor(entries -> list(information, scales, entries));
    forbidden.clear();
    for (int[] positions : zeroSums) {
      double[] direction = new double[size()];
      Arrays.stream(positions).forEach(position -> direction[position] = 1);
      cholesky.forward(direction, direction);
      forbidden.add(direction);
    }
  }

  /**
   * Returns the log volume of the metric's unit ball within the constraints, up to a constant. It
   * takes the scales at which it was factored.
   */
  double logVolume(FieldScales scales) {
    double twice = -cholesky.logDeterminant();
    for (int field = 0; field < priors.size(); field++) {
      FieldPrior prior = priors.get(field);
      if (prior.structure().hidden() > 0) {
        long free = prior.structure().hidden() - imposedSums(prior.structure()).count();
        twice += prior.dimension() * precisions.get(field).hiddenLogDeterminant();
        twice -= free * scales.covariances().get(field).logDeterminant();
      }
    }
    return 0.5 * twice - forbidden.logWidth();
  }

  @Override
  public void drawMomentum(double[] momentum, Rng rng) {
    for (int i = 0; i < momentum.length; i++) {
      momentum[i] = rng.normal();
    }
    forbidden.project(momentum);
  }

  @Override
  public void toMomentumChange(double[] gradient) {
    Arrays.fill(gradient, variables, gradient.length, 0);
    cholesky.forward(gradient, gradient);
    forbidden.project(gradient);
  }

  @Override
  public void toVelocity(double[] momentum, double[] velocity) {
    cholesky.backward(momentum, velocity);
    Arrays.fill(velocity, variables, velocity.length, 0);
  }

  /** Returns where one of a column's nodes lies in a point. */
  private int position(int column, int node) {
    int areas = columns.offset(column + 1) - columns.offset(column);
    return node < areas
        ? columns.offset(column) + node
        : variables + columns.hiddenOffset(column) + node - areas;
  }

  /** An island's hidden node is linked to nothing, so it is left free: there may be thousands. */
  private static Stream<int[]> imposedSums(Field structure) {
    return structure.zeroSums().stream()
        .filter(nodes -> nodes.length > 1 || structure.isIntrinsic());
  }

  private void listZeroSums(int column) {
    imposedSums(columns.structure(column))
        .map(nodes -> Arrays.stream(nodes).map(node -> position(column, node)).toArray())
        .forEach(zeroSums::add);
  }

  private void list(Information information, FieldScales scales, Entries entries) {
    int first = 0;
    for (int field = 0; field < priors.size(); field++) {
      Field structure = priors.get(field).structure();
      Precision spatial = precisions.get(field).atValue(scales.dependences()[field]);
      DMatrixRMaj precision = scales.covariances().get(field).precision();
      listField(structure, spatial, precision, first, entries);
      first += precision.numRows;
    }
    int offset = columns.values();
    int[] places = IntStream.range(offset - columns.count(), offset + globals).toArray();
    for (int pair = 0; pair < columns.pairs(); pair++) {
      listPair(information, pair, places, entries);
    }
    for (int i = 0; i < globals; i++) {
      for (int j = i; j < globals; j++) {
        entries.put(offset + i, offset + j, information.atGlobals(i, j));
      }
    }
  }

  /** Takes the place of each variable, and puts the pair's own values there. */
  private void listPair(Information information, int pair, int[] places, Entries entries) {
    int count = places.length - globals;
    for (int i = 0; i < count; i++) {
      places[i] = columns.index(i, pair);
    }
    for (int i = 0; i < count; i++) {
      for (int j = i; j < places.length; j++) {
        entries.put(places[i], places[j], information.atArea(pair, i, j));
      }
    }
  }

  private void listField(
      Field structure, Precision spatial, DMatrixRMaj precision, int first, Entries entries) {
    AreaGraph graph = structure.graph();
    int firstLevelled = structure.isIntrinsic() ? 0 : structure.areas();
    spatial.list(
        (node, other, value) -> {
          // A piece's mean has a dense prior precision; this diagonal agrees with it along that
          // mean. For hidden nodes, whose mean is held, it keeps the matrix from being singular.
          boolean levelled = node == other && node >= firstLevelled;
          double entry = levelled ? value + 1.0 / graph.pieceSize(graph.pieceOf(node)) : value;
          for (int i = 0; i < precision.numRows; i++) {
            for (int j = node == other ? i : 0; j < precision.numRows; j++) {
              entries.put(
                  position(first + i, node),
                  position(first + j, other),
                  entry * precision.get(i, j));
            }
          }
        });
  }
}
