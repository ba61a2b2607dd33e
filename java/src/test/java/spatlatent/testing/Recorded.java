package spatlatent.testing;

import java.util.List;
import java.util.Map;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;

/** The ways in which a true value may be recorded. The draws do not use the engine's families. */
public enum Recorded {
  EXACT(0),
  KNOWN_ERROR(0),
  PROBIT(0),

  /** It has a floor of -0.5. */
  CENSORED(0),
  BINOMIAL(1),
  POISSON(2),

  /** A Poisson count that is recorded as 1 if it is 0. */
  SUPPRESSED(2);

  private final int family;

  Recorded(int family) {
    this.family = family;
  }

  /**
   * Replaces the "outcomes", which are true values by outcome and row, with what is recorded of
   * them. A shift other than 0 breaks the likelihood.
   */
  public static void record(NamedArrays arrays, List<Recorded> ways, double shift, Rng rng) {
    double[] values = arrays.get("outcomes").clone();
    int rows = values.length / ways.size();
    double[] scales = new double[values.length];
    double[] observed = values.clone();
    for (int i = 0; i < values.length; i++) {
      Recorded way = ways.get(i / rows);
      scales[i] = way.scale(i % rows);
      if (!Double.isNaN(values[i])) {
        observed[i] = way.draw(values[i] + shift, scales[i], rng);
        values[i] = way.estimate(observed[i], scales[i]);
      }
    }
    arrays.put("outcomes", values);
    arrays.put("observed", observed);
    arrays.put("scales", scales);
    arrays.put("families", ways.stream().mapToDouble(way -> way.family).toArray());
    putLimits(arrays, ways, Map.of(PROBIT, 0.0, CENSORED, -0.5));
    putLimits(arrays.within("counts"), ways, Map.of(SUPPRESSED, 1.0));
  }

  private static void putLimits(
      NamedArrays arrays, List<Recorded> ways, Map<Recorded, Double> floors) {
    double none = Double.POSITIVE_INFINITY;
    arrays.put(
        "lowerLimits", ways.stream().mapToDouble(way -> floors.getOrDefault(way, -none)).toArray());
    arrays.put(
        "upperLimits",
        ways.stream()
            .mapToDouble(way -> way == PROBIT && floors.containsKey(way) ? 0 : none)
            .toArray());
  }

  private double scale(int row) {
    return switch (this) {
      case KNOWN_ERROR -> 0.4 * (row % 3);
      case BINOMIAL -> 1 + 4 * (row % 3);
      case POISSON, SUPPRESSED -> 0.5 + 3 * (row % 3);
      default -> 0;
    };
  }

  private double draw(double value, double scale, Rng rng) {
    return switch (this) {
      case EXACT, KNOWN_ERROR -> value + scale * rng.normal();
      case PROBIT -> value > 0 ? 1 : 0;
      case CENSORED -> Math.max(value, -0.5);
      case BINOMIAL -> rng.binomial(scale, 1 / (1 + Math.exp(-value)));
      case POISSON -> rng.poisson(scale * Math.exp(value));
      case SUPPRESSED -> Math.max(1, rng.poisson(scale * Math.exp(value)));
    };
  }

  private double estimate(double observed, double scale) {
    return family == 0
        ? observed
        : Math.log((observed + 0.5) / (this == BINOMIAL ? scale - observed + 0.5 : scale));
  }
}
