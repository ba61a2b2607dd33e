package spatlatent.alignment;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.BlockRealMatrix;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Dense;
import spatlatent.math.SymmetricEigen;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

/**
 * Makes draws of loadings agree, as relabelling does for components. A likelihood is the same under
 * any signs and order of the factors, and often under any rotation, so the draws' averages mean
 * nothing until each is rotated towards one reference; see {@link Rotations}.
 *
 * <p>Matrices lie end to end, each column by column.
 */
public final class LoadingAlignment {
  /** The first round matches to one noisy draw, and the later ones to averages that soon settle. */
  private static final int MATCHING_ROUNDS = 3;

  private LoadingAlignment() {}

  /**
   * Returns each draw's rotation. Draws are first made to agree by all their loadings, and only
   * then oriented, all alike. Orienting each by one loading would mix a factor with its negative
   * whenever that loading is near zero.
   *
   * @param rotate whether any rotation is allowed, or only signed permutations
   */
  public static double[] rotations(double[] draws, int rows, int factors, boolean rotate) {
    List<RealMatrix> loadings = matrices(draws, rows, factors);
    List<RealMatrix> rotations =
        rotate || factors == 1
            ? each(loadings, varimaxReference(draws, rows, factors), Rotations::procrustes)
            : each(loadings, matchedReference(loadings), Rotations::signedPermutation);
    return flat(each(rotations, orientation(average(loadings, rotations)), RealMatrix::multiply));
  }

  /** Multiplies each draw of a matrix, which has a column for each factor, by its rotation. */
  public static double[] rotate(double[] draws, double[] rotations, int factors) {
    int rows = draws.length / (rotations.length / factors);
    double[] rotated = new double[draws.length];
    for (int column = 0; column < rotations.length / factors; column++) {
      Workers.stopIfCancelled();
      for (int f = 0; f < factors; f++) {
        double weight = rotations[column * factors + f];
        int from = (column - column % factors + f) * rows;
        for (int row = 0; row < rows; row++) {
          rotated[column * rows + row] += weight * draws[from + row];
        }
      }
    }
    return rotated;
  }

  /** The varimax form of the loadings that best give the draws' average covariance. */
  private static RealMatrix varimaxReference(double[] draws, int rows, int factors) {
    var covariance = new DMatrixRMaj(rows, rows);
    for (int start = 0; start < draws.length; start += rows) {
      Workers.stopIfCancelled();
      Dense.addOuter(Arrays.copyOfRange(draws, start, start + rows), covariance);
    }
    var spectrum = SymmetricEigen.of(covariance);
    int[] leading = Vectors.falling(rows, i -> spectrum.values()[i]);
    RealMatrix principal = MatrixUtils.createRealMatrix(rows, factors);
    for (int f = 0; f < factors; f++) {
      double variance = Math.max(0, spectrum.values()[leading[f]]) * rows * factors / draws.length;
      double[] axis = spectrum.vectors()[leading[f]];
      principal.setColumn(f, Arrays.stream(axis).map(x -> x * Math.sqrt(variance)).toArray());
    }
    return factors == 1 ? principal : byFallingVariance(Rotations.varimax(principal));
  }

  private static RealMatrix matchedReference(List<RealMatrix> loadings) {
    RealMatrix reference = loadings.get(0);
    for (int round = 0; round < MATCHING_ROUNDS; round++) {
      reference =
          byFallingVariance(
              average(loadings, each(loadings, reference, Rotations::signedPermutation)));
    }
    return reference;
  }

  /** Makes the first loading of the first factor positive, and the largest of each later factor. */
  private static RealMatrix orientation(RealMatrix loadings) {
    double[] signs = new double[loadings.getColumnDimension()];
    for (int f = 0; f < signs.length; f++) {
      double[] own = loadings.getColumn(f);
      int anchor = f == 0 ? 0 : Vectors.falling(own.length, row -> Math.abs(own[row]))[0];
      signs[f] = own[anchor] < 0 ? -1 : 1;
    }
    return MatrixUtils.createRealDiagonalMatrix(signs);
  }

  private static RealMatrix byFallingVariance(RealMatrix loadings) {
    return loadings.getSubMatrix(
        IntStream.range(0, loadings.getRowDimension()).toArray(),
        Vectors.falling(loadings.getColumnDimension(), f -> loadings.getColumnVector(f).getNorm()));
  }

  private static RealMatrix average(List<RealMatrix> loadings, List<RealMatrix> rotations) {
    return IntStream.range(0, loadings.size())
        .mapToObj(i -> loadings.get(i).multiply(rotations.get(i)))
        .reduce(RealMatrix::add)
        .orElseThrow()
        .scalarMultiply(1.0 / loadings.size());
  }

  private static List<RealMatrix> each(
      List<RealMatrix> draws, RealMatrix other, BinaryOperator<RealMatrix> operation) {
    List<RealMatrix> results = new ArrayList<>();
    for (RealMatrix draw : draws) {
      Workers.stopIfCancelled();
      results.add(operation.apply(draw, other));
    }
    return results;
  }

  private static List<RealMatrix> matrices(double[] draws, int rows, int factors) {
    List<RealMatrix> matrices = new ArrayList<>();
    for (DoubleBuffer in = DoubleBuffer.wrap(draws); in.hasRemaining(); ) {
      double[][] columns = new double[factors][rows];
      Arrays.stream(columns).forEach(in::get);
      // Blocks take far less memory than an array for each short row.
      matrices.add(new BlockRealMatrix(columns).transpose());
    }
    return matrices;
  }

  private static double[] flat(List<RealMatrix> matrices) {
    return matrices.stream()
        .flatMap(matrix -> Arrays.stream(matrix.transpose().getData()))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }
}
