package spatlatent.model.partition.labels;

import spatlatent.math.Vectors;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.likelihood.Evidence;
import spatlatent.model.partition.parameters.PartitionState;

/**
 * Each row's density given all other rows, under the draw that a state has read. Its site's label
 * and field and every cluster's coefficients are integrated out.
 */
public final class LeftOutRows {
  private final PartitionData data;
  private final PartitionState state;
  private final Evidence evidence;
  private final StoredDraw draw;

  public LeftOutRows(LabelPrior labels, PartitionState state, Evidence evidence) {
    this.state = state;
    this.evidence = evidence;
    data = state.data;
    draw = new StoredDraw(labels, state, evidence);
  }

  public double[] logDensities() {
    draw.refresh();
    evidence.refresh();
    draw.drawAuxiliary();
    double[] result = new double[data.rows()];
    for (int site = 0; site < data.sites(); site++) {
      int own = state.partition.label(site);
      draw.clustering.remove(site);
      evaluateRows(site, own, result);
      draw.clustering.add(site, own);
    }
    return result;
  }

  private void evaluateRows(int site, int own, double[] result) {
    int[] options = draw.options(own);
    double[] priors = new double[options.length];
    draw.logPriorWeights(site, own, options, priors);
    evidence.integrateLatent(site);
    evidence.omit(Evidence.NO_ROW);
    double all = logMarginal(site, options, priors);
    boolean oneRow = data.endRow(site) == data.firstRow(site) + 1;
    for (int row = data.firstRow(site); row < data.endRow(site); row++) {
      evidence.omit(row);
      result[row] = all - (oneRow ? Vectors.logSumExp(priors) : logMarginal(site, options, priors));
    }
    evidence.omit(Evidence.NO_ROW);
    evidence.keepLatent();
  }

  private double logMarginal(int site, int[] options, double[] priors) {
    double[] terms = priors.clone();
    for (int i = 0; i < terms.length; i++) {
      terms[i] += terms[i] == Double.NEGATIVE_INFINITY ? 0 : evidence.logGain(site, options[i]);
    }
    return Vectors.logSumExp(terms);
  }
}
