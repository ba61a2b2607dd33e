package spatlatent.model.survey.steps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.math.Rng;
import spatlatent.math.Tabulated;
import spatlatent.math.Vectors;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.LevelConditional;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitRule;
import spatlatent.threads.Workers;

/**
 * Updates the coefficients of a nominal item's level that few rows give, with those rows' labels
 * and traits summed out and all other rows' held. Given its label, such a row holds up its level in
 * its own component, and seldom finds it likely enough in another to move there.
 */
public final class RareLevelStep {
  /** A level with more rows seldom has two modes, or a posterior that hangs on a few labels. */
  private static final int MOST_ROWS = 250;

  /** With fewer rows than this each, the components take several cycles to pass a level about. */
  private static final int FEW_ROWS = 5;

  private static final int CYCLES_IF_FEW = 2;

  /** About the width of the prior, over which the coefficients of a level without rows range. */
  private static final double SLICE_WIDTH = 5;

  /** A ridge is longest in a sharp item, whose prior is wider. */
  private static final double RIDGE_WIDTH = 10;

  /** A row that gives a rare level. */
  private static final class Row {
    private final int pattern;

    /** By component and node, its posterior before its nominal answers. */
    private final double[][] weights;

    private int component;
    private int node;

    Row(int pattern, double[][] weights, int component, int node) {
      this.pattern = pattern;
      this.weights = weights;
      this.component = component;
      this.node = node;
    }
  }

  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPass pass;
  private final CoefficientSlices slices;
  private final List<Item> nominals;

  /** By nominal item. */
  private final int[][] rareLevels;

  private final boolean[] givesRareLevel;
  private final List<Row> rows = new ArrayList<>();

  /** By nominal item, component, level and node. */
  private final double[][][][] counts;

  public RareLevelStep(
      SurveyData data, SurveyState state, SurveyPass pass, RotationConstraint rotation) {
    this.data = data;
    this.state = state;
    this.pass = pass;
    slices = new CoefficientSlices(state, rotation);
    nominals = state.prior.nominalItems();
    rareLevels = nominals.stream().map(item -> rareLevels(data, item)).toArray(int[][]::new);
    counts = new double[nominals.size()][state.prior.components()][][];
    givesRareLevel = new boolean[data.patterns()];
    for (int j = 0; j < rareLevels.length; j++) {
      for (int pattern = 0; pattern < givesRareLevel.length; pattern++) {
        givesRareLevel[pattern] |=
            Arrays.binarySearch(rareLevels[j], data.level(pattern, nominals.get(j))) >= 0;
      }
    }
  }

  private static int[] rareLevels(SurveyData data, Item item) {
    double[] answers = data.answers(item);
    return IntStream.range(0, answers.length)
        .filter(level -> answers[level] <= MOST_ROWS)
        .toArray();
  }

  /** Tells whether this step moves all of a nominal item's coordinates alike. */
  boolean shifts(Item item) {
    return Arrays.binarySearch(rareLevels[nominals.indexOf(item)], 0) >= 0;
  }

  /** Tells whether this step moves a latent coordinate by itself. */
  boolean moves(int dim) {
    return IntStream.range(0, rareLevels.length)
        .anyMatch(
            j ->
                Arrays.stream(rareLevels[j])
                    .anyMatch(level -> level > 0 && nominals.get(j).firstDim() + level - 1 == dim));
  }

  public void update(Rng rng) {
    drawLabelsAndNodes(rng);
    for (int j = 0; j < rareLevels.length; j++) {
      for (int level : rareLevels[j]) {
        Workers.stopIfCancelled();
        new Level(j, level).update(rng);
      }
      for (int k = 0; rareLevels[j].length > 0 && k < counts[j].length; k++) {
        pass.tables().table(nominals.get(j), k).tabulate(pass.tables().rule(k), state.items, false);
      }
    }
  }

  private void drawLabelsAndNodes(Rng rng) {
    pass.prepare(false);
    pass.combinations().clearCounts();
    rows.clear();
    for (int pattern = 0; pattern < data.patterns(); pattern++) {
      pass.weigh(pattern);
      drawRows(pattern, rng);
    }
    pass.combinations().passCountsOn();
    for (int j = 0; j < counts.length; j++) {
      Item item = nominals.get(j);
      Arrays.setAll(counts[j], component -> pass.tables().countsIn(item, component));
    }
  }

  private void drawRows(int pattern, Rng rng) {
    pass.drawRows(
        rng,
        (component, node, copies) -> {
          for (int i = 0; givesRareLevel[pattern] && i < copies; i++) {
            rows.add(
                new Row(
                    pattern,
                    beforeNominals(pattern),
                    component,
                    node - pass.tables().start(component)));
          }
        });
  }

