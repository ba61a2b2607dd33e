package spatlatent.model.partition.prediction;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.field.Kriging;
import spatlatent.field.PointField;
import spatlatent.math.Dense;
import spatlatent.math.Vectors;
import spatlatent.model.partition.parameters.PartitionState;

/**
 * Under one draw, the distribution of the field at any location: known if the draw holds it, and
 * otherwise by kriging.
 */
final class KrigedField {
  private final PartitionState state;
  private final int[][] neighbours;
  private final int[] areas;

  /** The krigings of each distinct process, by owner; made when first needed. */
  private final Map<Integer, Kriging[]> krigings = new HashMap<>();

  private final BitSet conditioned = new BitSet();
  private double[][] latent = new double[0][];
  private int located = -1;
  private final double[] mean;
  private final DMatrixRMaj covariance;

  /**
   * What is known of each new site. Either part may be empty.
   *
   * @param neighbours the fitted sites that it depends on, unless that is all of them
   * @param areas its area in a field on a graph
   */
  record NewSites(int[][] neighbours, int[] areas) {}

  KrigedField(PartitionState state, NewSites sites) {
    this.state = state;
    neighbours = sites.neighbours();
    areas = sites.areas();
    mean = new double[state.data.outcomes];
    covariance = new DMatrixRMaj(mean.length, mean.length);
  }

  /** Takes up the state's draw. */
  void refresh() {
    latent = state.field.length == 0 ? state.field : state.coregionalisation.latentOf(state.field);
    conditioned.clear();
    located = -1;
  }

  /** Moves to a location, supposing that it is in a cluster. */
  void locate(int site, int cluster) {
    if (latent.length == 0 || (site == located && state.processes.isShared())) {
      return;
    }
    located = site;
    covariance.zero();
    if (site < state.data.sites() || areas.length > 0) {
      int area = site < state.data.sites() ? site : areas[site - state.data.sites()];
      Arrays.setAll(mean, outcome -> state.field[outcome][area]);
      return;
    }
    Arrays.fill(mean, 0);
    Kriging[] own = krigingsFor(site, cluster);
    for (int process = 0; process < own.length; process++) {
      own[process].locate(site);
      double[] loadings = state.coregionalisation.loadingsOn(process);
      Vectors.addScaled(own[process].mean(), loadings, mean, mean.length);
      double variance = own[process].variance() * state.processes.get(cluster)[process].variance();
      Vectors.scale(Math.sqrt(variance), loadings, loadings, loadings.length);
      Dense.addOuter(loadings, covariance);
    }
  }

  double mean(int outcome) {
    return mean[outcome];
  }

  double covariance(int one, int other) {
    return covariance.unsafe_get(one, other);
  }

  private Kriging[] krigingsFor(int site, int cluster) {
    int owner = state.processes.owner(cluster);
    Kriging[] own =
        krigings.computeIfAbsent(
            owner,
            key ->
                Arrays.stream(latent)
                    .map(values -> new Kriging(pointField(), state.data.locations))
                    .toArray(Kriging[]::new));
    if (neighbours.length > 0 || !conditioned.get(owner)) {
      int[] known = knownSites(site, cluster);
      for (int process = 0; process < own.length; process++) {
        own[process].condition(
            known, state.processes.get(cluster)[process].decay(), latent[process]);
      }
      conditioned.set(owner);
    }
    return own;
  }

  private PointField pointField() {
    return state.prior.process().atPoints().orElseThrow();
  }

  private int[] knownSites(int site, int cluster) {
    if (!pointField().isCorrelated()) {
      return new int[0];
    }
    if (neighbours.length > 0) {
      return neighbours[site - state.data.sites()];
    }
    return state.processes.isShared()
        ? IntStream.range(0, state.data.sites()).toArray()
        : state.partition.copyOfMembers(cluster);
  }
}
