package spatlatent.model.partition.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import spatlatent.graph.SiteSearch;
import spatlatent.graph.Sites;
import spatlatent.math.NamedArrays;
import spatlatent.math.Runs;
import spatlatent.math.Table;
import spatlatent.observation.ErrorFamily;
import spatlatent.observation.Family;
import spatlatent.observation.Limits;
import spatlatent.observation.Measurement;

/**
 * The rows of a partition model, sorted by site. Safe to share, unless some outcomes are inexact:
 * each chain then has a copy, whose values are its true ones.
 */
public final class PartitionData {
  /** Spacing is measured to this nearest neighbour, so that close pairs of sites do not set it. */
  private static final int SPACING_NEIGHBOUR = 3;

  public final int outcomes;
  public final int terms;

  /** The first terms, whose coefficients differ by cluster. */
  public final int localTerms;

  /** The fitted sites, and after them any at which to predict. */
  public final Sites locations;

  /** Indexed by row and term. */
  public final double[][] regressors;

  /** The same, by term and row. */
  public final double[][] covariates;

  /** The outcomes less any offsets, by row and outcome, with 0 where one is missing. */
  public final double[][] values;

  public final Table offsets;
  public final List<Measurement> measurements;
  public final Limits limits;

  /** Normal if every outcome is exact. */
  public final ErrorFamily family;

  public final int[] siteOf;
  private final Runs rowsBySite;
  private final int[] patternOf;
  private final List<int[]> patterns;

  /**
   * Reads each row's "site", "outcomes", "regressors" and any "offsets", the "localTerms" and the
   * locations; and any {@link Measurement}s and {@link Limits}, with the mark "errorFree".
   */
  public PartitionData(NamedArrays arrays) {
    siteOf = arrays.integers("site");
    int rows = siteOf.length;
    Table measured = arrays.table("outcomes", rows);
    Table table = arrays.table("regressors", rows);
    outcomes = measured.columns();
    offsets = offsets(arrays, rows);
    measurements = Measurement.from(arrays, rows);
    limits = Limits.from(arrays, outcomes);
    boolean inexact = arrays.has("families") || arrays.has("lowerLimits");
    family =
        arrays.has("errorFree")
            ? ErrorFamily.NONE
            : inexact ? ErrorFamily.LATENT : ErrorFamily.NORMAL;
    terms = table.columns();
    localTerms = (int) arrays.scalar("localTerms");
    locations = Sites.from(arrays);
    rowsBySite = new Runs(rows, row -> siteOf[row] != siteOf[row - 1]);
    regressors = IntStream.range(0, rows).mapToObj(table::row).toArray(double[][]::new);
    covariates = new double[terms][];
    Arrays.setAll(
        covariates, term -> Arrays.stream(regressors).mapToDouble(x -> x[term]).toArray());
    values = new double[rows][outcomes];
    patternOf = new int[rows];
    patterns = new ArrayList<>();
    Map<String, Integer> known = new HashMap<>();
    for (int row = 0; row < rows; row++) {
      int[] observed = measured.observed(row);
      patternOf[row] = known.computeIfAbsent(Arrays.toString(observed), key -> known.size());
      if (patternOf[row] == patterns.size()) {
        patterns.add(observed);
      }
      for (int outcome : observed) {
        values[row][outcome] = measured.get(row, outcome) - offsets.get(row, outcome);
      }
    }
  }

  private PartitionData(PartitionData other) {
    outcomes = other.outcomes;
    terms = other.terms;
    localTerms = other.localTerms;
    locations = other.locations;
    regressors = other.regressors;
    covariates = other.covariates;
    values = Arrays.stream(other.values).map(double[]::clone).toArray(double[][]::new);
    offsets = other.offsets;
    measurements = other.measurements;
    limits = other.limits;
    family = other.family;
    siteOf = other.siteOf;
    rowsBySite = other.rowsBySite;
    patternOf = other.patternOf;
    patterns = other.patterns;
  }

  /** Returns data whose true values one chain may move. */
  public PartitionData forOneChain() {
    return family.isMeasured() ? new PartitionData(this) : this;
  }

  public List<Family> families() {
    return measurements.stream().map(Measurement::family).toList();
  }

  /** Tells whether an observed outcome's true value is unknown. */
  public boolean isLatent(int row, int outcome) {
    Measurement own = measurements.get(outcome);
    return own.isInexact(row) || limits.side(outcome, own.estimate(row)) != 0;
  }

  /** Reads the "offsets" of some rows by outcome, which are 0 if there are none. */
  public Table offsets(NamedArrays arrays, int rows) {
    return new Table(
        arrays.has("offsets") ? arrays.get("offsets") : new double[rows * outcomes], rows);
  }

  public int rows() {
    return siteOf.length;
  }

  public int sites() {
    return rowsBySite.count();
  }

  public Sites fittedSites() {
    return new Sites(Arrays.copyOf(locations.x(), sites()), Arrays.copyOf(locations.y(), sites()));
  }

  /** Returns the median distance from a site to its third nearest. */
  public double spacing() {
    Sites fitted = fittedSites();
    SiteSearch search = SiteSearch.among(fitted, sites());
    double[] distances = new double[sites()];
    for (int site = 0; site < distances.length; site++) {
      for (int other : search.nearest(site, SPACING_NEIGHBOUR)) {
        distances[site] = Math.max(distances[site], fitted.distance(site, other));
      }
    }
    Arrays.sort(distances);
    return distances[distances.length / 2];
  }

  public int firstRow(int site) {
    return rowsBySite.start(site);
  }

  public int endRow(int site) {
    return rowsBySite.end(site);
  }

  /** Returns the number of coefficients that one cluster has to itself. */
  public int effects() {
    return localTerms * outcomes;
  }

  /** Returns each distinct set of observed outcomes. */
  public List<int[]> patterns() {
    return patterns;
  }

  /** Tells whether every row has all its outcomes. */
  public boolean isComplete() {
    return patterns.size() == 1 && patterns.get(0).length == outcomes;
  }

  public int patternOf(int row) {
    return patternOf[row];
  }

  public int[] observed(int row) {
    return patterns.get(patternOf[row]);
  }
}
