package spatlatent.graph;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;

/** Distinct points in the plane. */
public record Sites(double[] x, double[] y) {
  /**
   * Limits the scales of {@link #multiscaleNeighbours}, so that the work per site does not grow
   * with the map.
   */
  private static final int MOST_SCALES = 4;

  /** In a band with fewer sites than this per neighbour sought, the nearest would not be local. */
  private static final int LEAST_SITES_PER_NEIGHBOUR = 4;

  /** Reads the arrays "siteX" and "siteY". */
  public static Sites from(NamedArrays arrays) {
    return new Sites(arrays.get("siteX"), arrays.get("siteY"));
  }

  public int count() {
    return x.length;
  }

  public double distance(int a, int b) {
    double dx = x[a] - x[b];
    double dy = y[a] - y[b];
    return Math.sqrt(dx * dx + dy * dy);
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
   * Puts the sites in a pseudo-random order that depends on their positions alone, and returns each
   * one's nearest neighbours among those before it. Early sites then link distant parts of the map,
   * which makes a nearest-neighbour process more accurate: see Guinness (2018), "Permutation and
   * grouping methods for sharpening Gaussian process approximations", Technometrics 60.
   */
  public int[][] earlierNeighbours(int most) {
    var search = new SiteSearch(this);
    int[][] neighbours = new int[count()][];
    for (int site : search.scattered()) {
      neighbours[site] = search.nearest(site, most);
      search.include(site);
    }
    return neighbours;
  }

  /**
   * Returns other sites around each site at several scales. At each scale the sites are cut into
   * four times as many bands of like level as at the last, and a site gets the nearest few in its
   * own band. Sites of equal level are dealt to the bands at random.
   */
  public int[][] multiscaleNeighbours(int perScale, double[] levels) {
    int[] order =
        Arrays.stream(new SiteSearch(this).scattered())
            .boxed()
            .sorted(Comparator.comparingDouble(site -> levels[site]))
            .mapToInt(site -> site)
            .toArray();
    int[][] around = new int[count()][0];
    for (int scale = 0; scale < MOST_SCALES; scale++) {
      int bands = 1 << (2 * scale);
      if (scale > 0 && count() / bands < LEAST_SITES_PER_NEIGHBOUR * perScale) {
        break;
      }
      for (int band = 0; band < bands; band++) {
        int from = (int) ((long) band * count() / bands);
        int to = (int) ((band + 1L) * count() / bands);
        addNearest(Arrays.copyOfRange(order, from, to), perScale, around);
      }
    }
    return around;
  }

  private void addNearest(int[] band, int most, int[][] around) {
    var own =
        new Sites(
            Arrays.stream(band).mapToDouble(site -> x[site]).toArray(),
            Arrays.stream(band).mapToDouble(site -> y[site]).toArray());
    SiteSearch search = SiteSearch.among(own, band.length);
    for (int i = 0; i < band.length; i++) {
      IntStream nearest = Arrays.stream(search.nearest(i, most)).map(other -> band[other]);
      around[band[i]] =
          IntStream.concat(Arrays.stream(around[band[i]]), nearest).distinct().toArray();
    }
  }

  /** Mixes a site's coordinates into a seed. */
  public long seedAt(int site, long seed) {
    long withX = new Rng(seed ^ Double.doubleToLongBits(x[site]), 0).index(1 << 30);
    return withX ^ Double.doubleToLongBits(y[site]);
  }
}
