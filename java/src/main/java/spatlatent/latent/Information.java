package spatlatent.latent;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.GramMatrix;
import spatlatent.math.Runs;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * An information matrix for global parameters and field values, in which no two areas interact. A
 * column is one value per area, such as one outcome's field. The variables are the columns of all
 * the fields, and then the globals. With groups, its areas are the pairs of a {@link Crossing}.
 */
public final class Information {
  private final int columns;
  private final int variables;
  private final int areaPart;
  private final double[] values;

  Information(int areas, int columns, int globals) {
    this.columns = columns;
    variables = columns + globals;
    areaPart = Math.multiplyExact(areas * columns, variables);
    values = new double[areaPart + globals * globals];
  }

  /** Adds to the block of the globals that begins at an offset among them. */
  public void addGlobal(int offset, DMatrixRMaj block) {
    for (int i = 0; i < block.numRows; i++) {
      for (int j = i; j < block.numCols; j++) {
        values[globalIndex(offset + i, offset + j)] += block.get(i, j);
      }
    }
  }

  /** Returns a copy of the block of the first globals. */
  public DMatrixRMaj firstGlobals(int count) {
    DMatrixRMaj block = new DMatrixRMaj(count, count);
    for (int i = 0; i < count; i++) {
      for (int j = 0; j < count; j++) {
        block.set(i, j, atGlobals(Math.min(i, j), Math.max(i, j)));
      }
    }
    return block;
  }

  /**
   * Adds the outer product of each row's score.
   *
   * @param scores by variable and row
   * @param cells the rows of each of the regressors's cells
   */
  public void addOuterProducts(double[][] scores, RegressorBlock regressors, Runs cells) {
    Runs areaRuns = regressors.areaRuns();
    for (int run = 0; run < areaRuns.count(); run++) {
      int from = cells.start(areaRuns.start(run));
      int to = cells.end(areaRuns.end(run) - 1);
      for (int i = 0; i < columns; i++) {
        for (int j = i; j < variables; j++) {
          values[areaIndex(regressors.pairOfRun(run), i, j)] +=
              Vectors.dot(scores[i], scores[j], from, to);
        }
      }
    }
    int rows = cells.end(cells.count() - 1);
    double[][] products = GramMatrix.of(Arrays.copyOfRange(scores, columns, variables), rows);
    for (int j = 0; j < products.length; j++) {
      for (int i = 0; i <= j; i++) {
        values[globalIndex(i, j)] += products[j][i];
      }
    }
  }

  /**
   * Adds the curvature of a regression with several responses.
   *
   * @param multipliers by variable and cell, what its response's predictor multiplies it by
   * @param responses by variable
   * @param curvatures by pair of responses and then cell, in their predictors
   */
  public void addCurvatures(
      double[][] multipliers, int[] responses, double[][][] curvatures, RegressorBlock regressors) {
    int cells = regressors.size();
    Work.add(cells * variables * (columns + 0.25 * variables));
    double[] work = new double[cells];
    for (int i = 0; i < variables; i++) {
      for (int j = i; j < variables; j++) {
        Vectors.multiply(multipliers[i], curvatures[responses[i]][responses[j]], work, cells);
        if (i >= columns) {
          values[globalIndex(i - columns, j - columns)] += Vectors.dot(work, multipliers[j], cells);
        }
        for (int cell = 0; i < columns && cell < cells; cell++) {
          values[areaIndex(regressors.pairOf(cell), i, j)] += work[cell] * multipliers[j][cell];
        }
      }
    }
  }

  /** Adds a multiple of the outer product of one row's score, which has all the variables. */
  public void addOuter(int area, double[] score, double multiple) {
    for (int i = 0; i < variables; i++) {
      int at = i < columns ? areaIndex(area, i, 0) : globalIndex(i - columns, 0) - columns;
      double factor = multiple * score[i];
      for (int j = i; j < variables; j++) {
        values[at + j] += factor * score[j];
      }
    }
  }

  /** Adds the entries of a larger matrix, in which this one's variables have the given indices. */
  void addPart(Information larger, int[] indices) {
    for (int i = 0; i < variables; i++) {
      for (int j = i; j < variables; j++) {
        if (i >= columns) {
          values[globalIndex(i - columns, j - columns)] +=
              larger.atGlobals(indices[i] - larger.columns, indices[j] - larger.columns);
        }
        for (int area = 0; i < columns && area < areaPart / (columns * variables); area++) {
          values[areaIndex(area, i, j)] += larger.atArea(area, indices[i], indices[j]);
        }
      }
    }
  }

  /** Returns the entry for an area's value in one column and a later column or a global. */
  public double atArea(int area, int column, int variable) {
    return values[areaIndex(area, column, variable)];
  }

  /** Returns the entry for one global and a later one. */
  public double atGlobals(int first, int second) {
    return values[globalIndex(first, second)];
  }

  double[] values() {
    return values;
  }

  void clear() {
    Arrays.fill(values, 0);
  }

  private int areaIndex(int area, int column, int variable) {
    return (area * columns + column) * variables + variable;
  }

  private int globalIndex(int first, int second) {
    return areaPart + first * (variables - columns) + second;
  }
}
