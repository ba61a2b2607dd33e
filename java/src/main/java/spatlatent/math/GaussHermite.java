package spatlatent.math;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/** A Gauss-Hermite rule for the mean of a smooth function of a standard normal variable. */
public final class GaussHermite {
  /** Gives the mean of a logistic to about 1e-4, for a logit with a standard deviation of 2. */
  public static final int SIZE = 11;

  /** By size, from 1. */
  private static final List<Rule> RULES =
      IntStream.rangeClosed(1, SIZE).mapToObj(GaussHermite::make).toList();

  /** Its nodes rise, and its weights add up to 1. */
  public record Rule(double[] nodes, double[] weights) {
    public int size() {
      return nodes.length;
    }
  }

  private GaussHermite() {}

  private static Rule make(int size) {
    GaussIntegrator rule = new GaussIntegratorFactory().hermite(size);
    return new Rule(
        IntStream.range(0, size).mapToDouble(i -> Math.sqrt(2) * rule.getPoint(i)).toArray(),
        IntStream.range(0, size)
            .mapToDouble(i -> rule.getWeight(i) / Math.sqrt(Math.PI))
            .toArray());
  }

  /** Takes a size up to {@link #SIZE}. */
  public static Rule ofSize(int size) {
    return RULES.get(size - 1);
  }

  public static double node(int index) {
    return ofSize(SIZE).nodes[index];
  }

  public static double weight(int index) {
    return ofSize(SIZE).weights[index];
  }
}
