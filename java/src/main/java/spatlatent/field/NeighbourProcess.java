package spatlatent.field;

import java.util.Arrays;
import spatlatent.graph.AreaGraph;
import spatlatent.graph.Sites;
import spatlatent.math.LogProduct;
import spatlatent.math.NumericalException;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * The precision of a nearest-neighbour Gaussian process, in which each site depends on only a few
 * earlier ones. That makes it sparse, and its cost linear in the sites.
 *
 * <p>Vecchia (1988), "Estimation and model identification for continuous spatial processes",
 * Journal of the Royal Statistical Society B 50, 297-312; Datta, Banerjee, Finley and Gelfand
 * (2016), "Hierarchical nearest-neighbor Gaussian process models for large geostatistical
 * datasets", JASA 111, 800-812.
 */
final class NeighbourProcess implements GaussianProcess.Inversion {

  private final AreaGraph graph;

  /**
   * By place and site, the members of each site's clique: its neighbours, and last the site itself.
   * The site stands in for the neighbours that the earliest sites lack.
   */
  private final int[][] members;

  /** By pair of places and site, the graph's edge; or the number of edges, for a stand-in. */
  private final int[][] pairEdges;

  NeighbourProcess(Sites sites, int neighbours) {
    int count = sites.count();
    int[][] earlier = sites.earlierNeighbours(neighbours);
    members = new int[neighbours + 1][count];
    for (int site = 0; site < count; site++) {
      Workers.stopIfCancelled();
      for (int place = 0; place <= neighbours; place++) {
        members[place][site] = place < earlier[site].length ? earlier[site][place] : site;
      }
    }
    long[][] pairs = pairKeys(earlier);
    long[] keys =
        distinct(
            Arrays.stream(pairs).flatMapToLong(Arrays::stream).filter(key -> key >= 0).toArray());
    pairEdges = new int[pairs.length][count];
    for (int pair = 0; pair < pairs.length; pair++) {
      long[] own = pairs[pair];
      Arrays.setAll(
          pairEdges[pair],
          site -> own[site] < 0 ? keys.length : Arrays.binarySearch(keys, own[site]));
    }
    int[] from = Arrays.stream(keys).mapToInt(key -> (int) (key / count)).toArray();
    int[] to = Arrays.stream(keys).mapToInt(key -> (int) (key % count)).toArray();
    double[] distances = new double[keys.length];
    Arrays.setAll(distances, edge -> sites.distance(from[edge], to[edge]));
    graph = new AreaGraph(count, from, to, distances);
  }

  /** Returns a number for each pair of sites in each clique, or -1 for a stand-in. */
  private long[][] pairKeys(int[][] earlier) {
    int last = members.length - 1;
    long count = earlier.length;
    long[][] keys = new long[last * (last + 1) / 2][earlier.length];
    for (int i = 0, pair = 0; i <= last; i++) {
      for (int j = 0; j < i; j++, pair++) {
        for (int site = 0; site < count; site++) {
          int one = members[i][site];
          int other = members[j][site];
          boolean real = (i == last ? j : i) < earlier[site].length;
          keys[pair][site] = real ? Math.min(one, other) * count + Math.max(one, other) : -1;
        }
      }
    }
    return keys;
  }

  /** Sorts in place; a stream would box every key. */
  private static long[] distinct(long[] keys) {
    Arrays.sort(keys);
    int length = 0;
    for (long key : keys) {
      if (length == 0 || key != keys[length - 1]) {
        keys[length++] = key;
      }
    }
    return Arrays.copyOf(keys, length);
  }

  @Override
  public AreaGraph graph() {
    return graph;
  }

  @Override
  public double evaluate(double decay, double[] entries) {
    Work.add(members.length * (8.0 * pairEdges[members.length - 1].length));
    int sites = graph.areas();
    double[] correlations = new double[graph.edges() + 1];
    for (int edge = 0; edge < graph.edges(); edge++) {
      correlations[edge] = GaussianProcess.exponential(decay, graph.weight(edge));
    }
    double[] sums = new double[correlations.length];
    Arrays.fill(entries, 0, sites, 0);
    var batch = new CholeskyBatch(members.length);
    var determinant = new LogProduct();
    for (int first = 0; first < sites; first += CholeskyBatch.CAPACITY) {
      Workers.stopIfCancelled();
      int count = Math.min(CholeskyBatch.CAPACITY, sites - first);
      gather(correlations, first, count, batch);
      double[][] whiteners = batch.whiteners(count);
      addOuterProducts(whiteners, first, count, entries, sums);
      for (int i = 0; i < count; i++) {
        determinant.times(whiteners[members.length - 1][i]);
      }
    }
    System.arraycopy(sums, 0, entries, sites, graph.edges());
    if (!Double.isFinite(determinant.log())) {
      throw new NumericalException("a correlation matrix is not positive definite");
    }
    return 2 * determinant.log();
  }

  private void gather(double[] correlations, int first, int count, CholeskyBatch batch) {
    for (int i = 0, pair = 0; i < members.length; i++) {
      for (int j = 0; j < i; j++) {
        int[] edges = pairEdges[pair++];
        double[] out = batch.correlations(i, j);
        for (int site = 0; site < count; site++) {
          out[site] = correlations[edges[first + site]];
        }
      }
    }
  }

  private void addOuterProducts(
      double[][] whiteners, int first, int count, double[] diagonal, double[] byEdge) {
    for (int i = 0, pair = 0; i < members.length; i++) {
      for (int j = 0; j <= i; j++) {
        int[] targets = j == i ? members[i] : pairEdges[pair++];
        double[] out = j == i ? diagonal : byEdge;
        double[] one = whiteners[i];
        double[] other = whiteners[j];
        for (int site = 0; site < count; site++) {
          out[targets[first + site]] += one[site] * other[site];
        }
      }
    }
  }
}
