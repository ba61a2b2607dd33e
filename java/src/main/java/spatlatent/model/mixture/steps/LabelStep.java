package spatlatent.model.mixture.steps;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.TermValues;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.data.CellMoments;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.likelihood.RowPass;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.observation.ErrorFamily;
import spatlatent.threads.Work;

/**
 * The data augmentation of the mixture's Gibbs sampler: draws each row's label and missing or
 * censored outcomes, and keeps only their totals. See Diebolt and Robert (1994), "Estimation of
 * finite mixture distributions through Bayesian sampling", Journal of the Royal Statistical Society
 * B 56.
 */
public final class LabelStep {
  /** Marks a uniform whose row has its label. Any value whose floor is -1 would do. */
  private static final double SPENT = -0.5;

  private final MixtureData data;
  private final MixtureState state;
  private final RowPass pass;
  private final List<MemberTotals> members;
  private final List<TermValues> mixingTotals;
  private final double[] uniforms = new double[RegressorBlock.CAPACITY];

  LabelStep(MixtureData data, MixtureState state, RowPass pass, List<TermValues> mixingTotals) {
    this.data = data;
    this.state = state;
    this.pass = pass;
    this.mixingTotals = mixingTotals;
    members =
        state.components().stream()
            .map(own -> new MemberTotals(own, data.mixingRegressors().crossing()))
            .toList();
  }

  public MemberTotals members(int component) {
    return members.get(component);
  }

  /** Draws the labels from their full conditional. */
  public void draw(Rng rng) {
    impose(block -> drawLabels(block.rows(), rng), rng);
  }

  /** Takes labels from a rule that overwrites the pass's memberships with zeros and ones. */
  public void impose(Consumer<RowBlock> rule, Rng rng) {
    members.forEach(MemberTotals::clear);
    mixingTotals.forEach(TermValues::clear);
    Arrays.fill(state.firstOutcomeSums(), 0);
    pass.run(rule.andThen(block -> addTotals(block, rng)));
    Arrays.setAll(state.sizes(), k -> members.get(k).size());
  }

  private void drawLabels(int rows, Rng rng) {
    double[][] memberships = pass.memberships();
    if (memberships.length == 1) {
      return;
    }
    Work.add(2.0 * rows * memberships.length);
    for (int row = 0; row < rows; row++) {
      uniforms[row] = rng.uniform();
    }
    // The first component takes whatever the others leave, so rounding cannot lose a row.
    Arrays.fill(memberships[0], 0, rows, 1);
    for (int k = 1; k < memberships.length; k++) {
      select(memberships[k], uniforms, rows);
      Vectors.addScaled(-1, memberships[k], memberships[0], rows);
    }
  }

  /**
   * Subtracts each probability from its row's uniform, and replaces it with 1 if that made the
   * uniform negative, or else 0. Floors take the place of a branch, so that the loop vectorises.
   */
  private static void select(double[] probabilities, double[] uniforms, int rows) {
    for (int row = 0; row < rows; row++) {
      double remaining = uniforms[row] - probabilities[row];
      probabilities[row] = Math.floor(uniforms[row]) - Math.max(-1, Math.floor(remaining));
      uniforms[row] = Math.max(remaining, SPENT);
    }
  }

  private void addTotals(RowBlock block, Rng rng) {
    int cells = block.cells().count();
    // Only a sweep of normal components reads more of the totals than their sizes and rough means.
    boolean complete =
        data.isComplete(block) || state.component(0).shape().family() == ErrorFamily.NONE;
    double[][] values = complete ? block.outcomes() : Imputation.draw(block, state, pass, rng);
    CellMoments total =
        complete ? block.total() : CellMoments.total(values, block.cells(), block.weights());
    CellMoments[] moments = pass.residualMoments(block, values, total);
    for (int k = 0; k < moments.length; k++) {
      double[] counts = moments[k].counts();
      members.get(k).add(block.regressors(), moments[k]);
      state.firstOutcomeSums()[k] +=
          Vectors.sum(moments[k].sums()[0], 0, cells)
              + Vectors.dot(counts, pass.means(k)[0], cells)
              + data.centre(0) * Vectors.sum(counts, 0, cells);
      if (k > 0) {
        mixingTotals.get(k - 1).addTotals(block.mixingRegressors(), counts);
      }
    }
  }
}
