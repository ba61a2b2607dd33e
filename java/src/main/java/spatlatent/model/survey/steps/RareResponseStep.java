package spatlatent.model.survey.steps;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyState;

/**
 * Updates the coefficients of rare responses on a {@link MarginalItemLikelihood}. A rare response
 * is a binary answer so rare in one component, and so common in others, that the labels alone
 * decide how many members give it. Given the labels it then hardly moves, and its posterior is too
 * skewed for a Hamiltonian step.
 */
public final class RareResponseStep implements Kernel {
  /**
   * Each one costs a pass over the patterns, so only those of least certain membership are updated.
   */
  private static final int MOST_RARE_RESPONSES = 2;

  /** Slice steps are cheap beside the pass that draws the traits, so several follow each pass. */
  private static final int CYCLES = 3;

  /** Twice the latent errors' standard deviation, as the data hardly bound such a coefficient. */
  private static final double SLICE_WIDTH = 2;

  /**
   * An answer is rare in a component if the component's members who give it have a mean membership
   * probability below this. It is somewhat under a half: they then more likely belong elsewhere.
   */
  private static final double LARGEST_CERTAINTY = 0.42;

  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPass pass;
  private final MarginalItemLikelihood likelihood;
  private final CoefficientSlices slices;
  private final WeightCorrection correction;
  private final int leading;
  private final List<Item> binaries;

  /** Each is a component times the number of binary items, plus an item's index among those. */
  private int[] rareResponses = new int[0];

  private boolean chosen;

  public RareResponseStep(
      SurveyData data,
      SurveyState state,
      SurveyPass pass,
      RotationConstraint rotation,
      int leading) {
    this.data = data;
    this.state = state;
    this.pass = pass;
    slices = new CoefficientSlices(state, rotation);
    this.leading = leading;
    binaries = state.prior.categoricalItems().stream().filter(item -> item.levels() == 2).toList();
    correction = new WeightCorrection(data, state, pass);
    likelihood = new MarginalItemLikelihood(data, state, pass);
  }

  @Override
  public Move step(Rng rng) {
    chooseIfForgotten();
    Move all = Move.NONE;
    for (int pair : rareResponses) {
      all = all.plus(update(pair / binaries.size(), binaries.get(pair % binaries.size()), rng));
    }
    return all;
  }

  public Move update(int component, Item item, Rng rng) {
    return correction.apply(() -> updateGivenCopies(component, item, rng), rng);
  }

  private void updateGivenCopies(int component, Item item, Rng rng) {
    likelihood.drawNodes(component, item, rng);
    for (int cycle = 0; cycle < CYCLES; cycle++) {
      var priorVariances = state.prior.coefficients().draw(item, state.items, k -> true, rng);
      slices.update(
          new CoefficientSlices.Target(
              component, item.firstDim(), 1, () -> likelihood.log(component, item)),
          new double[state.prior.factors()],
          priorVariances,
          SLICE_WIDTH,
          rng);
    }
  }

  /** Tells whether a component's latent coordinate is among those chosen. */
  boolean moves(int component, int dim) {
    chooseIfForgotten();
    return Arrays.stream(rareResponses)
        .anyMatch(
            own ->
                own / binaries.size() == component
                    && binaries.get(own % binaries.size()).firstDim() == dim);
  }

  /** Discards the choice, after the state has jumped or its labels have changed. */
  @Override
  public void refresh() {
    chosen = false;
  }

  private void chooseIfForgotten() {
    if (chosen || leading == 1) {
      return;
    }
    double[][] sums = new double[leading * binaries.size()][2];
    double[][] squares = new double[sums.length][2];
    pass.prepare(false);
    for (int pattern = 0; pattern < data.patterns(); pattern++) {
      pass.weigh(pattern);
      for (int pair = 0; pair < sums.length; pair++) {
        int level = data.level(pattern, binaries.get(pair % binaries.size()));
        double membership = pass.membership(pair / binaries.size());
        if (level != SurveyData.MISSING) {
          sums[pair][level] += data.size(pattern) * membership;
          squares[pair][level] += data.size(pattern) * membership * membership;
        }
      }
    }
    double[] certainties = new double[sums.length];
    Arrays.setAll(
        certainties,
        pair -> Math.min(squares[pair][0] / sums[pair][0], squares[pair][1] / sums[pair][1]));
    rareResponses =
        IntStream.range(0, sums.length)
            .filter(pair -> certainties[pair] < LARGEST_CERTAINTY)
            .boxed()
            .sorted(Comparator.comparingDouble(pair -> certainties[pair]))
            .limit(MOST_RARE_RESPONSES)
            .mapToInt(Integer::intValue)
            .toArray();
    chosen = true;
  }

  @Override
  public void beginTuning() {
    refresh();
    chooseIfForgotten();
  }

  @Override
  public void saveTuning(NamedArrays out) {
    chooseIfForgotten();
    out.put("rareResponses", Arrays.stream(rareResponses).asDoubleStream().toArray());
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    rareResponses = in.integers("rareResponses");
    chosen = true;
  }
}
