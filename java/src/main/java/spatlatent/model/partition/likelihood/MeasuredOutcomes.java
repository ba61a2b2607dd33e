package spatlatent.model.partition.likelihood;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import spatlatent.math.Covariance;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Move;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.observation.MeasuredRows;
import spatlatent.observation.Measurement;
import spatlatent.observation.RecordedNormal;

/** A partition's counts, binary and censored outcomes and known errors, given its clusters. */
public final class MeasuredOutcomes {
  private final PartitionState state;
  private final PartitionData data;
  private final MeasuredRows rows;

  public MeasuredOutcomes(PartitionState state) {
    this.state = state;
    data = state.data;
    rows = new MeasuredRows(data.measurements, data.limits, data.family);
  }

  /** Returns a row's law if its site were in a cluster. */
  public MeasuredRows.Entry entry(int row, int cluster) {
    double[] means = new double[data.outcomes];
    Arrays.setAll(means, j -> state.mean(row, state.effects.get(cluster), j));
    return new MeasuredRows.Entry(row, means, state.errors.get(cluster).covariance());
  }

  private List<MeasuredRows.Entry> ownEntries() {
    return IntStream.range(0, data.rows())
        .mapToObj(row -> entry(row, state.partition.label(data.siteOf[row])))
        .toList();
  }

  public double[] logDensities(List<MeasuredRows.Entry> entries) {
    return rows.logDensities(entries);
  }

  /** Returns each row's log density in its own cluster. */
  public double[] logDensities() {
    return rows.logDensities(ownEntries());
  }

  /** Moves the true values that the other steps take for outcomes. */
  public Move updateTrueValues(Rng rng) {
    List<MeasuredRows.Entry> entries = ownEntries();
    double[][] errors = new double[data.rows()][data.outcomes];
    Arrays.setAll(errors, row -> errorsOf(row, entries.get(row).means()));
    Move move = rows.updateErrors(entries, errors, rng);
    for (int row = 0; row < errors.length; row++) {
      for (int j : data.observed(row)) {
        if (data.isLatent(row, j)) {
          data.values[row][j] =
              entries.get(row).means()[j] + errors[row][j] - data.offsets.get(row, j);
        }
      }
    }
    return move;
  }

  private double[] errorsOf(int row, double[] means) {
    double[] errors = Vectors.difference(data.values[row], means);
    Arrays.setAll(errors, j -> errors[j] + data.offsets.get(row, j));
    return errors;
  }

  /** Returns the means of new rows like the fitted ones, by outcome and row; counts as counts. */
  public double[] expectations() {
    double[] means = rates(ownEntries());
    Arrays.setAll(
        means,
        i -> means[i] * data.measurements.get(i / data.rows()).countPerRate(i % data.rows()));
    return means;
  }

  private double[] rates(List<MeasuredRows.Entry> entries) {
    double[] means = new double[data.rows() * data.outcomes];
    var laws = new IdentityHashMap<Covariance, RecordedNormal>();
    for (MeasuredRows.Entry entry : entries) {
      RecordedNormal law = laws.computeIfAbsent(entry.errors(), this::recorded);
      for (int j = 0; j < data.outcomes; j++) {
        means[j * data.rows() + entry.row()] = law.mean(j, entry.means()[j]);
      }
    }
    return means;
  }

  private RecordedNormal recorded(Covariance errors) {
    return new RecordedNormal(
        data.families(),
        data.limits,
        IntStream.range(0, data.outcomes).toArray(),
        Optional.of(errors).filter(own -> data.family.hasErrors()));
  }

  /** Returns the rows' means, with each measured outcome's own true value as a rate. */
  public double[] ownMeans(Rng rng) {
    List<MeasuredRows.Entry> entries = ownEntries();
    double[] means = rates(entries);
    double[][] errors = rows.drawErrors(entries, rng);
    for (int j = 0; j < data.outcomes; j++) {
      Measurement own = data.measurements.get(j);
      for (int row = 0; !own.isPlain() && row < errors.length; row++) {
        means[j * data.rows() + row] =
            own.inverseLink(entries.get(row).means()[j] + errors[row][j]);
      }
    }
    return means;
  }
}
