package spatlatent.model.survey;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.math.LogProduct;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Tunable;

/**
 * Updates the coefficients of telltale answers with the labels summed out. Such a binary answer is
 * so rare in one component, and so common in others, that the labels alone decide how many members
 * give it. Given the labels it then hardly moves, and its posterior is too skewed for a Hamiltonian
 * step.
 *
 * <p>Each row draws traits for that component from its other answers. Its likelihood is then a
 * constant plus a multiple of one probability.
 */
final class TelltaleStep implements Tunable {
  private static final int MOST_TELLTALES = 2;
  private static final int CYCLES = 3;
  private static final double SLICE_WIDTH = 2;

  /**
   * The largest mean membership, among a component's rows with an answer, that makes it telltale.
   */
  private static final double LARGEST_CERTAINTY = 0.42;

  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPass pass;
  private final NodeSteps nodeSteps;
  private final int core;
  private final List<Item> binaries;

  // By row that answers the current item.
  private final double[] others;
  private final double[] own;
  private final int[] nodes;
  private final int[] levels;
  private int rows;

  /** Each is a component times the number of binary items, plus an item's place among those. */
  private int[] telltales = new int[0];

  private boolean chosen;

  TelltaleStep(SurveyData data, SurveyState state, SurveyPass pass, NodeSteps nodeSteps, int core) {
    this.data = data;
    this.state = state;
    this.pass = pass;
    this.nodeSteps = nodeSteps;
    this.core = core;
    binaries = state.prior.categoricalItems().stream().filter(item -> item.levels() == 2).toList();
    others = new double[data.rows()];
    own = new double[data.rows()];
    nodes = new int[data.rows()];
    levels = new int[data.rows()];
  }

  void update(Rng rng) {
    chooseIfForgotten();
    // With fewer than two factors this would be a large share of an iteration.
    if (state.prior.factors() < 2 && rng.uniform() > 1.0 / 3) {
      return;
    }
    for (int telltale : telltales) {
      update(telltale / binaries.size(), binaries.get(telltale % binaries.size()), rng);
    }
  }

  void update(int component, Item item, Rng rng) {
    drawNodes(component, item, rng);
    for (int cycle = 0; cycle < CYCLES; cycle++) {
      var law = state.prior.coefficients().draw(item, state.items, k -> true, rng);
      nodeSteps.updateCoordinate(
          component, item.firstDim(), law, () -> logLikelihood(component, item), SLICE_WIDTH, rng);
    }
  }

  private void drawNodes(int component, Item item, Rng rng) {
    pass.prepare(false);
    int count = pass.tables().rule(component).count();
    rows = 0;
    for (int unit = 0; unit < data.units(); unit++) {
      int level = data.level(unit, item);
      if (level == SurveyData.MISSING) {
        continue;
      }
      pass.weigh(unit);
      double[] weights = pass.probabilities(component, 1);
      Vectors.divide(weights, pass.tables().table(item, component).probabilities(level), count);
      double total = Vectors.sum(weights, 0, count);
      double rest = Double.MIN_NORMAL;
      for (int k = 0; k < state.sizes.length; k++) {
        rest += k == component ? 0 : pass.membership(k);
      }
      for (int row = 0; row < data.size(unit); row++, rows++) {
        others[rows] = rest / (rest + total);
        own[rows] = total / (rest + total);
        nodes[rows] = rng.category(weights, count, total);
        levels[rows] = level;
      }
    }
  }

  private double logLikelihood(int component, Item item) {
    ItemTable table = pass.tables().table(item, component);
    table.tabulate(pass.tables().rule(component), state.items, false);
    double[][] probabilities = {table.probabilities(0), table.probabilities(1)};
    var product = new LogProduct();
    for (int row = 0; row < rows; row++) {
      product.times(
          Math.max(others[row] + own[row] * probabilities[levels[row]][nodes[row]], 1e-100));
    }
    return product.log();
  }

  /** Tells whether a component's latent coordinate is among those last chosen. */
  boolean moves(int component, int dim) {
    return Arrays.stream(telltales)
        .anyMatch(
            own ->
                own / binaries.size() == component
                    && binaries.get(own % binaries.size()).firstDim() == dim);
  }

  /** Discards the choice, after the state has jumped or its labels have changed. */
  void forget() {
    chosen = false;
  }

  private void chooseIfForgotten() {
    if (chosen || core == 1) {
      return;
    }
    double[][] sums = new double[core * binaries.size()][2];
    double[][] squares = new double[sums.length][2];
    pass.prepare(false);
    for (int unit = 0; unit < data.units(); unit++) {
      pass.weigh(unit);
      for (int pair = 0; pair < sums.length; pair++) {
        int level = data.level(unit, binaries.get(pair % binaries.size()));
        double membership = pass.membership(pair / binaries.size());
        if (level != SurveyData.MISSING) {
          sums[pair][level] += data.size(unit) * membership;
          squares[pair][level] += data.size(unit) * membership * membership;
        }
      }
    }
    double[] certainties = new double[sums.length];
    Arrays.setAll(
        certainties,
        pair -> Math.min(squares[pair][0] / sums[pair][0], squares[pair][1] / sums[pair][1]));
    telltales =
        IntStream.range(0, sums.length)
            .filter(pair -> certainties[pair] < LARGEST_CERTAINTY)
            .boxed()
            .sorted(Comparator.comparingDouble(pair -> certainties[pair]))
            .limit(MOST_TELLTALES)
            .mapToInt(Integer::intValue)
            .toArray();
    chosen = true;
  }

  @Override
  public void beginTuning() {
    forget();
    chooseIfForgotten();
  }

  @Override
  public void saveTuning(NamedArrays out) {
    chooseIfForgotten();
    out.put("telltales", Arrays.stream(telltales).asDoubleStream().toArray());
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    telltales = in.integers("telltales");
    chosen = true;
  }
}
