package spatlatent.graph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.TreeSet;
import java.util.stream.IntStream;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;

/** Distinct points in the plane. */
public record Sites(double[] x, double[] y) {

  /** Reads the arrays "siteX" and "siteY". */
  public static Sites from(NamedArrays arrays) {
    return new Sites(arrays.get("siteX"), arrays.get("siteY"));
  }

  public int count() {
    return x.length;
  }

  public double distance(int a, int b) {
    double across = x[a] - x[b];
    double up = y[a] - y[b];
    return Math.sqrt(across * across + up * up);
  }

  /** Joins every pair of sites, with their distance as the weight. */
  public AreaGraph completeGraph() {
    int[] from = IntStream.range(0, count()).flatMap(b -> IntStream.range(0, b)).toArray();
    int[] to =
        IntStream.range(0, count()).flatMap(b -> IntStream.range(0, b).map(a -> b)).toArray();
    double[] distances = new double[from.length];
    Arrays.setAll(distances, edge -> distance(from[edge], to[edge]));
    return new AreaGraph(count(), from, to, distances);
  }

  /**
   * Puts the sites in a scattered order that depends on their positions alone, and returns each
   * one's nearest neighbours among those before it. Early sites then link distant parts of the map,
   * which a nearest-neighbour process needs (Guinness 2018).
   */
  public int[][] earlierNeighbours(int most) {
    Comparator<Integer> byPosition =
        Comparator.<Integer>comparingDouble(site -> x[site]).thenComparingDouble(site -> y[site]);
    List<Integer> order =
        new ArrayList<>(IntStream.range(0, count()).boxed().sorted(byPosition).toList());
    var fixed = new Rng(0, 0);
    for (int i = order.size() - 1; i > 0; i--) {
      Collections.swap(order, i, fixed.index(i + 1));
    }
    var placed = new TreeSet<>(byPosition);
    int[][] neighbours = new int[count()][];
    for (int site : order) {
      var nearest =
          new PriorityQueue<Integer>(Comparator.comparingDouble(other -> -distance(site, other)));
      scan(placed.tailSet(site, false).iterator(), site, most, nearest);
      scan(placed.headSet(site, false).descendingIterator(), site, most, nearest);
      neighbours[site] = nearest.stream().mapToInt(Integer::intValue).toArray();
      placed.add(site);
    }
    return neighbours;
  }

  /** Walks away from a site along the x axis, until nothing further on can be among the nearest. */
  private void scan(Iterator<Integer> others, int site, int most, PriorityQueue<Integer> nearest) {
    while (others.hasNext()) {
      int other = others.next();
      double reach =
          nearest.size() < most ? Double.POSITIVE_INFINITY : distance(site, nearest.element());
      if (Math.abs(x[other] - x[site]) > reach) {
        return;
      }
      if (distance(site, other) < reach) {
        nearest.add(other);
      }
      if (nearest.size() > most) {
        nearest.remove();
      }
    }
  }
}
