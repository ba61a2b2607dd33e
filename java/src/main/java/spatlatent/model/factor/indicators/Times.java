package spatlatent.model.factor.indicators;

import spatlatent.math.NamedArrays;

/**
 * The times at which the areas are observed.
 *
 * @param gaps between successive times, in units of the smallest; none if there is one time
 */
public record Times(double[] gaps) {
  /** Reads any "timeGaps". */
  public static Times from(NamedArrays arrays) {
    return new Times(arrays.has("timeGaps") ? arrays.get("timeGaps") : new double[0]);
  }

  public int count() {
    return gaps.length + 1;
  }

  /**
   * Returns the precision of a stationary autoregression, given its correlation over a gap of 1.
   */
  public SerialPrecision precision(double correlation, double variance) {
    double[] diagonal = new double[count()];
    double[] offDiagonal = new double[gaps.length];
    diagonal[0] = 1 / variance;
    for (int t = 0; t < gaps.length; t++) {
      double kept = gaps[t] == 1 ? correlation : Math.pow(correlation, gaps[t]);
      double innovationPrecision = 1 / (variance * (1 - kept * kept));
      diagonal[t] += kept * kept * innovationPrecision;
      diagonal[t + 1] = innovationPrecision;
      offDiagonal[t] = -kept * innovationPrecision;
    }
    return new SerialPrecision(diagonal, offDiagonal);
  }
}
