package spatlatent.field;

import java.util.Arrays;
import spatlatent.graph.AreaGraph;
import spatlatent.math.Rng;

/**
 * Exact draws of a Gaussian Markov random field, from its prior or given normal observations. Each
 * takes one sparse Cholesky factor, and moves all areas at once; updating them one by one would
 * crawl when neighbours are strongly dependent. An intrinsic field's constraints are imposed by
 * kriging.
 *
 * <p>Rue (2001), "Fast sampling of Gaussian Markov random fields", Journal of the Royal Statistical
 * Society B 63, 325-338.
 */
public final class GmrfSampler {
  /** The precision with which an auxiliary variable holds each piece's first area. */
  private static final double ANCHOR = 1e-3;

  private final Field field;
  private final AreaGraph graph;
  private final FieldSolver solver;
  private final double[] extraDiagonal;
  private final double[] shape;

  public GmrfSampler(Field field) {
    this.field = field;
    graph = field.graph();
    extraDiagonal = new double[field.areas()];
    shape = new double[field.areas()];
    solver = new FieldSolver(field);
  }

  /** Overwrites the values with a draw from the prior. */
  public void drawPrior(Precision prior, double[] values, Rng rng) {
    Arrays.fill(extraDiagonal, 0);
    Arrays.fill(values, 0);
    if (field.isIntrinsic()) {
      // Pinning one area leaves the differences within its piece as they were.
      for (int piece = 0; piece < graph.pieces(); piece++) {
        extraDiagonal[graph.firstArea(piece)] = 1;
      }
    }
    solver.factor(prior, extraDiagonal);
    solver.drawCanonical(values, rng);
    if (field.isIntrinsic()) {
      double[] means = graph.pieceMeans(values);
      double[] levels = drawLevels(rng);
      for (int area = 0; area < values.length; area++) {
        values[area] += levels[graph.pieceOf(area)] - means[graph.pieceOf(area)];
      }
    }
  }

  /**
   * Updates the values under the log likelihood sum(linear x - precision x^2 / 2). Consumes linear.
   * If the field has a parameter, returns the log of that likelihood's mean under the prior.
   */
  public double update(
      Precision prior, double[] precision, double[] linear, double[] values, Rng rng) {
    System.arraycopy(precision, 0, extraDiagonal, 0, values.length);
    if (field.isIntrinsic()) {
      // A piece without rows has a singular precision. Conditioning on a very noisy copy of one of
      // its values cures that and leaves the posterior as it is.
      for (int piece = 0; piece < graph.pieces(); piece++) {
        int area = graph.firstArea(piece);
        extraDiagonal[area] += ANCHOR;
        linear[area] += ANCHOR * values[area] + Math.sqrt(ANCHOR) * rng.normal();
      }
    }
    solver.factor(prior, extraDiagonal);
    double squares = solver.drawCanonical(linear, rng);
    System.arraycopy(linear, 0, values, 0, values.length);
    if (field.isIntrinsic()) {
      conditionOnLevels(values, rng);
    }
    return field.hasParameter()
        ? 0.5 * (squares + prior.logDeterminant() - solver.logDeterminant())
        : 0;
  }

  /** Imposes each piece's prior on its mean by kriging; one solve serves all the pieces. */
  private void conditionOnLevels(double[] values, Rng rng) {
    Arrays.setAll(shape, area -> 1.0 / graph.pieceSize(graph.pieceOf(area)));
    solver.solve(shape);
    double[] variances = graph.pieceMeans(shape);
    double[] gaps = graph.pieceMeans(values);
    double[] levels = drawLevels(rng);
    int largest = graph.largestPiece();
    for (int piece = 0; piece < gaps.length; piece++) {
      gaps[piece] = (levels[piece] - gaps[piece]) / (variances[piece] + (piece == largest ? 0 : 1));
    }
    for (int area = 0; area < values.length; area++) {
      values[area] += shape[area] * gaps[graph.pieceOf(area)];
    }
  }

  private double[] drawLevels(Rng rng) {
    double[] levels = rng.normals(graph.pieces());
    levels[graph.largestPiece()] = 0;
    return levels;
  }
}
