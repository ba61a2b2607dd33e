package spatlatent.field;

import java.util.Arrays;
import spatlatent.graph.AreaGraph;
import spatlatent.math.SparseCholesky;

/**
 * The effect sqrt(share) u + sqrt(1 - share) v, in which v is independent and u is an intrinsic
 * CAR. In each piece of the map u sums to zero, and its variances have a geometric mean of 1. An
 * island has only v, at full variance. The hidden nodes are u.
 *
 * <p>Riebler, Sorbye, Simpson and Rue (2016), "An intuitive Bayesian spatial model for disease
 * mapping that accounts for scaling", Statistical Methods in Medical Research 25, 1145-1165.
 */
final class Bym2Field implements Field {
  private final int areas;
  private final ParameterRange range;

  /** Each area's link to its u, of weight 0, and then the scaled edges of the map between the u. */
  private final AreaGraph graph;

  /** Of the scaled Laplacian, within its zero sums. */
  private final double logDeterminant;

  Bym2Field(AreaGraph map, ParameterRange range) {
    this.range = range;
    areas = map.areas();
    SparseCholesky pinned = pinnedLaplacian(map);
    double[] logScales = map.pieceMeans(logVariances(map, pinned));
    int[] from = new int[areas + map.edges()];
    int[] to = new int[from.length];
    double[] weights = new double[from.length];
    for (int area = 0; area < areas; area++) {
      from[area] = area;
      to[area] = areas + area;
    }
    for (int edge = 0; edge < map.edges(); edge++) {
      from[areas + edge] = areas + map.start(edge);
      to[areas + edge] = areas + map.end(edge);
      weights[areas + edge] = map.weight(edge) * Math.exp(logScales[map.pieceOf(map.start(edge))]);
    }
    graph = new AreaGraph(2 * areas, from, to, weights);
    // By the matrix tree theorem, a piece's pinned determinant lacks only its size.
    double sum = pinned.logDeterminant();
    for (int piece = 0; piece < map.pieces(); piece++) {
      int size = map.pieceSize(piece);
      sum +=
          size == 1
              ? 0
              : Math.log(size) + (size - 1) * logScales[piece] - Math.log(pin(map, piece));
    }
    logDeterminant = sum;
  }

  /** Pinning one area leaves the differences within its piece as they were. */
  private static SparseCholesky pinnedLaplacian(AreaGraph map) {
    double[] entries = new double[map.areas() + map.edges()];
    new IntrinsicCar(map).evaluate(0, entries);
    for (int piece = 0; piece < map.pieces(); piece++) {
      entries[map.firstArea(piece)] += pin(map, piece);
    }
    var cholesky = new SparseCholesky(map.choleskyPattern());
    cholesky.factor(out -> map.list(entries, out));
    return cholesky;
  }

  private static double pin(AreaGraph map, int piece) {
    return map.pieceSize(piece) == 1 ? 1 : map.degree(map.firstArea(piece));
  }

  /** Returns the log variance of each area's difference from its piece's mean. */
  private static double[] logVariances(AreaGraph map, SparseCholesky pinned) {
    double[] withMean = new double[map.areas()];
    Arrays.setAll(withMean, area -> 1.0 / map.pieceSize(map.pieceOf(area)));
    pinned.solve(withMean);
    double[] ofMeans = map.pieceMeans(withMean);
    double[] own = pinned.inverseDiagonal();
    Arrays.setAll(
        own, area -> Math.log(own[area] - 2 * withMean[area] + ofMeans[map.pieceOf(area)]));
    return own;
  }

  @Override
  public AreaGraph graph() {
    return graph;
  }

  @Override
  public int areas() {
    return areas;
  }

  @Override
  public ParameterRange range() {
    return range;
  }

  @Override
  public double evaluate(double share, double[] entries) {
    int nodes = graph.areas();
    int linked = 0;
    double noise = 1 / (1 - share);
    for (int area = 0; area < areas; area++) {
      double degree = graph.degree(areas + area);
      boolean island = degree == 0;
      entries[area] = island ? 1 : noise;
      entries[areas + area] = island ? 1 : degree + share * noise;
      entries[nodes + area] = island ? 0 : -Math.sqrt(share) * noise;
      linked += island ? 0 : 1;
    }
    for (int edge = areas; edge < graph.edges(); edge++) {
      entries[nodes + edge] = -graph.weight(edge);
    }
    return logDeterminant + linked * Math.log(noise);
  }
}
