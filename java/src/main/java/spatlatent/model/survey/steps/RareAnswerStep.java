package spatlatent.model.survey.steps;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import spatlatent.layout.Values;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.SurrogateTransition;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.RareAnswerCurvature;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyState;

/**
 * Updates the coefficients of binary answers that few members of a component give. Their posterior
 * is too skewed for a Hamiltonian step, and given the labels they hardly move, since each row that
 * gives such an answer holds it up in its own component.
 *
 * <p>Slices run on a {@link RareAnswers} surrogate for each item, with no label drawn, and one
 * exact pass corrects them all. So the step holds under any sampling weights.
 */
public final class RareAnswerStep implements Kernel {
  /** With more members than this who give it, an answer's posterior is nearly normal. */
  private static final double MOST_ROWS = 25;

  /** The surrogates' errors add up, so a step moves no more items than this. */
  private static final int MOST_ITEMS = 6;

  /** Slices are cheap beside the passes, so each component has this many on average. */
  private static final int CYCLES = 6;

  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPass pass;
  private final CoefficientSlices slices;
  private final int leading;
  private final List<Item> binaries;

  /**
   * By binary item and then component, the rows that are expected to give the item's second answer
   * if that is rare, minus those that give its first if that is, and otherwise NaN.
   */
  private double[] rareRows = new double[0];

  public RareAnswerStep(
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
  }

  @Override
  public Move step(Rng rng) {
    chooseIfForgotten();
    List<RareAnswers> chosen =
        Arrays.stream(rng.permutation(binaries.size()))
            .mapToObj(j -> surrogate(j, rng.index(2)))
            .flatMap(Optional::stream)
            .limit(MOST_ITEMS)
            .toList();
    return chosen.isEmpty() ? Move.NONE : update(chosen, rng);
  }

  /** Returns that of an item's preferred answer if it is rare anywhere, and else of its other. */
  private Optional<RareAnswers> surrogate(int binary, int preferred) {
    for (int level : new int[] {preferred, 1 - preferred}) {
      int[] components =
          IntStream.range(0, leading)
              .filter(k -> (2 * level - 1) * rareRows[binary * leading + k] > 0)
              .toArray();
      if (components.length > 0) {
        return Optional.of(new RareAnswers(data, state, binaries.get(binary), level, components));
      }
    }
    return Optional.empty();
  }

  public Move update(List<RareAnswers> chosen, Rng rng) {
    Values live =
        Values.of(chosen.stream().flatMap(RareAnswers::coefficients).toArray(double[][]::new));
    double[] start = live.get();
    chosen.forEach(RareAnswers::ruleOut);
    pass.countExpected(pattern -> chosen.forEach(own -> own.observe(pattern, pass)));
    chosen.forEach(own -> own.finish(pass.tables()));
    live.set(start);
    ToDoubleFunction<double[]> error =
        values -> {
          live.set(values);
          return pass.totalLogLikelihood()
              - chosen.stream().mapToDouble(RareAnswers::logLikelihood).sum();
        };
    BiFunction<double[], Rng, double[]> slide =
        (values, own) -> {
          chosen.forEach(item -> item.slide(slices, CYCLES, own));
          return live.get();
        };
    Move move =
        new SurrogateTransition<>(1, slide, error)
            .step(start, error.applyAsDouble(start), end -> {}, rng);
    if (!move.anyAccepted()) {
      live.set(start);
    }
    return move;
  }

  /**
   * Tells whether a latent coordinate is so rare that a Hamiltonian step should leave it to this.
   */
  boolean moves(int component, int dim) {
    chooseIfForgotten();
    return component < leading
        && IntStream.range(0, binaries.size())
            .anyMatch(
                j ->
                    binaries.get(j).firstDim() == dim
                        && Math.abs(rareRows[j * leading + component])
                            < RareAnswerCurvature.RARE_COUNT);
  }

  /** Discards the choice, after the state has jumped or its labels have changed. */
  @Override
  public void refresh() {
    rareRows = new double[0];
  }

  private void chooseIfForgotten() {
    if (rareRows.length > 0 || binaries.isEmpty()) {
      return;
    }
    pass.countExpected(pattern -> {});
    rareRows = new double[binaries.size() * leading];
    for (int at = 0; at < rareRows.length; at++) {
      double[] rows = pass.tables().rowsIn(binaries.get(at / leading), at % leading);
      double rarer = Math.min(rows[0], rows[1]) + Double.MIN_NORMAL;
      rareRows[at] = rarer < MOST_ROWS ? Math.copySign(rarer, rows[0] - rows[1]) : Double.NaN;
    }
  }

  @Override
  public void beginTuning() {
    refresh();
    chooseIfForgotten();
  }

  @Override
  public void saveTuning(NamedArrays out) {
    chooseIfForgotten();
    out.put("rareRows", rareRows.clone());
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    rareRows = in.get("rareRows").clone();
  }
}
