package spatlatent.alignment;

import java.util.Arrays;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import spatlatent.math.Vectors;

/** Orthogonal rotations of one matrix of loadings, which has a column for each factor. */
final class Rotations {
  /** Varimax stops when its criterion gains less than this share, far below Monte Carlo error. */
  private static final double VARIMAX_TOLERANCE = 1e-5;

  /** Varimax takes tens of steps; this only bounds the work where its criterion is flat. */
  private static final int MOST_VARIMAX_STEPS = 1000;

  private Rotations() {}

  /**
   * Returns the rotation that takes loadings nearest to a reference, by least squares. Schoenemann
   * (1966), "A generalized solution of the orthogonal Procrustes problem", Psychometrika 31, 1-10.
   */
  static RealMatrix procrustes(RealMatrix loadings, RealMatrix reference) {
    return nearestOrthogonal(loadings.transpose().multiply(reference));
  }

  /** Does the same among the rotations that only reorder the factors and change their signs. */
  static RealMatrix signedPermutation(RealMatrix loadings, RealMatrix reference) {
    double[][] overlap = loadings.transpose().multiply(reference).getData();
    int[] partners =
        Assignment.best(
            Arrays.stream(overlap)
                .map(row -> Arrays.stream(row).map(Math::abs).toArray())
                .toArray(double[][]::new));
    RealMatrix rotation = MatrixUtils.createRealMatrix(partners.length, partners.length);
    for (int f = 0; f < partners.length; f++) {
      rotation.setEntry(f, partners[f], overlap[f][partners[f]] < 0 ? -1 : 1);
    }
    return rotation;
  }

  /**
   * Returns the loadings rotated so that their squares vary most within factors, which gives each
   * factor a few large ones. Kaiser (1958), "The varimax criterion for analytic rotation in factor
   * analysis", Psychometrika 23, 187-200. Each step takes the rotation nearest to the gradient.
   */
  static RealMatrix varimax(RealMatrix loadings) {
    RealMatrix rotated = loadings;
    double criterion = 0;
    for (int step = 0; step < MOST_VARIMAX_STEPS; step++) {
      RealMatrix gradient = loadings.transpose().multiply(varimaxGradient(rotated));
      RealMatrix rotation = nearestOrthogonal(gradient);
      rotated = loadings.multiply(rotation);
      double previous = criterion;
      criterion = rotation.transpose().multiply(gradient).getTrace();
      if (criterion <= previous * (1 + VARIMAX_TOLERANCE)) {
        break;
      }
    }
    return rotated;
  }

  private static RealMatrix varimaxGradient(RealMatrix loadings) {
    RealMatrix gradient = loadings.copy();
    for (int f = 0; f < loadings.getColumnDimension(); f++) {
      double[] own = loadings.getColumn(f);
      double meanSquare = Vectors.dot(own, own, own.length) / own.length;
      gradient.setColumn(f, Arrays.stream(own).map(x -> x * (x * x - meanSquare)).toArray());
    }
    return gradient;
  }

  private static RealMatrix nearestOrthogonal(RealMatrix square) {
    if (square.getColumnDimension() == 1) {
      return MatrixUtils.createRealDiagonalMatrix(
          new double[] {square.getEntry(0, 0) < 0 ? -1 : 1});
    }
    var parts = new SingularValueDecomposition(square);
    return parts.getU().multiply(parts.getVT());
  }
}
