package spatlatent.model.factor.parameters;

import java.util.Arrays;
import java.util.List;
import spatlatent.field.Precision;
import spatlatent.math.Vectors;
import spatlatent.model.factor.indicators.SerialPrecision;
import spatlatent.model.factor.parameters.FactorState.Factor;

/**
 * The prior precision of one factor's field values, which follows the factor's live parameters. It
 * is the Kronecker product of a precision over time and one over the map.
 */
public final class IndexPrecision {
  private final FactorState state;
  private final Factor factor;
  private final Precision field;
  private final int areas;

  private IndexPrecision(FactorPrior prior, FactorState state, Factor factor) {
    this.state = state;
    this.factor = factor;
    field = prior.newPrecision();
    areas = prior.field().areas();
  }

  /** Returns one for each factor. */
  public static List<IndexPrecision> of(FactorPrior prior, FactorState state) {
    return state.factors().stream().map(own -> new IndexPrecision(prior, state, own)).toList();
  }

  public Factor factor() {
    return factor;
  }

  public Precision overMap() {
    return overMapAt(factor.logit()[0]);
  }

  /** Returns it at another spatial logit. The result holds only until the next call. */
  public Precision overMapAt(double logit) {
    return field.at(logit);
  }

  public SerialPrecision overTime() {
    return state.indexPrecision(factor);
  }

  /** Multiplies a value for each cell by it. */
  public double[] times(double[] cells) {
    if (cells.length == areas) {
      return overMap().times(cells);
    }
    double[] serial = overTime().times(cells);
    double[][] maps = new double[cells.length / areas][];
    Arrays.setAll(
        maps, t -> overMap().times(Arrays.copyOfRange(serial, t * areas, (t + 1) * areas)));
    return Vectors.concatenate(maps);
  }

  /** Returns minus the log of the geometric mean innovation, over the map and over time. */
  public double logScale() {
    SerialPrecision serial = overTime();
    return overMap().logScale() + serial.logDeterminant() / (2 * serial.size());
  }

  /** Returns the precision of that innovation. */
  public double ofInnovation() {
    return Math.exp(2 * logScale());
  }
}
