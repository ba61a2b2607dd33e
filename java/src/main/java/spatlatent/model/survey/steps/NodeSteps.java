package spatlatent.model.survey.steps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.SliceSampler;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.ItemRegressions;
import spatlatent.model.survey.likelihood.ItemTable;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.CoefficientPrior;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.threads.Workers;

/**
 * Draws each row's label and its node of the traits, after which the items are independent and each
 * needs only its counts. This moves the parameters of rare answers, whose posteriors are too skewed
 * for a Hamiltonian step.
 */
public final class NodeSteps {
  /**
   * A nominal level with this many rows has a nearly normal posterior, and its table is slow to
   * fill, so it is left to the Hamiltonian step.
   */
  private static final double COMMON_COUNT = 40;

  /**
   * Over the root of the rarer answer's count, several posterior standard deviations of a
   * coefficient. It is generous because the slice does not step out.
   */
  private static final double SLICE_WIDTH = 8;

  /** Added to that count, so that the width stays finite for an answer that no row gives. */
  private static final double PRIOR_COUNT = 2;

  /**
   * The coefficients of an answer that no member gives range over their prior, beyond a wall that
   * ties the mean to the loadings. That takes several slice steps to cross.
   */
  private static final int UNSEEN_ANSWER_CYCLES = 12;

  /** A nominal level's steps cost more, and there are more of them. */
  private static final int UNSEEN_LEVEL_CYCLES = 3;

  /** Under sampling weights, only answers with fewer rows than this get these steps. */
  private static final double RARE_COUNT = 10;

  /** Each coordinate that moves lowers the chance that a {@link WeightCorrection} accepts. */
  private static final int MOST_CORRECTED = 12;

  /** One whose answer has rows lowers it most, as their weights were rounded. */
  private static final int MOST_CORRECTED_WITH_ROWS = 2;

  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPass pass;
  private final RotationConstraint rotation;
  private final WeightSteps weights;
  private final ItemRegressions numerics;
  private final int[] recordedPatterns;
  private final int leading;
  private final boolean movesAllItems;

  /**
   * Takes the number of leading components, which the tuned steps move, and whether these steps
   * must move every item because the tuned ones move none.
   */
  public NodeSteps(
      SurveyData data,
      SurveyState state,
      SurveyPass pass,
      RotationConstraint rotation,
      int leading,
      boolean movesAllItems) {
    this.leading = leading;
    this.data = data;
    this.state = state;
    this.pass = pass;
    this.rotation = rotation;
    this.movesAllItems = movesAllItems;
    weights = new WeightSteps(data, state, leading);
    numerics = new ItemRegressions(state, state.prior.numericItems());
    int[] patternOf = data.patternOfRows();
    recordedPatterns =
        Arrays.stream(data.evenlySpacedRows(state.prior.recordedRows()))
            .map(row -> patternOf[row])
            .toArray();
  }

  public WeightSteps weights() {
    return weights;
  }

  void update(Rng rng) {
    drawLabelsAndNodes(rng);
    updateCoefficients(rng);
    updateThresholds(rng);
    updateNumerics(rng);
    weights.update(rng);
  }

  public void drawLabelsAndNodes(Rng rng) {
    pass.prepare(false);
    pass.combinations().clearCounts();
    weights.clearCounts();
    numerics.clear();
    for (int pattern = 0, recorded = 0; pattern < data.patterns(); pattern++) {
      pass.weigh(pattern);
      drawRows(pattern, rng);
      for (;
          recorded < recordedPatterns.length && recordedPatterns[recorded] == pattern;
          recorded++) {
        for (int component = 0; component < state.memberships.length; component++) {
          state.memberships[component][recorded] = pass.membership(component);
        }
      }
    }
    pass.combinations().passCountsOn();
  }

  private void drawRows(int pattern, Rng rng) {
    pass.drawComponents(
        rng,
        (component, members) -> {
          weights.counts()[component][pattern] = members;
          pass.drawNodes(
              component,
              members,
              rng,
              (node, rows) -> {
                pass.combinations().count(pattern, node, rows);
                pass.addNumerics(component, node, rows, numerics);
              });
        });
  }

  public void updateCoefficients(Rng rng) {
    boolean[] empty = new boolean[state.prior.components()];
    for (int component = 0; component < empty.length; component++) {
      empty[component] = weights.isEmpty(component);
    }
    for (Item item : state.prior.categoricalItems()) {
      Workers.stopIfCancelled();
      updateCoefficients(item, empty, rng);
    }
  }

  private void updateCoefficients(Item item, boolean[] empty, Rng rng) {
    // Whether an item is sharp is drawn with the empty components integrated out, and those are
    // drawn anew at the end. Conditioning on them would keep the item as it is.
    Supplier<CoefficientPrior.Variances> priorVariances =
        () -> state.prior.coefficients().draw(item, state.items, k -> !empty[k], rng);
    for (int component = 0; component < empty.length; component++) {
      if (!empty[component]) {
        updateCoefficients(component, item, priorVariances, rng);
      }
    }
    CoefficientPrior.Variances last = priorVariances.get();
    for (int component = 0; component < empty.length; component++) {
      if (empty[component]) {
        drawPrior(component, item, last, rng);
      }
    }
  }

  private void drawPrior(
      int component, Item item, CoefficientPrior.Variances priorVariances, Rng rng) {
    for (int dim = item.firstDim(); dim < item.firstDim() + item.dims(); dim++) {
      double[] own = state.items.coefficients[component][dim];
      for (int column = 0; column < own.length; column++) {
        own[column] =
            state.prior.coefficients().centre(dim, column)
                + Math.sqrt(priorVariances.at(dim, column)) * rng.normal();
      }
      if (rotation.isPinned(component, dim, 2)) {
        own[1] = Math.hypot(own[1], own[2]);
        own[2] = 0;
      }
    }
  }

