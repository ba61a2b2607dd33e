package spatlatent.model.mixture.steps;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.latent.Crossing;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.TermValues;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.data.CellMoments;
import spatlatent.model.mixture.parameters.Component;

/** Totals over the rows that carry one label: all that their component's Gibbs steps need. */
public final class MemberTotals {
  private final TermValues counts;
  private final List<TermValues> covariates;
  private final List<TermValues> residuals;
  private final DMatrixRMaj scatter;
  private final double[] work = new double[RegressorBlock.CAPACITY];
  private final Crossing crossing;
  private final double[] pairCounts;
  private double size;

  MemberTotals(Component component, Crossing crossing) {
    this.crossing = crossing;
    pairCounts = new double[crossing.pairs()];
    counts = new TermValues(component.means().terms().conjugate(), 0);
    residuals = Stream.generate(counts::zeros).limit(component.errors().dimension()).toList();
    covariates = Stream.generate(counts::zeros).limit(counts.coefficients().length).toList();
    scatter = new DMatrixRMaj(residuals.size(), residuals.size());
  }

  void clear() {
    size = 0;
    counts.clear();
    Arrays.fill(pairCounts, 0);
    covariates.forEach(TermValues::clear);
    residuals.forEach(TermValues::clear);
    scatter.zero();
  }

  void add(RegressorBlock regressors, CellMoments residualMoments) {
    int cells = regressors.size();
    size += Vectors.sum(residualMoments.counts(), 0, cells);
    counts.addTotals(regressors, residualMoments.counts(), 0);
    if (pairCounts.length > 0) {
      regressors.addByPair(residualMoments.counts(), pairCounts);
    }
    for (int term = 0; term < covariates.size(); term++) {
      Vectors.multiply(residualMoments.counts(), regressors.column(term), work, cells);
      covariates.get(term).addTotals(regressors, work, term + 1);
      for (int earlier = 0; earlier < term; earlier++) {
        covariates.get(earlier).coefficients()[term] = covariates.get(term).coefficients()[earlier];
      }
    }
    for (int j = 0; j < residuals.size(); j++) {
      residuals.get(j).addTotals(regressors, residualMoments.sums()[j]);
    }
    CommonOps_DDRM.addEquals(scatter, residualMoments.products());
  }

  double size() {
    return size;
  }

  TermValues counts() {
    return counts;
  }

  /** Adds a multiple of a field's values in the areas to the groups' residuals. */
  void addToGroups(int sign, double[][] byArea) {
    for (int j = 0; j < byArea.length; j++) {
      double[] sums = residuals.get(j).groups();
      for (int pair = 0; pair < pairCounts.length; pair++) {
        sums[crossing.groups()[pair]] +=
            sign * pairCounts[pair] * byArea[j][crossing.areas()[pair]];
      }
    }
  }

  /** Returns the totals of one covariate, times each covariate and by area. */
  TermValues covariate(int term) {
    return covariates.get(term);
  }

  /** Returns the live totals of one outcome's residuals, times each covariate and by area. */
  public TermValues residuals(int outcome) {
    return residuals.get(outcome);
  }

  /** Returns the residuals' outer products, as they were when the labels were drawn. */
  public DMatrixRMaj scatter() {
    return scatter;
  }
}
