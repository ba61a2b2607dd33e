package spatlatent.field;

import java.util.Arrays;
import java.util.List;
import spatlatent.graph.Sites;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

/**
 * Extends stored draws of a field with several columns to new sites, each by one draw from its
 * distribution given the fitted sites.
 */
public final class KrigedEffects {
  /**
   * One stored draw.
   *
   * @param values by column and fitted site
   */
  public record Draw(double decay, Covariance covariance, double[][] values) {}

  private final Sites sites;
  private final int fitted;
  private final KrigingTable table;

  /** Takes the arguments of a {@link KrigingTable}. */
  public KrigedEffects(PointField field, Sites sites, int fitted, int most) {
    this.sites = sites;
    this.fitted = fitted;
    table = new KrigingTable(field, sites, fitted, most);
  }

  /**
   * Returns the effects by draw, column and new site. A site's depend on the seed and its own
   * coordinates, and not on which other sites are asked for. Unless they are drawn jointly, which
   * is slower, only each site's own distribution is right.
   */
  public double[][][] draw(List<Draw> draws, long seed, boolean jointly) {
    Rng[] rngs = new Rng[sites.count() - fitted];
    Arrays.setAll(rngs, i -> new Rng(sites.seedAt(fitted + i, seed), 0));
    double[][][] effects = new double[draws.size()][][];
    for (int i : Vectors.order(draws.stream().mapToDouble(Draw::decay).toArray())) {
      Workers.stopIfCancelled();
      Draw draw = draws.get(i);
      table.forgetBelow(draw.decay());
      effects[i] = extend(draw, jointly ? jointErrors(draw, seed) : separateErrors(draw, rngs));
    }
    return effects;
  }

  private double[][] jointErrors(Draw draw, long seed) {
    return Arrays.stream(draw.values())
        .map(column -> table.jointErrors(draw.decay(), seed + Arrays.hashCode(column)))
        .toArray(double[][]::new);
  }

  private double[][] separateErrors(Draw draw, Rng[] rngs) {
    double[] variances = table.variances(draw.decay());
    double[][] noise = new double[draw.values().length][rngs.length];
    for (int i = 0; i < rngs.length; i++) {
      for (double[] column : noise) {
        column[i] = Math.sqrt(variances[i]) * rngs[i].normal();
      }
    }
    return noise;
  }

  private double[][] extend(Draw draw, double[][] noise) {
    int count = noise[0].length;
    double[][] out = new double[noise.length][count];
    Dense.combine(draw.covariance().factor(), noise, out, count);
    for (int j = 0; j < out.length; j++) {
      Vectors.addScaled(1, table.means(draw.decay(), draw.values()[j]), out[j], count);
    }
    return out;
  }
}
