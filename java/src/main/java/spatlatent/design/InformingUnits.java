package spatlatent.design;

import java.util.HashMap;
import java.util.Map;
import spatlatent.math.Vectors;

/** The effective number of primary units from which each parameter has its information. */
final class InformingUnits {
  private final SamplingDesign design;
  private final int size;

  /** By unit of several rows, and parameter: the weighted sum of the squared scores. */
  private final Map<Integer, double[]> byUnit = new HashMap<>();

  private final double[] sums;
  private final double[] squares;
  private int passes;

  InformingUnits(SamplingDesign design, int size) {
    this.design = design;
    this.size = size;
    sums = new double[size];
    squares = new double[size];
  }

  /** Takes one row's unweighted score. */
  void add(int row, double[] score) {
    int unit = design.primaryUnit(row);
    boolean alone = design.variance().stages().get(0).unitRows()[unit] == 1;
    double[] own = alone ? new double[size] : byUnit.computeIfAbsent(unit, key -> new double[size]);
    Vectors.addProduct(design.weight(row), score, score, own, size);
    if (alone) {
      addUnit(own);
    }
  }

  /** Ends a pass over all the rows. */
  void endPass() {
    byUnit.values().forEach(this::addUnit);
    byUnit.clear();
    passes++;
  }

  private void addUnit(double[] information) {
    Vectors.addScaled(1, information, sums, size);
    Vectors.addProduct(1, information, information, squares, size);
  }

  double count(int parameter) {
    return sums[parameter] * sums[parameter] / (passes * squares[parameter] + Double.MIN_NORMAL);
  }
}
