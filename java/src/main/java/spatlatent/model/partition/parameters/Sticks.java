package spatlatent.model.partition.parameters;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import spatlatent.graph.Sites;
import spatlatent.layout.Axes;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;
import spatlatent.layout.Values;
import spatlatent.math.NamedArrays;

/**
 * The weights of the spatial stick-breaking prior. In their order, each stick takes the part share
 * * exp(-(distance to its knot / bandwidth)^2) of what the earlier ones left, and the last takes
 * the rest. A stick's number is that of its cluster.
 *
 * <p>Reich and Fuentes (2007), "A multivariate semiparametric Bayesian spatial modeling framework
 * for hurricane surface wind fields", Annals of Applied Statistics 1, 249-264.
 */
public final class Sticks {
  private static final int VALUES_PER_STICK = 3;

  public final int[] order;
  public final double[] shares;
  public final double[] knotX;
  public final double[] knotY;
  public double bandwidth;

  private final double[] bandwidthRange;

  /** Reads any number of "sticks", and their "bandwidthRange". */
  Sticks(NamedArrays constants) {
    int count = constants.has("sticks") ? (int) constants.scalar("sticks") : 0;
    bandwidthRange = count > 0 ? constants.get("bandwidthRange") : new double[0];
    order = IntStream.range(0, count).toArray();
    shares = new double[count];
    knotX = new double[count];
    knotY = new double[count];
  }

  public int count() {
    return order.length;
  }

  public boolean learnsBandwidth() {
    return count() > 0 && bandwidthRange[0] < bandwidthRange[1];
  }

  public double logKernel(int stick, Sites sites, int site) {
    double across = sites.x()[site] - knotX[stick];
    double up = sites.y()[site] - knotY[stick];
    return -(across * across + up * up) / (bandwidth * bandwidth);
  }

  /** Sets the log of each stick's weight at a site. */
  public void logWeights(Sites sites, int site, double[] out) {
    double logRest = 0;
    for (int position = 0; position < count() - 1; position++) {
      int stick = order[position];
      double logPart = Math.log(shares[stick]) + logKernel(stick, sites, site);
      out[stick] = logRest + logPart;
      logRest += Math.log(1 - Math.exp(logPart));
    }
    out[order[count() - 1]] = logRest;
  }

  /** Numbers the sticks in their order. */
  void renumber() {
    inOrder().set(inOrder().get());
  }

  /** Returns each stick's share and knot, in their order. Setting them also numbers them so. */
  Values inOrder() {
    return new Values(
        () ->
            Arrays.stream(order)
                .mapToObj(stick -> DoubleStream.of(shares[stick], knotX[stick], knotY[stick]))
                .flatMapToDouble(own -> own)
                .toArray(),
        values -> {
          DoubleBuffer in = DoubleBuffer.wrap(values);
          for (int stick = 0; stick < count(); stick++) {
            order[stick] = stick;
            shares[stick] = in.get();
            knotX[stick] = in.get();
            knotY[stick] = in.get();
          }
        });
  }

  List<ParameterBlock> blocks(double distanceUnit) {
    if (count() == 0) {
      return List.of();
    }
    Role role = learnsBandwidth() ? Role.MAIN : Role.INTERNAL;
    return List.of(
        new ParameterBlock(
                "bandwidth",
                role,
                Axes.NONE,
                Values.scalar(() -> bandwidth, value -> bandwidth = value))
            .between(0, bandwidthRange[1] * distanceUnit)
            .reportedAs((i, width) -> width * distanceUnit, (i, width) -> width / distanceUnit),
        new ParameterBlock(
            "stick", Role.INTERNAL, Axes.of("stick_value", VALUES_PER_STICK * count()), inOrder()));
  }
}
