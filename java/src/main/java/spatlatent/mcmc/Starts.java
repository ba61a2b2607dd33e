package spatlatent.mcmc;

import java.util.Arrays;

/** Starting values: draws that are NaN wherever a chain is free to choose. */
public final class Starts {
  private Starts() {}

  /** Returns a start that leaves everything to the chain. */
  public static double[] free(int width) {
    double[] start = new double[width];
    Arrays.fill(start, Double.NaN);
    return start;
  }

  public static boolean isFree(double[] given) {
    return Arrays.stream(given).allMatch(Double::isNaN);
  }

  /** Returns the given values, with the chain's own choice wherever they are free. */
  public static double[] completed(double[] given, double[] chosen) {
    double[] start = new double[given.length];
    Arrays.setAll(start, i -> Double.isNaN(given[i]) ? chosen[i] : given[i]);
    return start;
  }
}
