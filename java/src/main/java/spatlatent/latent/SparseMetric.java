package spatlatent.latent;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.field.Field;
import spatlatent.field.Precision;
import spatlatent.graph.AreaGraph;
import spatlatent.math.CholeskyPattern;
import spatlatent.math.CholeskyPattern.Entries;
import spatlatent.math.Rng;
import spatlatent.math.SparseCholesky;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Hamiltonian;

/**
 * The mass matrix, or metric, of a Hamiltonian step on fields and global parameters: the data's
 * information plus the fields' prior precision. It approximates the posterior precision, so the
 * target looks standard normal, and it is sparse, so a step costs little more than a gradient.
 * Momentum is projected so that intrinsic fields keep their zero sums.
 *
 * <p>Points hold each column's areas in turn, and then the globals.
 */
final class SparseMetric implements Hamiltonian.Metric {
  private final List<FieldPrior> priors;
  private final List<Precision> precisions;
  private final FieldColumns columns;
  private final int globals;
  private final SparseCholesky cholesky;
  private final List<double[]> forbidden = new ArrayList<>();
  private double logForbiddenWidth;

  /** The information and scales only give the matrix its pattern. */
  SparseMetric(FieldColumns columns, int globals, Information information, FieldScales scales) {
    this.columns = columns;
    priors = columns.priors();
    this.globals = globals;
    precisions = priors.stream().map(prior -> new Precision(prior.structure())).toList();
    int[] order =
        IntStream.concat(
                columns.eliminationOrder(),
                IntStream.range(columns.values(), columns.values() + globals))
            .toArray();
    cholesky =
        new SparseCholesky(
            new CholeskyPattern(order, entries -> list(information, scales, entries)));
  }

  void factor(Information information, FieldScales scales) {
    cholesky.factor(entries -> list(information, scales, entries));
    forbidden.clear();
    logForbiddenWidth = 0;
    int column = 0;
    for (FieldPrior prior : priors) {
      for (int j = 0; j < prior.dimension(); j++, column++) {
        if (prior.structure().isIntrinsic()) {
          forbid(prior.structure().graph(), column);
        }
      }
    }
  }

  /** Returns the log volume of the metric's unit ball within the constraints, up to a constant. */
  double logVolume() {
    return -0.5 * cholesky.logDeterminant() - logForbiddenWidth;
  }

  @Override
  public void drawMomentum(double[] momentum, Rng rng) {
    for (int i = 0; i < momentum.length; i++) {
      momentum[i] = rng.normal();
    }
    project(momentum);
  }

  @Override
  public void toMomentumChange(double[] gradient) {
    cholesky.forward(gradient, gradient);
    project(gradient);
  }

  @Override
  public void toVelocity(double[] momentum, double[] velocity) {
    cholesky.backward(momentum, velocity);
  }

  /** Extends an orthonormal basis of the momenta that would break a constraint. */
  private void forbid(AreaGraph graph, int column) {
    double[] direction = new double[columns.values() + globals];
    int largest = graph.largestPiece();
    for (int area = 0; area < graph.areas(); area++) {
      direction[columns.offset(column) + area] = graph.pieceOf(area) == largest ? 1 : 0;
    }
    toMomentumChange(direction);
    double length = Math.sqrt(Vectors.dot(direction, direction, direction.length));
    Vectors.scale(1 / length, direction, direction, direction.length);
    forbidden.add(direction);
    logForbiddenWidth += Math.log(length);
  }

  private void project(double[] momentum) {
    for (double[] direction : forbidden) {
      double overlap = Vectors.dot(direction, momentum, momentum.length);
      Vectors.addScaled(-overlap, direction, momentum, momentum.length);
    }
  }

  private void list(Information information, FieldScales scales, Entries entries) {
    int first = 0;
    for (int field = 0; field < priors.size(); field++) {
      Field structure = priors.get(field).structure();
      Precision spatial = precisions.get(field).atValue(scales.dependences()[field]);
      DMatrixRMaj precision = scales.covariances().get(field).precision();
      listAreas(structure, spatial, precision, first, entries);
      listEdges(structure.graph(), spatial, precision, first, entries);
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

  private void listAreas(
      Field structure, Precision spatial, DMatrixRMaj precision, int first, Entries entries) {
    AreaGraph graph = structure.graph();
    for (int area = 0; area < graph.areas(); area++) {
      // A piece's mean has a dense prior precision; this diagonal agrees with it along that mean.
      double level = structure.isIntrinsic() ? 1.0 / graph.pieceSize(graph.pieceOf(area)) : 0;
      double diagonal = spatial.diagonal(area) + level;
      for (int i = 0; i < precision.numRows; i++) {
        for (int j = i; j < precision.numRows; j++) {
          entries.put(
              columns.offset(first + i) + area,
              columns.offset(first + j) + area,
              diagonal * precision.get(i, j));
        }
      }
    }
  }

  private void listEdges(
      AreaGraph graph, Precision spatial, DMatrixRMaj precision, int first, Entries entries) {
    for (int edge = 0; edge < graph.edges(); edge++) {
      for (int i = 0; i < precision.numRows; i++) {
        for (int j = 0; j < precision.numRows; j++) {
          entries.put(
              columns.offset(first + i) + graph.start(edge),
              columns.offset(first + j) + graph.end(edge),
              spatial.onEdge(edge) * precision.get(i, j));
        }
      }
    }
  }
}
