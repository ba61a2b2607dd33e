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

  /** By column and node, where it lies in a point. */
  private final int[][] positions;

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
    positions = new int[columns.count()][];
    Arrays.setAll(positions, this::positionsOf);
    int[] order =
        IntStream.concat(
                columns.eliminationOrder((column, node) -> positions[column][node]),
                IntStream.range(columns.values(), variables))
            .toArray();
    cholesky =
        new SparseCholesky(
            new CholeskyPattern(order, entries -> list(information, scales, entries)));
    IntStream.range(0, columns.count()).forEach(this::listZeroSums);
    zeroSums.sort(Comparator.comparingInt(own -> own.length));
  }

  /** Returns the length of a point. */
  int size() {
    return variables + columns.hiddenOffset(columns.count());
  }

  void factor(Information information, FieldScales scales) {
    cholesky.factor(entries -> list(information, scales, entries));
    forbidden.clear();
    for (int[] summed : zeroSums) {
      double[] direction = new double[size()];
      Arrays.stream(summed).forEach(position -> direction[position] = 1);
      cholesky.forward(direction, direction);
      forbidden.add(direction);
    }
  }

  /**
   * Returns the log volume of the metric's unit ball within the constraints, up to a constant. It
   * takes the scales at which it was factored.
   */
  double logVolume(FieldScales scales) {
    double twice = 0;
    for (int field = 0; field < priors.size(); field++) {
      FieldPrior prior = priors.get(field);
      if (prior.structure().hidden() > 0) {
        twice += prior.dimension() * precision(field, scales).hiddenLogDeterminant();
        twice -= freeHidden(prior.structure()) * scales.covariances().get(field).logDeterminant();
      }
    }
    return 0.5 * twice + logVolumeOfNodes();
  }

  /** The same if the hidden nodes count as variables. */
  double logVolumeOfNodes() {
    return -0.5 * cholesky.logDeterminant() - forbidden.logWidth();
  }

  /** Returns the number of directions in which a column's hidden nodes move. */
  static long freeHidden(Field structure) {
    return structure.hidden() == 0 ? 0 : structure.hidden() - imposedSums(structure).count();
  }

  /** Returns the matrix times a point. */
  double[] times(Information information, FieldScales scales, double[] point) {
    double[] product = new double[point.length];
    list(
        information,
        scales,
        (i, j, value) -> {
          product[i] += value * point[j];
          product[j] += i == j ? 0 : value * point[i];
        });
    return product;
  }

  ForbiddenMomenta forbidden() {
    return forbidden;
  }

  void whitenGradient(double[] gradient) {
    cholesky.forward(gradient, gradient);
    forbidden.project(gradient);
  }

  /** The transpose of that, for values that keep the zero sums. The two may be one array. */
  void colour(double[] whitened, double[] out) {
    cholesky.backward(whitened, out);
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
    whitenGradient(gradient);
  }

  @Override
  public void toVelocity(double[] momentum, double[] velocity) {
    colour(momentum, velocity);
    Arrays.fill(velocity, variables, velocity.length, 0);
  }

  private int[] positionsOf(int column) {
    int hiddenStart = variables + columns.hiddenOffset(column);
    return IntStream.concat(
            IntStream.range(columns.offset(column), columns.offset(column + 1)),
            IntStream.range(hiddenStart, variables + columns.hiddenOffset(column + 1)))
        .toArray();
  }

  /** An island's hidden node is linked to nothing, so it is left free: there may be thousands. */
  private static Stream<int[]> imposedSums(Field structure) {
    return structure.zeroSums().stream()
        .filter(nodes -> nodes.length > 1 || structure.isIntrinsic());
  }

  private void listZeroSums(int column) {
    imposedSums(columns.structure(column))
        .map(nodes -> Arrays.stream(nodes).map(node -> positions[column][node]).toArray())
        .forEach(zeroSums::add);
  }

  private void list(Information information, FieldScales scales, Entries entries) {
    int first = 0;
    for (int field = 0; field < priors.size(); field++) {
      Field structure = priors.get(field).structure();
      Precision spatial = precision(field, scales);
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

  /** A process's precision is costly, so the live field's is used if it will do. */
  private Precision precision(int field, FieldScales scales) {
    MultivariateField live = scales.fields().get(field);
    double dependence = scales.dependences()[field];
    return live.dependence() == dependence
        ? live.precision()
        : precisions.get(field).atValue(dependence);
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
    for (int i = 0; i < precision.numRows; i++) {
      for (int j = 0; j < precision.numRows; j++) {
        listColumns(structure, spatial, precision.get(i, j), first + i, first + j, entries);
      }
    }
  }

  private void listColumns(
      Field structure, Precision spatial, double multiple, int one, int other, Entries entries) {
    AreaGraph graph = structure.graph();
    int firstLevelled = structure.isIntrinsic() ? 0 : structure.areas();
    int[] rowPositions = positions[one];
    int[] columnPositions = positions[other];
    spatial.list(
        (row, column, value) -> {
          if (row != column || one <= other) {
            // A piece's mean has a dense prior precision; this diagonal agrees with it along that
            // mean. For hidden nodes, whose mean is held, it keeps the matrix from being singular.
            boolean levelled = row == column && row >= firstLevelled;
            double entry = levelled ? value + 1.0 / graph.pieceSize(graph.pieceOf(row)) : value;
            entries.put(rowPositions[row], columnPositions[column], entry * multiple);
          }
        });
  }
}
