package spatlatent.model.partition.labels;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import spatlatent.math.Runs;
import spatlatent.math.Vectors;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.likelihood.MeasuredOutcomes;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.observation.MeasuredRows;
import spatlatent.partitions.ClusterScore;
import spatlatent.threads.Workers;

/**
 * Each row's density where some outcomes are inexact, given the clusters' coefficients and any
 * field. Its errors are integrated out, and so is the label of a site that has no other row.
 */
public final class LeftOutMeasuredRows {
  /** Clusters whose prior weight is this far below the total, in logs, are left out. */
  private static final double NEGLIGIBLE = 9;

  private final PartitionState state;
  private final PartitionData data;
  private final MeasuredOutcomes outcomes;
  private final StoredDraw draw;

  public LeftOutMeasuredRows(LabelPrior labels, PartitionState state) {
    this.state = state;
    data = state.data;
    outcomes = new MeasuredOutcomes(state);
    draw = new StoredDraw(labels, state, ClusterScore.flat(state.partition));
  }

  public double[] logDensities() {
    draw.refresh();
    draw.drawAuxiliary();
    List<MeasuredRows.Entry> entries = new ArrayList<>();
    DoubleStream.Builder logPriors = DoubleStream.builder();
    for (int site = 0; site < data.sites(); site++) {
      Workers.stopIfCancelled();
      // A field in each cluster has no value at the sites of others.
      if (data.endRow(site) == data.firstRow(site) + 1 && state.processes.isShared()) {
        listOptions(site, entries, logPriors);
        continue;
      }
      for (int row = data.firstRow(site); row < data.endRow(site); row++) {
        entries.add(outcomes.entry(row, state.partition.label(site)));
        logPriors.add(0);
      }
    }
    double[] terms = outcomes.logDensities(entries);
    Vectors.addScaled(1, logPriors.build().toArray(), terms, terms.length);
    var rows = new Runs(terms.length, i -> entries.get(i).row() != entries.get(i - 1).row());
    return IntStream.range(0, rows.count())
        .mapToDouble(
            row -> Vectors.logSumExp(Arrays.copyOfRange(terms, rows.start(row), rows.end(row))))
        .toArray();
  }

  private void listOptions(int site, List<MeasuredRows.Entry> entries, DoubleConsumer logPriors) {
    int own = state.partition.label(site);
    draw.clustering.remove(site);
    int[] options = draw.options(own);
    double[] weights = new double[options.length];
    draw.logPriorWeights(site, own, options, weights);
    double total = Vectors.logSumExp(weights);
    for (int i = 0; i < options.length; i++) {
      if (options[i] == own || weights[i] > total - NEGLIGIBLE) {
        if (options[i] != own && state.partition.size(options[i]) == 0) {
          state.drawEffects(options[i], draw.rng());
        }
        entries.add(outcomes.entry(data.firstRow(site), options[i]));
        logPriors.accept(weights[i] - total);
      }
    }
    draw.clustering.add(site, own);
  }
}
