package spatlatent.latent;

import spatlatent.layout.Axes;

/** A term whose values are those of a {@link MultivariateField}, by area or by group. */
public interface FieldTerm extends Term {
  FieldPrior prior();

  MultivariateField.Names names();

  /** Returns what tells its parameters from those of other terms with the same names. */
  default Axes axes() {
    return Axes.NONE;
  }

  /** Sets what each cell multiplies its own area's or group's value by. */
  void multipliers(RegressorBlock cells, double[] out);

  @Override
  default int size() {
    return prior().areas();
  }
}
