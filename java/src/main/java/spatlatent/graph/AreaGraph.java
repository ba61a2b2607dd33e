package spatlatent.graph;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import spatlatent.math.CholeskyPattern;
import spatlatent.math.NamedArrays;

/** An undirected, weighted graph of areas, with its connected pieces. Safe to share. */
public final class AreaGraph {
  private final int[] from;
  private final int[] to;
  private final double[] weights;
  private final double[] degrees;
  private final int[][] edgesAt;
  private final int[][] neighbours;
  private final int[] pieces;
  private final int[] pieceSizes;
  private final int[] firstAreas;
  private int[] eliminationOrder = new int[0];
  private Optional<CholeskyPattern> pattern = Optional.empty();

  /** Takes each edge once, as the areas at its two ends, counted from 0. */
  public AreaGraph(int areas, int[] from, int[] to, double[] weights) {
    this.from = from;
    this.to = to;
    this.weights = weights;
    degrees = new double[areas];
    for (int edge = 0; edge < from.length; edge++) {
      degrees[from[edge]] += weights[edge];
      degrees[to[edge]] += weights[edge];
    }
    edgesAt = edgesAt(areas, from, to);
    neighbours = new int[areas][];
    Arrays.setAll(
        neighbours,
        area -> Arrays.stream(edgesAt[area]).map(edge -> from[edge] + to[edge] - area).toArray());
    int[] roots = lowestAreaOfPiece(areas, from, to);
    firstAreas = IntStream.range(0, areas).filter(area -> roots[area] == area).toArray();
    pieces = Arrays.stream(roots).map(root -> Arrays.binarySearch(firstAreas, root)).toArray();
    pieceSizes = new int[firstAreas.length];
    for (int piece : pieces) {
      pieceSizes[piece]++;
    }
  }

  /** Reads the arrays "areas", "edgeFrom", "edgeTo" and "edgeWeight". */
  public static AreaGraph from(NamedArrays arrays) {
    return new AreaGraph(
        (int) arrays.scalar("areas"),
        arrays.integers("edgeFrom"),
        arrays.integers("edgeTo"),
        arrays.get("edgeWeight"));
  }

  private static int[] lowestAreaOfPiece(int areas, int[] from, int[] to) {
    int[] parent = IntStream.range(0, areas).toArray();
    for (int edge = 0; edge < from.length; edge++) {
      int one = root(parent, from[edge]);
      int other = root(parent, to[edge]);
      parent[Math.max(one, other)] = Math.min(one, other);
    }
    return IntStream.range(0, areas).map(area -> root(parent, area)).toArray();
  }

  private static int root(int[] parent, int area) {
    int current = area;
    while (parent[current] != current) {
      parent[current] = parent[parent[current]];
      current = parent[current];
    }
    return current;
  }

  public int areas() {
    return degrees.length;
  }

  public int edges() {
    return from.length;
  }

  public int start(int edge) {
    return from[edge];
  }

  public int end(int edge) {
    return to[edge];
  }

  public double weight(int edge) {
    return weights[edge];
  }

  /** Returns the sum of the weights of an area's edges. */
  public double degree(int area) {
    return degrees[area];
  }

  public int pieces() {
    return pieceSizes.length;
  }

  /** Returns an area's piece; pieces are numbered in the order of their first areas. */
  public int pieceOf(int area) {
    return pieces[area];
  }

  public int pieceSize(int piece) {
    return pieceSizes[piece];
  }

  public int firstArea(int piece) {
    return firstAreas[piece];
  }

  /** Returns the piece with the most areas, or the first of several such. */
  public int largestPiece() {
    int largest = 0;
    for (int piece = 1; piece < pieces(); piece++) {
      largest = pieceSizes[piece] > pieceSizes[largest] ? piece : largest;
    }
    return largest;
  }

  /** Returns the mean of the values within each piece. */
  public double[] pieceMeans(double[] values) {
    double[] means = new double[pieces()];
    for (int area = 0; area < areas(); area++) {
      means[pieces[area]] += values[area];
    }
    for (int piece = 0; piece < means.length; piece++) {
      means[piece] /= pieceSizes[piece];
    }
    return means;
  }

  /** Returns the weighted sum of an area's neighbours' values. */
  public double neighbourSum(int area, double[] values) {
    return neighbourSum(area, values, weights, 0);
  }

  /**
   * Returns the sum of an area's neighbours' values under other weights, which are listed edge by
   * edge from an offset on.
   */
  public double neighbourSum(int area, double[] values, double[] edgeWeights, int offset) {
    int[] edges = edgesAt[area];
    int[] others = neighbours[area];
    double sum = 0;
    for (int i = 0; i < edges.length; i++) {
      sum += edgeWeights[offset + edges[i]] * values[others[i]];
    }
    return sum;
  }

  /** Returns an order of the areas that keeps Cholesky factors sparse. */
  public synchronized int[] eliminationOrder() {
    if (eliminationOrder.length != areas()) {
      eliminationOrder =
          MinimumDegree.order(
              IntStream.range(0, areas()).mapToObj(this::neighbours).toArray(int[][]::new));
    }
    return eliminationOrder;
  }

  /**
   * Lists a symmetric matrix on this graph, held as its diagonal and then a value for each edge.
   */
  public void list(double[] values, CholeskyPattern.Entries entries) {
    for (int area = 0; area < areas(); area++) {
      entries.put(area, area, values[area]);
    }
    for (int edge = 0; edge < from.length; edge++) {
      entries.put(from[edge], to[edge], values[areas() + edge]);
    }
  }

  /** Returns the Cholesky pattern of any matrix that {@link #list} lists. */
  public synchronized CholeskyPattern choleskyPattern() {
    if (pattern.isEmpty()) {
      double[] any = new double[areas() + edges()];
      pattern = Optional.of(new CholeskyPattern(eliminationOrder(), entries -> list(any, entries)));
    }
    return pattern.get();
  }

  /**
   * Returns a graph with the edges of both, whose weights mean nothing. If the other adds none it
   * is this one, whose costly order is then shared.
   */
  public AreaGraph union(AreaGraph other) {
    if (other.equals(this)) {
      return this;
    }
    int[] added =
        IntStream.range(0, other.edges()).filter(e -> !links(other.from[e], other.to[e])).toArray();
    if (added.length == 0 && other.areas() <= areas()) {
      return this;
    }
    int[] starts = Arrays.copyOf(from, edges() + added.length);
    int[] ends = Arrays.copyOf(to, starts.length);
    for (int i = 0; i < added.length; i++) {
      starts[edges() + i] = other.from[added[i]];
      ends[edges() + i] = other.to[added[i]];
    }
    return new AreaGraph(Math.max(areas(), other.areas()), starts, ends, new double[ends.length]);
  }

  private boolean links(int area, int other) {
    return area < areas() && Arrays.stream(neighbours[area]).anyMatch(own -> own == other);
  }

  public int[] neighbours(int area) {
    return neighbours[area].clone();
  }

  private static int[][] edgesAt(int areas, int[] from, int[] to) {
    int[] counts = new int[areas];
    for (int edge = 0; edge < from.length; edge++) {
      counts[from[edge]]++;
      counts[to[edge]]++;
    }
    int[][] edges = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
    for (int edge = 0; edge < from.length; edge++) {
      edges[from[edge]][--counts[from[edge]]] = edge;
      edges[to[edge]][--counts[to[edge]]] = edge;
    }
    return edges;
  }
}
