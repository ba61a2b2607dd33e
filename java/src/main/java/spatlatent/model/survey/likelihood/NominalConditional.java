package spatlatent.model.survey.likelihood;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import spatlatent.math.NormalTable;
import spatlatent.math.TraitQuadrature;
import spatlatent.math.Vectors;

/**
 * The log likelihood of a nominal item's counts in one component, as a function of one coordinate's
 * coefficients. The other coordinates' part of each integral is computed once, and only for the
 * nodes and levels that have rows.
 */
final class NominalConditional implements DoubleSupplier {
  /**
   * The integrands at one node, without the coordinate that moves.
   *
   * @param othersBelow by point, the weight times the chance that all the others lie below it
   * @param rivals for each other coordinate whose level has rows, its integrand by point
   * @param rivalRows the rows of those levels
   */
  private record Node(
      int index, NominalRule rule, double[] othersBelow, double[][] rivals, double[] rivalRows) {}

  private final TraitQuadrature traits;
  private final double[] coefficients;
  private final double[] ownRows;
  private final double[] firstLevelRows;
  private final List<Node> nodes = new ArrayList<>();
  private final double[] means;
  private final double[] below = new double[NominalRule.MOST_POINTS];

  /** Takes the live coefficients of the item's coordinates, and its counts by level and node. */
  NominalConditional(TraitQuadrature traits, double[][] coefficients, int dim, double[][] counts) {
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
    for (int node = 0; node < means.length; node++) {
      double[] mean = new double[others.length];
      double[] rows = new double[others.length];
      for (int j = 0; j < others.length; j++) {
        mean[j] = otherMeans[j][node];
        rows[j] = counts[others[j] + 1][node];
      }
      if (Vectors.sum(rows, 0, rows.length) + ownRows[node] + firstLevelRows[node] > 0) {
        nodes.add(prepare(node, resolution, mean, rows));
      }
    }
  }

  private static Node prepare(
      int index, NominalRule.Resolution resolution, double[] means, double[] rows) {
    NominalRule rule = resolution.around(Vectors.largest(means, means.length));
    double[] othersBelow = new double[rule.count()];
    Arrays.setAll(othersBelow, rule::weight);
    List<double[]> rivals = new ArrayList<>();
    for (int j = 0; j < means.length; j++) {
      double[] hazards = new double[rows[j] > 0 ? rule.count() : 0];
      for (int i = 0; i < othersBelow.length; i++) {
        double cdf = NormalTable.cdf(rule.point(i) - means[j]);
        othersBelow[i] *= cdf;
        if (rows[j] > 0) {
          hazards[i] = NormalTable.density(rule.point(i) - means[j]) / cdf;
        }
      }
      if (rows[j] > 0) {
        rivals.add(hazards);
      }
    }
    rivals.forEach(hazards -> Vectors.multiply(hazards, othersBelow, hazards, hazards.length));
    return new Node(
        index,
        rule,
        othersBelow,
        rivals.toArray(double[][]::new),
        Arrays.stream(rows).filter(count -> count > 0).toArray());
  }

  /** Returns it at the live coefficients, up to a constant. */
  @Override
  public double getAsDouble() {
    traits.predict(coefficients, means);
    double sum = 0;
    for (Node node : nodes) {
      double mean = means[node.index];
      int points = node.rule.count();
      for (int i = 0; i < points; i++) {
        below[i] = NormalTable.cdf(node.rule.point(i) - mean);
      }
      for (int j = 0; j < node.rivals.length; j++) {
        sum += logLikelihood(node.rivalRows[j], Vectors.dot(node.rivals[j], below, points));
      }
      if (firstLevelRows[node.index] > 0) {
        sum += logLikelihood(firstLevelRows[node.index], NormalTable.cdf(-mean));
      }
      if (ownRows[node.index] > 0) {
        sum += logLikelihood(ownRows[node.index], ownProbability(node, mean));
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
    return rows * Math.log(Math.max(probability, ItemTable.LEAST_PROBABILITY));
  }
}
