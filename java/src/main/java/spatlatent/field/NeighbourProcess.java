package spatlatent.field;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import spatlatent.graph.AreaGraph;
import spatlatent.graph.Sites;
import spatlatent.math.Dense;

/**
 * The nearest-neighbour form (Vecchia 1988; Datta et al. 2016) of the Gaussian process with
 * correlation exp(-decay distance): each site depends on only a few earlier ones.
 */
final class NeighbourProcess implements PrecisionFamily {
  private final ParameterRange range;
  private final AreaGraph layout;

  /** Each site's neighbours, and last the site itself. */
  private final int[][] cliques;

  /** For each clique, the layout's edge between each pair of its members. */
  private final int[][] cliqueEdges;

  NeighbourProcess(Sites sites, int neighbours, ParameterRange range) {
    this.range = range;
    int count = sites.count();
    cliques = sites.earlierNeighbours(neighbours);
    long[][] pairs = new long[count][];
    for (int site = 0; site < count; site++) {
      cliques[site] = Arrays.copyOf(cliques[site], cliques[site].length + 1);
      cliques[site][cliques[site].length - 1] = site;
      pairs[site] = pairKeys(cliques[site], count);
    }
    long[] keys = distinct(Arrays.stream(pairs).flatMapToLong(Arrays::stream).toArray());
    cliqueEdges =
        Arrays.stream(pairs)
            .map(
                own -> Arrays.stream(own).mapToInt(key -> Arrays.binarySearch(keys, key)).toArray())
            .toArray(int[][]::new);
    int[] from = Arrays.stream(keys).mapToInt(key -> (int) (key / count)).toArray();
    int[] to = Arrays.stream(keys).mapToInt(key -> (int) (key % count)).toArray();
    double[] distances = new double[keys.length];
    Arrays.setAll(distances, edge -> sites.distance(from[edge], to[edge]));
    layout = new AreaGraph(count, from, to, distances);
  }

  private static long[] pairKeys(int[] clique, long count) {
    long[] keys = new long[clique.length * (clique.length - 1) / 2];
    for (int i = 0, next = 0; i < clique.length; i++) {
      for (int j = 0; j < i; j++) {
        keys[next++] = Math.min(clique[i], clique[j]) * count + Math.max(clique[i], clique[j]);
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
  public AreaGraph layout() {
    return layout;
  }

  @Override
  public double evaluate(double position, double[] entries) {
    double decay = range.value(position);
    double[] correlations = new double[layout.edges()];
    Arrays.setAll(correlations, edge -> Math.exp(-decay * layout.weight(edge)));
    Arrays.fill(entries, 0);
    double logDeterminant = 0;
    for (int site = 0; site < cliques.length; site++) {
      int[] clique = cliques[site];
      double[] whitener = whitener(clique.length, cliqueEdges[site], correlations);
      for (int i = 0, next = 0; i < clique.length; i++) {
        entries[clique[i]] += whitener[i] * whitener[i];
        for (int j = 0; j < i; j++) {
          entries[cliques.length + cliqueEdges[site][next++]] += whitener[i] * whitener[j];
        }
      }
      logDeterminant += 2 * Math.log(whitener[clique.length - 1]);
    }
    return logDeterminant;
  }

  /**
   * Returns the weights that turn a clique's values into its last member's standardised residual.
   */
  private static double[] whitener(int size, int[] edges, double[] correlations) {
    DMatrixRMaj matrix = new DMatrixRMaj(size, size);
    for (int i = 0, next = 0; i < size; i++) {
      matrix.unsafe_set(i, i, 1);
      for (int j = 0; j < i; j++) {
        matrix.unsafe_set(j, i, correlations[edges[next++]]);
      }
    }
    double[] weights = new double[size];
    weights[size - 1] = 1;
    TriangularSolver_DDRM.solveTranL(Dense.cholesky(matrix).data, weights, size);
    return weights;
  }
}
