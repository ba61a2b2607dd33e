package spatlatent.model.partition.steps;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import spatlatent.field.PointField;
import spatlatent.math.Tabulated;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.threads.Work;

/**
 * A rough likelihood for a process that is seen with noise, which takes the coefficients of a
 * {@link HaarBasis} to be independent, as Whittle's takes the Fourier coefficients of a series.
 * Coefficients of like variance are pooled in bands, so it costs about a thousandth of a
 * factorisation. It only guides proposals, and uses only the rows that have every outcome.
 */
public final class WaveletLikelihood {
  /** The variances are smooth in the decay, so they are interpolated over this many intervals. */
  private static final int INTERVALS = 16;

  /** A band's log variances agree to within this, at the least decay and at the greatest. */
  private static final double BAND_WIDTH = 0.7;

  /** Variances are raised by this, since that of a contrast within one site is 0. */
  private static final double LEAST_VARIANCE = 1e-9;

  private final PointField field;
  private final int[] rows;
  private final HaarBasis basis;
  private final int[] bandOf;
  private final double[] counts;

  /** By decay and band, the log of the mean variance under a process of variance 1. */
  private final double[][] logVariances;

  public WaveletLikelihood(PartitionData data, PointField field) {
    this.field = field;
    rows =
        IntStream.range(0, data.rows())
            .filter(row -> data.observed(row).length == data.outcomes)
            .toArray();
    basis = new HaarBasis(data.locations, Arrays.stream(rows).map(i -> data.siteOf[i]).toArray());
    double[][] variances = new double[INTERVALS + 1][];
    Arrays.setAll(variances, this::variancesAt);
    Map<List<Long>, Integer> bands = new HashMap<>();
    bandOf = new int[basis.size()];
    for (int k = 0; k < bandOf.length; k++) {
      var key = List.of(level(variances[0][k]), level(variances[INTERVALS][k]));
      bandOf[k] = bands.computeIfAbsent(key, unseen -> bands.size());
    }
    counts = new double[bands.size()];
    Arrays.stream(bandOf).forEach(band -> counts[band]++);
    logVariances = new double[INTERVALS + 1][counts.length];
    for (int node = 0; node <= INTERVALS; node++) {
      double[] means = logVariances[node];
      for (int k = 0; k < bandOf.length; k++) {
        means[bandOf[k]] += variances[node][k] / counts[bandOf[k]];
      }
      Arrays.setAll(means, band -> Math.log(means[band]));
    }
  }

  private static long level(double variance) {
    return Math.round(Math.log(variance) / BAND_WIDTH);
  }

  /** The nodes divide the decay's prior into equal shares. */
  private double[] variancesAt(int node) {
    double decay = field.range().value(Math.log(node) - Math.log(INTERVALS - node));
    double[] variances = new double[basis.size()];
    Arrays.setAll(
        variances,
        k -> LEAST_VARIANCE + basis.variance(k, distance -> field.correlation(decay, distance)));
    return variances;
  }

  /** Returns each band's sum of squares, given each row's noisy value of the process. */
  double[] squares(double[] byRow) {
    double[] values = new double[rows.length];
    Arrays.setAll(values, i -> byRow[rows[i]]);
    double[] coefficients = basis.transform(values);
    double[] squares = new double[counts.length];
    for (int k = 0; k < coefficients.length; k++) {
      squares[bandOf[k]] += coefficients[k] * coefficients[k];
    }
    return squares;
  }

  /** Returns the log likelihood of the process's variance and decay, and the noise's variance. */
  double logLikelihood(double[] squares, double variance, double decayLogit, double nugget) {
    Work.add(25.0 * counts.length);
    double place = INTERVALS / (1 + Math.exp(-decayLogit));
    int node = Math.min(INTERVALS - 1, (int) place);
    double[] below = logVariances[node];
    double[] above = logVariances[node + 1];
    double sum = 0;
    for (int band = 0; band < counts.length; band++) {
      double logVariance = below[band] + (place - node) * (above[band] - below[band]);
      double total = nugget + variance * Tabulated.exp(logVariance);
      sum += counts[band] * Tabulated.log(total) + squares[band] / total;
    }
    return -0.5 * sum;
  }
}
