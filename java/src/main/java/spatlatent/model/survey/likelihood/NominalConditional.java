package spatlatent.model.survey.likelihood;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.math.NormalTable;
import spatlatent.math.Tabulated;
import spatlatent.math.Vectors;
import spatlatent.model.survey.quadrature.TraitRule;
import spatlatent.threads.Work;

/**
 * The log likelihood of a nominal item's counts in one component, as a function of one coordinate's
 * coefficients. The other coordinates' part of each integral is computed once, and only for the
 * nodes and levels that have rows.
 */
final class NominalConditional implements LevelConditional {
  /**
   * The integrands at one node, without the coordinate that moves.
   *
   * @param othersBelow by point, the weight times the chance that all the others lie below it
   * @param rivals for each other coordinate whose level has rows, its integrand by point
   * @param rivalRows the rows of those levels
   */
  private record Node(
      int index, NominalRule rule, double[] othersBelow, double[][] rivals, double[] rivalRows) {}

  private final TraitRule traits;
  private final double[] coefficients;
  private final double[] ownRows;
  private final double[] firstLevelRows;
  private final List<Node> nodes = new ArrayList<>();
  private final boolean everyNode;
  private final double[] chances;
  private final double[] means;
  private final double[] below = new double[NominalRule.MOST_POINTS];

  /**
   * Takes the live coefficients of the item's coordinates, its counts by level and node, and
   * whether {@link #chances} are wanted at the nodes without rows too.
   */
  NominalConditional(
      TraitRule traits, double[][] coefficients, int dim, double[][] counts, boolean everyNode) {
    this.everyNode = everyNode;
    chances = new double[traits.count()];
    this.traits = traits;
    this.coefficients = coefficients[dim];
    ownRows = counts[dim + 1];
    firstLevelRows = counts[0];
    means = new double[traits.count()];
    int[] others = IntStream.range(0, coefficients.length).filter(d -> d != dim).toArray();
    double[][] otherMeans = new double[others.length][means.length];
    for (int j = 0; j < others.length; j++) {
      traits.predict(coefficients[others[j]], otherMeans[j]);
    }
    var resolution = NominalRule.Resolution.of(coefficients.length, traits.tolerance());
    var integrands = new NominalIntegrands(others.length);
    double[] mean = new double[others.length];
    double[] rows = new double[others.length];
    for (int node = 0; node < means.length; node++) {
      for (int j = 0; j < others.length; j++) {
        mean[j] = otherMeans[j][node];
        rows[j] = counts[others[j] + 1][node];
      }
      if (everyNode
          || Vectors.sum(rows, 0, rows.length) + ownRows[node] + firstLevelRows[node] > 0) {
        nodes.add(keep(node, integrands.evaluate(resolution, mean), integrands, rows));
      }
    }
  }

  private static Node keep(int index, NominalRule rule, NominalIntegrands others, double[] rows) {
    double[][] rivals = new double[rows.length][];
    double[] rivalRows = new double[rows.length];
    int count = 0;
    for (int j = 0; j < rows.length; j++) {
      if (rows[j] > 0) {
        rivals[count] = new double[rule.count()];
        Vectors.multiply(others.hazards[j], others.allBelow, rivals[count], rule.count());
        rivalRows[count++] = rows[j];
      }
    }
    return new Node(
        index,
        rule,
        Arrays.copyOf(others.allBelow, rule.count()),
        Arrays.copyOf(rivals, count),
        rivalRows);
  }

  @Override
  public double[] chances() {
    return chances;
  }

  @Override
  public double evaluate() {
    Work.add(150.0 * nodes.size());
    traits.predict(coefficients, means);
    double sum = 0;
    for (Node node : nodes) {
      double mean = means[node.index];
      int points = node.rule.count();
      for (int i = 0; node.rivals.length > 0 && i < points; i++) {
        below[i] = NormalTable.cdf(node.rule.point(i) - mean);
      }
      for (int j = 0; j < node.rivals.length; j++) {
        sum += logLikelihood(node.rivalRows[j], Vectors.dot(node.rivals[j], below, points));
      }
      if (firstLevelRows[node.index] > 0) {
        sum += logLikelihood(firstLevelRows[node.index], NormalTable.cdf(-mean));
      }
      if (everyNode || ownRows[node.index] > 0) {
        chances[node.index] = Math.max(ownProbability(node, mean), ItemTable.LEAST_PROBABILITY);
        sum += logLikelihood(ownRows[node.index], chances[node.index]);
      }
    }
    return sum;
  }

  private static double ownProbability(Node node, double mean) {
    // Beyond the rule's end, the others are all but sure to lie below.
    double sum = NormalTable.cdf(mean - node.rule.lower() - node.rule.range());
    for (int i = 0; i < node.othersBelow.length; i++) {
      sum += node.othersBelow[i] * NormalTable.density(node.rule.point(i) - mean);
    }
    return sum;
  }

  private static double logLikelihood(double rows, double probability) {
    return rows * Tabulated.log(Math.max(probability, ItemTable.LEAST_PROBABILITY));
  }
}