  private double[][] beforeNominals(int pattern) {
    double[][] weights = new double[state.prior.components()][];
    for (int k = 0; k < weights.length; k++) {
      weights[k] = Arrays.copyOf(pass.probabilities(k, 1), pass.tables().rule(k).count());
      for (double[] chances : chances(pattern, k, nominals)) {
        Vectors.divide(weights[k], chances, weights[k].length);
      }
    }
    return weights;
  }

  /** Returns, by node, the chance of each answer that a pattern gives to some items. */
  private List<double[]> chances(int pattern, int component, List<Item> items) {
    return items.stream()
        .filter(item -> data.level(pattern, item) != SurveyData.MISSING)
        .map(item -> pass.tables().table(item, component).probabilities(data.level(pattern, item)))
        .toList();
  }

  private void count(Row row, int change) {
    for (int j = 0; j < counts.length; j++) {
      int level = data.level(row.pattern, nominals.get(j));
      if (level != SurveyData.MISSING) {
        counts[j][row.component][level][row.node] += change;
      }
    }
  }

  /** One rare level, whose rows are out of the counts until it is updated. */
  private final class Level {
    private final Item item;
    private final int level;
    private final List<Row> own;

    /** By component, own row and node: its posterior before this answer. */
    private final double[][][] weights;

    /** By component and own row, those weights' sum with this answer. */
    private final double[][] shares;

    private final LevelConditional[] conditionals;

    Level(int nominal, int level) {
      item = nominals.get(nominal);
      this.level = level;
      own = rows.stream().filter(row -> data.level(row.pattern, item) == level).toList();
      own.forEach(row -> count(row, -1));
      List<Item> others = nominals.stream().filter(other -> !other.equals(item)).toList();
      weights = new double[state.prior.components()][own.size()][];
      shares = new double[weights.length][own.size()];
      conditionals = new LevelConditional[weights.length];
      for (int k = 0; k < weights.length; k++) {
        for (int i = 0; i < own.size(); i++) {
          double[] product = own.get(i).weights[k].clone();
          chances(own.get(i).pattern, k, others)
              .forEach(chances -> Vectors.multiply(product, chances, product, product.length));
          weights[k][i] = product;
        }
        conditionals[k] =
            LevelConditional.of(pass.tables(), state.items, item, k, level, counts[nominal][k]);
        takeUp(k);
      }
    }

    void update(Rng rng) {
      int cycles = own.size() < FEW_ROWS * weights.length ? CYCLES_IF_FEW : 1;
      for (int cycle = 0; cycle < cycles; cycle++) {
        for (int component = 0; component < weights.length; component++) {
          slice(component, rng);
        }
      }
      for (int i = 0; i < own.size(); i++) {
        place(i, rng);
      }
    }

    /** The first level has no coordinate, and is likely when all of them are low. */
    private void slice(int component, Rng rng) {
      TraitRule rule = pass.tables().rule(component);
      int row = rng.index(2 * own.size() + 1);
      double[] about = row < own.size() ? weights[component][row] : new double[rule.count()];
      var target =
          new CoefficientSlices.Target(
              component,
              item.firstDim() + Math.max(0, level - 1),
              level == 0 ? item.dims() : 1,
              () -> takeUp(component) + logLikelihoodOfOwn());
      var variances = state.prior.coefficients().draw(item, state.items, k -> true, rng);
      slices.update(target, CoefficientSlices.pivot(rule, about, rng), variances, SLICE_WIDTH, rng);
      if (level > 0) {
        var ridge =
            new LevelRidge(
                rule,
                state.items.of(component, item),
                level - 1,
                counts[nominals.indexOf(item)][component]);
        slices.follow(ridge, target, variances, RIDGE_WIDTH, rng);
      }
      takeUp(component);
    }

    /**
     * Sets a component's shares at its live coefficients, and returns the other rows' log
     * likelihood.
     */
    private double takeUp(int component) {
      double ofOthers = conditionals[component].evaluate();
      Arrays.fill(shares[component], Double.MIN_NORMAL);
      Vectors.addDots(
          conditionals[component].chances(),
          weights[component],
          own.size(),
          shares[component],
          pass.tables().rule(component).count());
      return ofOthers;
    }

    private double logLikelihoodOfOwn() {
      double sum = 0;
      for (int i = 0; i < own.size(); i++) {
        double total = 0;
        for (double[] byRow : shares) {
          total += byRow[i];
        }
        sum += Tabulated.log(total);
      }
      return sum;
    }

    private void place(int index, Rng rng) {
      Row row = own.get(index);
      row.component =
          rng.category(Arrays.stream(shares).mapToDouble(byRow -> byRow[index]).toArray());
      double[] byNode = weights[row.component][index];
      Vectors.multiply(byNode, conditionals[row.component].chances(), byNode, byNode.length);
      row.node = rng.category(byNode);
      count(row, 1);
    }
  }
}
