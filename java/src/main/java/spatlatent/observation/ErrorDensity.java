package spatlatent.observation;

import java.util.List;

/**
 * The log density of a block of rows' errors in an {@link ErrorFamily}, and each row's gradient of
 * it, its scores. Skewing and censoring each wrap a symmetric density.
 */
public interface ErrorDensity {
  /**
   * Rows with one pattern.
   *
   * @param residuals the recorded values less their locations, by outcome and row
   * @param slants any skewness over the scale matrix's deviations, by outcome and row
   * @param df infinite unless the family has them
   */
  record Rows(
      int count, double[][] residuals, double[][] slants, ErrorPattern pattern, double df) {}

  static ErrorDensity of(ErrorFamily family, boolean censored, int outcomes) {
    if (family.isSkewed()) {
      return censored ? new CensoredSkewedDensity(outcomes) : new SkewedDensity(outcomes);
    }
    return censored ? new CensoredDensity(outcomes) : new SymmetricDensity(outcomes);
  }

  /** The same for any family, given how its outcomes are measured. */
  static ErrorDensity of(ErrorFamily family, boolean censored, List<Measurement> measurements) {
    return switch (family) {
      case LATENT -> new MeasuredDensity(measurements, censored);
      case NONE -> new ErrorFreeDensity(measurements);
      default -> of(family, censored, measurements.size());
    };
  }

  /** Names the cells of any {@link Measurement}s that the next rows are. */
  default void moveTo(int[] cells) {}

  /** Moves to some rows, and adds their log densities to the logs. */
  void evaluate(Rows rows, double[] logs);

  void locationScores(int outcome, double[] out);

  /** Sets the scores of one element of the scale matrix, which its mirror image shares. */
  void scaleScores(int j, int l, double[] out);

  /** Only a skewed family has these. */
  default void skewnessScores(int outcome, double[] out) {
    throw new UnsupportedOperationException("a symmetric family has no skewness");
  }

  /** Returns the scores of the degrees of freedom. */
  double[] dfScores();
}
