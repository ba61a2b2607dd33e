package spatlatent.model.survey.steps;

import java.util.Arrays;
import java.util.stream.IntStream;
import spatlatent.math.LogProduct;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.ItemTable;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.threads.Work;

/**
 * The likelihood of one item's coefficients in one component, with the labels summed out.
 *
 * <p>Each row gets traits for that component, whose prior is their posterior given its other
 * answers. Its likelihood is then a constant plus a multiple of one probability.
 */
final class MarginalItemLikelihood {
  /** Keeps a row's likelihood within the range that {@link LogProduct} accepts. */
  private static final double LEAST_LIKELIHOOD = 1e-100;

  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPass pass;

  // By cell: the rows that answer the current item, and share a pattern and a node.
  private final double[] others;
  private final double[] own;
  private final int[] nodes;
  private final int[] levels;
  private final int[] sizes;
  private int cells;

  MarginalItemLikelihood(SurveyData data, SurveyState state, SurveyPass pass) {
    this.data = data;
    this.state = state;
    this.pass = pass;
    int rows = IntStream.range(0, data.patterns()).map(data::copies).sum();
    others = new double[rows];
    own = new double[rows];
    nodes = new int[rows];
    levels = new int[rows];
    sizes = new int[rows];
  }

  /** Draws the traits, after which only this item's coefficients in this component may change. */
  void drawNodes(int component, Item item, Rng rng) {
    pass.prepare(false);
    int count = pass.tables().rule(component).count();
    Work.add(data.patterns() * (60 + 3.0 * count));
    cells = 0;
    for (int pattern = 0; pattern < data.patterns(); pattern++) {
      int level = data.level(pattern, item);
      if (level == SurveyData.MISSING) {
        continue;
      }
      pass.weigh(pattern);
      double[] weights = pass.probabilities(component, 1);
      double[] chances = pass.tables().table(item, component).probabilities(level);
      Vectors.divide(weights, chances, count);
      double total = Vectors.sum(weights, 0, count);
      double rest = Double.MIN_NORMAL;
      for (int k = 0; k < state.sizes.length; k++) {
        rest += k == component ? 0 : pass.membership(k);
      }
      // The traits' conditional includes this answer, as far as the row may be a member.
      for (int node = 0; node < count; node++) {
        weights[node] *= rest + total * chances[node];
      }
      int first = cells;
      rng.multinomial(
          weights, 0, count, Vectors.sum(weights, 0, count), data.copies(pattern), this::addCell);
      Arrays.fill(others, first, cells, rest / (rest + total));
      Arrays.fill(own, first, cells, total / (rest + total));
      Arrays.fill(levels, first, cells, level);
    }
  }

  private void addCell(int node, int rows) {
    nodes[cells] = node;
    sizes[cells++] = rows;
  }

  double log(int component, Item item) {
    double[][] probabilities = tabulate(component, item);
    var product = new LogProduct();
    for (int cell = 0; cell < cells; cell++) {
      product.times(likelihood(cell, probabilities), sizes[cell]);
    }
    return product.log();
  }

  /** Returns the terms of {@link #log}, by node. */
  double[] logByNode(int component, Item item) {
    double[][] probabilities = tabulate(component, item);
    var products = new LogProduct[pass.tables().rule(component).count()];
    Arrays.setAll(products, node -> new LogProduct());
    for (int cell = 0; cell < cells; cell++) {
      products[nodes[cell]].times(likelihood(cell, probabilities), sizes[cell]);
    }
    return Arrays.stream(products).mapToDouble(LogProduct::log).toArray();
  }

  private double[][] tabulate(int component, Item item) {
    Work.add(4.0 * cells);
    ItemTable table = pass.tables().table(item, component);
    table.tabulate(pass.tables().rule(component), state.items, false);
    return table.probabilities;
  }

  private double likelihood(int cell, double[][] probabilities) {
    return Math.max(
        others[cell] + own[cell] * probabilities[levels[cell]][nodes[cell]], LEAST_LIKELIHOOD);
  }
}
