package spatlatent.model.partition.prediction;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.field.Kriging;
import spatlatent.field.KrigingTable;
import spatlatent.field.PointField;
import spatlatent.math.Dense;
import spatlatent.math.Vectors;
import spatlatent.model.partition.PartitionModel;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.parameters.ProcessParameters;

/**
 * Under one draw, the distribution of the field at any location: known if the draw holds it, and
 * otherwise by kriging.
 */
final class KrigedField {
  /** Beyond so many new sites, a shared process is kriged by way of a table. */
  private static final int FEW_SITES = 100;

  private final PartitionState state;
  private final NewSites sites;
  private final boolean tabulated;
  private final int[] areas;

  /** The krigings of each distinct process, by owner; made when first needed. */
  private final Map<Integer, Kriging[]> krigings = new HashMap<>();

  private final BitSet conditioned = new BitSet();
  private double[][] latent = new double[0][];
  private int located = -1;
  private final double[] mean;
  private final DMatrixRMaj covariance;

  /** By process and new site, if they are tabulated. */
  private final double[][] means;

  private final double[][] variances;
  private final double[][] loadings;

  /**
   * What is known of the new sites.
   *
   * @param table for a process at points
   * @param nearest whether each depends only on its neighbours in that table
   * @param areas each one's area in a field on a graph, if that is the kind
   * @param jointly whether a shared process is drawn at them all, and so is known there
   */
  record NewSites(Optional<KrigingTable> table, boolean nearest, int[] areas, boolean jointly) {
    static NewSites of(PartitionModel model, int[] areas, boolean jointly) {
      PartitionData data = model.data();
      int most = model.spec().neighbours();
      Optional<KrigingTable> table =
          model
              .newState()
              .prior
              .process()
              .atPoints()
              .filter(PointField::isCorrelated)
              .map(field -> new KrigingTable(field, data.locations, data.sites(), most));
      return new NewSites(table, most > 0, areas, jointly);
    }
  }

  KrigedField(PartitionState state, NewSites sites) {
    this.state = state;
    this.sites = sites;
    areas = sites.areas();
    tabulated =
        sites.table().isPresent()
            && state.processes.isShared()
            && state.data.locations.count()
                > state.data.sites() + (sites.jointly() ? 0 : FEW_SITES);
    means = new double[state.field.length][];
    variances = new double[means.length][];
    loadings = new double[means.length][];
    mean = new double[state.data.outcomes];
    covariance = new DMatrixRMaj(mean.length, mean.length);
  }

  /** Takes up the state's draw. */
  void refresh() {
    latent = state.field.length == 0 ? state.field : state.coregionalisation.latentOf(state.field);
    conditioned.clear();
    located = -1;
    Arrays.setAll(loadings, state.coregionalisation::loadingsOn);
    for (int process = 0; tabulated && process < latent.length; process++) {
      double decay = state.processes.get(0)[process].decay();
      means[process] = sites.table().orElseThrow().means(decay, latent[process]);
      variances[process] = sites.table().orElseThrow().variances(decay);
      if (sites.jointly()) {
        drawJointly(process);
      }
    }
  }

  private void drawJointly(int process) {
    ProcessParameters own = state.processes.get(0)[process];
    double[] errors =
        sites.table().orElseThrow().jointErrors(own.decay(), Arrays.hashCode(latent[process]));
    Vectors.addScaled(Math.sqrt(own.variance()), errors, means[process], errors.length);
    Arrays.fill(variances[process], 0);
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
    int index = site - state.data.sites();
    for (int process = 0; tabulated && process < latent.length; process++) {
      add(process, cluster, means[process][index], variances[process][index]);
    }
    if (!tabulated) {
      Kriging[] own = krigingsFor(site, cluster);
      for (int process = 0; process < own.length; process++) {
        own[process].locate(site);
        add(process, cluster, own[process].mean(), own[process].variance());
      }
    }
  }

  private void add(int process, int cluster, double value, double share) {
    Vectors.addScaled(value, loadings[process], mean, mean.length);
    Dense.addOuter(
        share * state.processes.get(cluster)[process].variance(), loadings[process], covariance);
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
    if (sites.nearest() || !conditioned.get(owner)) {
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
    if (sites.nearest()) {
      return sites.table().orElseThrow().neighbours(site - state.data.sites());
    }
    return state.processes.isShared()
        ? IntStream.range(0, state.data.sites()).toArray()
        : state.partition.copyOfMembers(cluster);
  }
}
