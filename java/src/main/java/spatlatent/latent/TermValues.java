package spatlatent.latent;

import java.util.Arrays;
import java.util.List;
import spatlatent.math.Vectors;

/**
 * The values of each {@link Term} of one response's predictor, or totals over rows in the same
 * shape, such as its gradient.
 */
public final class TermValues {
  private static final double[] NONE = new double[0];

  private final Terms shape;
  private final int response;
  private final Term[] terms;
  private final double[][] values;

  /** Makes zeros. */
  public TermValues(Terms shape, int response) {
    this(shape, response, List.of());
  }

  /** Takes the live values of its fields. */
  TermValues(Terms shape, int response, List<double[]> fields) {
    this.shape = shape;
    this.response = response;
    terms = shape.of(response).toArray(Term[]::new);
    values = new double[terms.length][];
    Arrays.setAll(values, i -> i < fields.size() ? fields.get(i) : new double[terms[i].size()]);
  }

  /** Returns zeros in the same shape. */
  public TermValues zeros() {
    return new TermValues(shape, response);
  }

  public double[] coefficients() {
    return values[shape.fields().size()];
  }

  /** Returns the values of one of its fields. */
  public double[] field(int index) {
    return values[index];
  }

  /** Returns the effects by group, or else by area; they are empty if there are none. */
  public double[] effects(boolean byGroup) {
    int index = shape.indexOfEffects(byGroup);
    return index < 0 ? NONE : values[index];
  }

  public double[] areas() {
    return effects(false);
  }

  public double[] groups() {
    return effects(true);
  }

  public void clear() {
    for (double[] own : values) {
      Arrays.fill(own, 0);
    }
  }

  /** Adds a multiple of another of the same shape. */
  public void add(double factor, TermValues other) {
    for (int i = 0; i < values.length; i++) {
      Vectors.addScaled(factor, other.values[i], values[i], values[i].length);
    }
  }

  public double dot(TermValues other) {
    double sum = Vectors.dot(coefficients(), other.coefficients(), shape.coefficients());
    for (int i = 0; i < shape.fields().size(); i++) {
      sum += Vectors.dot(values[i], other.values[i], values[i].length);
    }
    return sum;
  }

  /** Sets each cell's predictor. */
  public void predict(RegressorBlock cells, double[] out) {
    Arrays.fill(out, 0, cells.size(), 0);
    for (int i = 0; i < terms.length; i++) {
      terms[i].add(values[i], cells, out);
    }
  }

  /** Takes in the totals of a number for each cell: the transpose of predicting. */
  public void addTotals(RegressorBlock cells, double[] byCell) {
    for (int i = 0; i < terms.length; i++) {
      terms[i].addTotals(byCell, cells, values[i]);
    }
  }

  /** Does that for the fields, and for only the first few coefficients. */
  public void addTotals(RegressorBlock cells, double[] byCell, int coefficients) {
    cells.addProducts(byCell, coefficients, coefficients());
    for (int i = 0; i < shape.fields().size(); i++) {
      terms[i].addTotals(byCell, cells, values[i]);
    }
  }

  /** Returns one row's predictor. */
  public double at(double[] regressors, int area, int group) {
    double sum = 0;
    for (int i = 0; i < terms.length; i++) {
      sum += terms[i].at(values[i], regressors, area, group);
    }
    return sum;
  }
}
