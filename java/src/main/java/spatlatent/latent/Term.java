package spatlatent.latent;

/**
 * One summand of a {@link LinearPredictor}. It holds no state: a chain's values are passed in.
 * Kernels call it for a block of cells at a time, and only results ask for single rows.
 */
public interface Term {
  /** Returns how many values it has for each response. */
  int size();

  /** Adds its part of each cell's predictor. */
  void add(double[] values, RegressorBlock cells, double[] out);

  /** The transpose: adds to each value's total the cells' numbers, times its slope in them. */
  void addTotals(double[] byCell, RegressorBlock cells, double[] totals);

  /** Returns its part of one row's predictor. */
  double at(double[] values, double[] regressors, int area, int group);
}
