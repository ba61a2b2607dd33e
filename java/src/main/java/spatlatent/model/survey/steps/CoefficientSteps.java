package spatlatent.model.survey.steps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.survey.likelihood.ItemTable;
import spatlatent.model.survey.likelihood.RareAnswerCurvature;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.CoefficientPrior;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitRule;

/**
 * Slice steps for the categorical items' means and loadings, given the counts of the {@link
 * NodeSteps}.
 */
final class CoefficientSteps {
  /**
   * A level with this many rows has a nearly normal posterior. Where slice steps are costly, as for
   * a nominal item, it is left to the Hamiltonian step.
   */
  static final double COMMON_COUNT = 40;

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

  /** Each coordinate that moves lowers the chance that a {@link WeightCorrection} accepts. */
  private static final int MOST_CORRECTED = 12;

  /** One whose answer has rows lowers it most, as their weights were rounded. */
  private static final int MOST_CORRECTED_WITH_ROWS = 2;

  private final SurveyState state;
  private final CoefficientSlices slices;
  private final SurveyPass pass;
  private final RotationConstraint rotation;
  private final int leading;

  CoefficientSteps(SurveyState state, SurveyPass pass, RotationConstraint rotation, int leading) {
    this.state = state;
    slices = new CoefficientSlices(state, rotation);
    this.pass = pass;
    this.rotation = rotation;
    this.leading = leading;
  }

  /** Updates one item, given which components have no rows. */
  void updateItem(Item item, boolean[] empty, Rng rng) {
    // Whether an item is sharp is drawn with the empty components integrated out, and those are
    // drawn anew at the end. Conditioning on them would keep the item as it is.
    Supplier<CoefficientPrior.Variances> priorVariances =
        () -> state.prior.coefficients().draw(item, state.items, k -> !empty[k], rng);
    for (int component = 0; component < empty.length; component++) {
      if (!empty[component]) {
        updateInComponent(component, item, priorVariances, rng);
      }
    }
    drawPrior(item, k -> empty[k], rng);
  }

  /** Draws an item in some components, given whatever the others say of its sharpness. */
  void drawPrior(Item item, IntPredicate components, Rng rng) {
    var variances = state.prior.coefficients().draw(item, state.items, components.negate(), rng);
    IntStream.range(0, state.prior.components())
        .filter(components)
        .forEach(k -> drawPrior(k, item, variances, rng));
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

  private void updateInComponent(
      int component, Item item, Supplier<CoefficientPrior.Variances> priorVariances, Rng rng) {
    boolean movesAll = component >= leading || item.kind() != Item.Kind.NOMINAL;
    for (Coordinate coordinate : coordinates(component, item)) {
      if (movesAll || coordinate.rarerCount() < COMMON_COUNT) {
        update(coordinate, priorVariances, rng);
      }
    }
    if (item.dims() > 1) {
      updateCommonShift(component, item, priorVariances, rng);
    }
  }

  /**
   * Moves all of a nominal item's coordinates alike, if its first level is rare. That level alone
   * informs their mean, while the others hold each coordinate close to the rest.
   */
  private void updateCommonShift(
      int component, Item item, Supplier<CoefficientPrior.Variances> priorVariances, Rng rng) {
    double[][] counts = pass.tables().countsIn(item, component);
    double rows = Vectors.sum(counts[0], 0, counts[0].length);
    if (rows >= COMMON_COUNT) {
      return;
    }
    ItemTable table = pass.tables().table(item, component);
    TraitRule rule = pass.tables().rule(component);
    DoubleSupplier logLikelihood = () -> table.logLikelihood(rule, state.items, counts);
    slices.update(
        new CoefficientSlices.Target(component, item.firstDim(), item.dims(), logLikelihood),
        CoefficientSlices.pivot(rule, counts[0], rng),
        priorVariances.get(),
        SLICE_WIDTH / Math.sqrt(rows + PRIOR_COUNT),
        rng);
  }

  /**
   * Moves a few rare answers of the first components, which is all that sampling weights allow. The
   * order is random, so the step is reversible.
   */
  void updateRare(int components, Rng rng) {
    List<Coordinate> rare = new ArrayList<>();
    for (Item item : state.prior.categoricalItems()) {
      for (int component = 0; component < components; component++) {
        coordinates(component, item).stream()
            .filter(own -> item.levels() > 2 && own.rarerCount() < RareAnswerCurvature.RARE_COUNT)
            .forEach(rare::add);
      }
    }
    List<Coordinate> chosen = new ArrayList<>();
    int seen = 0;
    for (int index : rng.permutation(rare.size())) {
      Coordinate next = rare.get(index);
      if (chosen.size() < MOST_CORRECTED
          && (next.rarerCount() == 0 || seen++ < MOST_CORRECTED_WITH_ROWS)) {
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
   * @param rarer by node, the rows that give the coordinate's answer, or the others if they are
   *     fewer
   */
  private record Coordinate(int component, Item item, int dim, double[][] counts, double[] rarer) {
    double rarerCount() {
      return Vectors.sum(rarer, 0, rarer.length);
    }
  }

  private List<Coordinate> coordinates(int component, Item item) {
    double[][] counts = pass.tables().countsIn(item, component);
    double[] rows = pass.tables().rowsIn(item, component);
    double[] all = new double[counts[0].length];
    Arrays.stream(counts).forEach(own -> Vectors.addScaled(1, own, all, all.length));
    List<Coordinate> coordinates = new ArrayList<>();
    for (int dim = 0; dim < item.dims(); dim++) {
      int level = item.kind() == Item.Kind.NOMINAL ? dim + 1 : Vectors.order(rows)[rows.length - 1];
      double[] rarer = counts[level];
      if (2 * rows[level] > Vectors.sum(rows, 0, rows.length)) {
        rarer = Vectors.difference(all, rarer);
      }
      coordinates.add(new Coordinate(component, item, dim, counts, rarer));
    }
    return coordinates;
  }

  private void update(
      Coordinate own, Supplier<CoefficientPrior.Variances> priorVariances, Rng rng) {
    DoubleSupplier logLikelihood =
        pass.tables()
            .table(own.item, own.component)
            .conditional(pass.tables().rule(own.component), state.items, own.dim, own.counts);
    double width = SLICE_WIDTH / Math.sqrt(own.rarerCount() + PRIOR_COUNT);
    int unseenCycles =
        own.item.kind() == Item.Kind.NOMINAL ? UNSEEN_LEVEL_CYCLES : UNSEEN_ANSWER_CYCLES;
    int cycles = own.rarerCount() > 0 || state.prior.factors() == 0 ? 1 : unseenCycles;
    var target =
        new CoefficientSlices.Target(
            own.component, own.item.firstDim() + own.dim, 1, logLikelihood);
    for (int cycle = 0; cycle < cycles; cycle++) {
      double[] pivot = CoefficientSlices.pivot(pass.tables().rule(own.component), own.rarer, rng);
      slices.update(target, pivot, priorVariances.get(), width, rng);
    }
  }
}