  private void updateCoefficients(
      int component, Item item, Supplier<CoefficientPrior.Variances> priorVariances, Rng rng) {
    boolean movesAll = movesAllItems || component >= leading || item.kind() != Item.Kind.NOMINAL;
    for (Coordinate coordinate : coordinates(component, item)) {
      if (movesAll || coordinate.rarerCount < COMMON_COUNT) {
        update(coordinate, priorVariances, rng);
      }
    }
  }

  /**
   * Moves a few of the rare answers' coefficients. The order is random, so the step is reversible.
   */
  public void updateRareCoefficients(Rng rng) {
    List<Coordinate> rare = new ArrayList<>();
    for (Item item : state.prior.categoricalItems()) {
      for (int component = 0; component < state.prior.components(); component++) {
        coordinates(component, item).stream()
            .filter(own -> own.rarerCount < RARE_COUNT)
            .forEach(rare::add);
      }
    }
    List<Coordinate> chosen = new ArrayList<>();
    int seen = 0;
    for (int index : rng.permutation(rare.size())) {
      Coordinate next = rare.get(index);
      if (chosen.size() < MOST_CORRECTED
          && (next.rarerCount == 0 || seen++ < MOST_CORRECTED_WITH_ROWS)) {
        chosen.add(next);
      }
    }
    for (int index : rng.permutation(chosen.size())) {
      Coordinate next = chosen.get(index);
      update(
          next, () -> state.prior.coefficients().draw(next.item, state.items, k -> true, rng), rng);
    }
  }

  /**
   * One of an item's latent coordinates in one component.
   *
   * @param counts the item's, by level and node
   * @param rarerCount the rows that give the coordinate's answer, or the others if they are fewer
   */
  private record Coordinate(
      int component, Item item, int dim, double[][] counts, double rarerCount) {}

  private List<Coordinate> coordinates(int component, Item item) {
    double[][] counts = pass.tables().countsIn(item, component);
    double[] rows =
        Arrays.stream(counts).mapToDouble(own -> Vectors.sum(own, 0, own.length)).toArray();
    List<Coordinate> coordinates = new ArrayList<>();
    for (int dim = 0; dim < item.dims(); dim++) {
      double own =
          item.kind() == Item.Kind.NOMINAL ? rows[dim + 1] : Vectors.largest(rows, rows.length);
      double rarerCount = Math.min(own, Vectors.sum(rows, 0, rows.length) - own);
      coordinates.add(new Coordinate(component, item, dim, counts, rarerCount));
    }
    return coordinates;
  }

  private void update(
      Coordinate own, Supplier<CoefficientPrior.Variances> priorVariances, Rng rng) {
    DoubleSupplier logLikelihood =
        pass.tables()
            .table(own.item, own.component)
            .conditional(pass.tables().rule(own.component), state.items, own.dim, own.counts);
    double width = SLICE_WIDTH / Math.sqrt(own.rarerCount + PRIOR_COUNT);
    int unseenCycles =
        own.item.kind() == Item.Kind.NOMINAL ? UNSEEN_LEVEL_CYCLES : UNSEEN_ANSWER_CYCLES;
    int cycles = own.rarerCount > 0 || state.prior.factors() == 0 ? 1 : unseenCycles;
    for (int cycle = 0; cycle < cycles; cycle++) {
      updateCoordinate(
          own.component,
          own.item.firstDim() + own.dim,
          priorVariances.get(),
          logLikelihood,
          width,
          rng);
    }
  }

  /** Slice-samples the free coefficients of one latent coordinate in one component. */
  void updateCoordinate(
      int component,
      int dim,
      CoefficientPrior.Variances priorVariances,
      DoubleSupplier logLikelihood,
      double width,
      Rng rng) {
    double[] own = state.items.coefficients[component][dim];
    // A random order makes the step reversible.
    for (int column : rng.permutation(own.length)) {
      if (rotation.isPinned(component, dim, column)) {
        continue;
      }
      DoubleUnaryOperator logDensity =
          value -> {
            own[column] = value;
            double deviation = value - state.prior.coefficients().centre(dim, column);
            return logLikelihood.getAsDouble()
                - 0.5 * deviation * deviation / priorVariances.at(dim, column)
                + (rotation.isRadius(component, dim, column) ? Math.log(Math.abs(value)) : 0);
          };
      own[column] = SliceSampler.stepWithin(logDensity, own[column], width, rng);
    }
  }

  public void updateNumerics(Rng rng) {
    numerics.draw(rng);
  }

  public void updateThresholds(Rng rng) {
    for (Item item : state.prior.categoricalItems()) {
      if (item.thresholds() > 1) {
        double[][][] counts = new double[state.prior.components()][][];
        Arrays.setAll(counts, component -> pass.tables().countsIn(item, component));
        DoubleSupplier logLikelihood =
            () ->
                IntStream.range(0, counts.length)
                    .mapToDouble(k -> logLikelihood(k, item, counts[k]))
                    .sum();
        for (int cut = 1; cut < item.thresholds(); cut++) {
          ThresholdStep.update(state, item, cut, data.rows(), logLikelihood, rng);
        }
      }
    }
  }

  private double logLikelihood(int component, Item item, double[][] counts) {
    ItemTable table = pass.tables().table(item, component);
    table.tabulate(pass.tables().rule(component), state.items, false);
    return table.logLikelihood(counts);
  }
}
