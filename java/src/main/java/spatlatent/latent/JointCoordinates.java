package spatlatent.latent;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;
import spatlatent.latent.FieldLikelihood.Block;
import spatlatent.latent.FieldLikelihood.FieldBlock;

/**
 * A likelihood's variables as one vector: each field column's areas in turn, and then the globals.
 */
public final class JointCoordinates {
  private final FieldLikelihood likelihood;
  private final List<Block> blocks = new ArrayList<>();
  private final FieldColumns columns;
  private final int size;

  public JointCoordinates(FieldLikelihood likelihood) {
    this.likelihood = likelihood;
    for (FieldBlock block : likelihood.fields()) {
      for (int j = 0; j < block.gradient().length; j++) {
        blocks.add(new Block(block.field().values()[j], block.gradient()[j]));
      }
    }
    columns =
        new FieldColumns(
            fields().stream().map(MultivariateField::prior).toList(), likelihood.crossing());
    blocks.addAll(likelihood.globals());
    size = blocks.stream().mapToInt(block -> block.values().length).sum();
  }

  public int size() {
    return size;
  }

  /** Returns the number of areas or, with groups, of pairs. */
  public int areas() {
    return columns.pairs();
  }

  FieldColumns fieldColumns() {
    return columns;
  }

  public int columns() {
    return columns.count();
  }

  /** Returns how many values come before the globals. */
  public int fieldValues() {
    return columns.values();
  }

  public int globals() {
    return size - fieldValues();
  }

  public int index(int column, int area) {
    return columns.index(column, area);
  }

  public boolean isByGroup(int column) {
    return columns.isByGroup(column);
  }

  /** Returns where a column begins, or after the last one where the globals do. */
  public int offset(int column) {
    return columns.offset(column);
  }

  /** Returns a column's number of areas or groups. */
  public int units(int column) {
    return offset(column + 1) - offset(column);
  }

  /**
   * Returns how often each field value counts in its prior, which is once unless it was sampled.
   */
  public double[] priorWeights() {
    DoubleBuffer out = DoubleBuffer.allocate(fieldValues());
    for (MultivariateField field : fields()) {
      int units = field.prior().areas();
      for (int at = 0; at < field.prior().dimension() * units; at++) {
        out.put(field.prior().isIndependent() ? field.precision().diagonal(at % units) : 1);
      }
    }
    return out.array();
  }

  public List<MultivariateField> fields() {
    return likelihood.fields().stream().map(FieldBlock::field).toList();
  }

  /** Returns zeros in the shape of the information about these variables. */
  public Information newInformation() {
    return new Information(areas(), columns(), globals());
  }

  /** Returns the point of the model's state. */
  public double[] read() {
    likelihood.unconstrain();
    DoubleBuffer out = DoubleBuffer.allocate(size);
    blocks.forEach(block -> out.put(block.values()));
    return out.array();
  }

  /** Moves the model's state to a point. */
  public void moveTo(double[] point) {
    DoubleBuffer in = DoubleBuffer.wrap(point);
    blocks.forEach(block -> in.get(block.values()));
    likelihood.constrain();
  }

  /** Returns the gradient that the likelihood has gathered. */
  public double[] gradient() {
    double[] gradient = new double[size];
    copyGradient(gradient);
    return gradient;
  }

  void copyGradient(double[] gradient) {
    DoubleBuffer out = DoubleBuffer.wrap(gradient);
    blocks.forEach(block -> out.put(block.gradient()));
  }
}
