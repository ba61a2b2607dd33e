package spatlatent.observation;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.Expansion;
import spatlatent.math.NormalRectangle;
import spatlatent.math.NormalTable;
import spatlatent.math.Vectors;

/**
 * What would be recorded of some outcomes, the targets, whose true values are normal. A count's
 * mean is its rate or proportion, and its bounds are on the count itself. An estimate with a known
 * error stands for its true value.
 */
public final class RecordedNormal {
  /** A normal's mass beyond this many standard deviations is under 1e-7. */
  private static final double REACH = 5.4;

  /** On each piece between the steps of a count's chance. The result is then good to 1e-4. */
  private static final GaussIntegrator RULE = new GaussIntegratorFactory().legendre(16, 0, 1);

  private final Family[] families;
  private final Limits limits;
  private final int[] targets;

  /** Places among the targets, the counts first. */
  private final int[] order;

  private final int counts;
  private final Optional<Covariance> errors;
  private final Optional<NormalRectangle> rest;
  private final Expansion expansion = new Expansion();

  /** Takes every outcome's family and limits, and the targets' covariance if they have errors. */
  public RecordedNormal(
      List<Family> families, Limits limits, int[] targets, Optional<Covariance> covariance) {
    this.families = Arrays.stream(targets).mapToObj(families::get).toArray(Family[]::new);
    this.limits = limits;
    this.targets = targets;
    IntPredicate isCount = target -> this.families[target] != Family.NORMAL;
    counts = (int) IntStream.range(0, targets.length).filter(isCount).count();
    order =
        IntStream.concat(
                IntStream.range(0, targets.length).filter(isCount),
                IntStream.range(0, targets.length).filter(isCount.negate()))
            .toArray();
    errors = covariance.map(own -> new Covariance(Dense.select(own.matrix(), order)));
    rest = errors.filter(own -> counts < order.length).map(this::givenCounts);
  }

  private NormalRectangle givenCounts(Covariance all) {
    DMatrixRMaj corner =
        CommonOps_DDRM.extract(all.factor(), counts, order.length, counts, order.length);
    return new NormalRectangle(new Covariance(Dense.times(corner, Dense.transpose(corner))));
  }

  /** Returns a target's mean, given that of its true value. */
  public double mean(int target, double location) {
    int place = 0;
    while (order[place] != target) {
      place++;
    }
    double variance = errors.isPresent() ? errors.get().matrix().get(place, place) : 0;
    return limits.mean(families[target], targets[target], location, variance);
  }

  /**
   * Returns the chance of lying within some bounds, which are inclusive for a count.
   *
   * @param scales the counts' totals or exposures; like the rest, by target
   */
  public double probability(double[] locations, double[] scales, double[] lower, double[] upper) {
    double[] means = Arrays.stream(order).mapToDouble(target -> locations[target]).toArray();
    return new Event(scales, lower, upper).from(0, means);
  }

  /** The integral over the counts' true values, one after another. */
  private final class Event {
    private final double[] scales;
    private final double[] lower;
    private final double[] upper;

    /** By count: at most its upper bound, and under its lower one. */
    private final CountTail[][] tails = new CountTail[counts][];

    Event(double[] scales, double[] lower, double[] upper) {
      this.scales = ordered(scales);
      this.lower = ordered(lower);
      this.upper = ordered(upper);
      Arrays.setAll(
          tails, c -> new CountTail[] {atMost(c, this.upper[c]), atMost(c, this.lower[c] - 1)});
    }

    private double[] ordered(double[] byTarget) {
      return Arrays.stream(order).mapToDouble(target -> byTarget[target]).toArray();
    }

    private CountTail atMost(int c, double bound) {
      return new CountTail(families[order[c]], bound, scales[c], -1);
    }

    /** Takes the true values' means given those of the earlier counts. */
    double from(int c, double[] means) {
      if (c == counts) {
        return ofRest(means);
      }
      if (errors.isEmpty()) {
        return chance(c, means[c]) * from(c + 1, means);
      }
      double[] ends = pieces(c, means[c], errors.get().factor().get(c, c));
      double sum = 0;
      for (int piece = 1; piece < ends.length; piece++) {
        double width = ends[piece] - ends[piece - 1];
        for (int node = 0; width > 0 && node < RULE.getNumberOfPoints(); node++) {
          sum +=
              width
                  * RULE.getWeight(node)
                  * at(c, ends[piece - 1] + width * RULE.getPoint(node), means);
        }
      }
      return sum;
    }

    private double at(int c, double standard, double[] means) {
      double[] moved = means.clone();
      for (int later = c; later < moved.length; later++) {
        moved[later] += errors.orElseThrow().factor().get(later, c) * standard;
      }
      double weight = NormalTable.density(standard) * chance(c, moved[c]);
      return weight > 0 ? weight * from(c + 1, moved) : 0;
    }

    /** A large count's chance is nearly a step in its true value, so each step gets a piece. */
    private double[] pieces(int c, double mean, double deviation) {
      DoubleStream.Builder ends = DoubleStream.builder().add(-REACH).add(REACH);
      boolean binomial = families[order[c]] == Family.BINOMIAL;
      for (double count : new double[] {lower[c], upper[c] + 1}) {
        double others = binomial ? scales[c] + 1 - count : scales[c];
        double spread = Math.sqrt(1 / count + (binomial ? 1 / others : 0));
        if (count >= 1 && Double.isFinite(count) && others > 0 && spread < 2 * deviation) {
          double middle = Math.log(count / others) - mean;
          double reach = spread * (4.5 + 3 * spread);
          ends.add((middle - reach) / deviation).add(middle / deviation);
          ends.add((middle + reach) / deviation);
        }
      }
      return ends.build().map(end -> Math.max(-REACH, Math.min(REACH, end))).sorted().toArray();
    }

    private double chance(int c, double eta) {
      tails[c][0].expand(eta, expansion);
      double atMost = Math.exp(expansion.value);
      tails[c][1].expand(eta, expansion);
      return Math.max(0, atMost - Math.exp(expansion.value));
    }

    private double ofRest(double[] means) {
      double[] below = Arrays.copyOfRange(Vectors.difference(lower, means), counts, means.length);
      double[] above = Arrays.copyOfRange(Vectors.difference(upper, means), counts, means.length);
      if (rest.isPresent()) {
        return rest.get().probability(below, above);
      }
      return IntStream.range(0, below.length).allMatch(j -> below[j] <= 0 && above[j] > 0) ? 1 : 0;
    }
  }
}
