package spatlatent.model.survey.likelihood;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import spatlatent.math.Tabulated;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.CurvatureProfile;

/**
 * Finds where along a single trait the items with large loadings change their answers. Only there
 * do they need close nodes, which an even lattice would have to give to the whole line.
 */
final class SharpItems {
  /**
   * A squared loading counts everywhere up to this size, and beyond it only where its answer
   * changes.
   */
  private static final double ORDINARY_SQUARE = 1.5 * 1.5;

  /** Few rows lie further out along the trait than this. */
  private static final int USUAL_TRAIT = 3;

  /**
   * How far a peak reaches from a change of answer, in the latent errors' standard deviations. Rows
   * with the unlikely answer are seldom further off.
   */
  private static final double REACH = 5;

  private SharpItems() {}

  /** Returns a bound on the curvature along the trait, with the sharp items' part as peaks. */
  static CurvatureProfile curvature(SurveyState state, int component) {
    double[][] coefficients = state.items.coefficients[component];
    double level = 1;
    List<CurvatureProfile.Peak> peaks = new ArrayList<>();
    for (Item item : state.prior.items()) {
      double excess = 0;
      double sum = 0;
      for (int dim = item.firstDim(); dim < item.firstDim() + item.dims(); dim++) {
        double square = coefficients[dim][1] * coefficients[dim][1];
        double ordinary = item.isNumeric() ? square : Math.min(square, ORDINARY_SQUARE);
        sum += ordinary;
        // Sharp items can contradict each other, and an unlikely answer has the full curvature.
        excess += square - ordinary;
      }
      level +=
          state.items.information(item)
              * (item.dims() > 1 ? Math.min(sum, ofRivals(item, coefficients)) : sum);
      if (excess > 0 && item.kind() == Item.Kind.NOMINAL) {
        addNominal(item, coefficients, excess, peaks);
      } else if (excess > 0) {
        peaks.add(
            ordinal(coefficients[item.firstDim()], state.items.thresholds[item.index()], excess));
      }
    }
    return new CurvatureProfile(level, peaks);
  }

  /**
   * A nominal item's level adds curvature only if it is the answer or a rival to it. Most of many
   * levels lie too far below the highest for that, so each counts by about its chance of passing
   * it.
   */
  private static double ofRivals(Item item, double[][] coefficients) {
    double[][] lines =
        Arrays.copyOfRange(coefficients, item.firstDim(), item.firstDim() + item.dims());
    double most = 0;
    for (int trait = -USUAL_TRAIT; trait <= USUAL_TRAIT; trait++) {
      double highest = 0;
      for (double[] line : lines) {
        highest = Math.max(highest, line[0] + trait * line[1]);
      }
      double sum = 0;
      for (double[] line : lines) {
        double gap = highest - line[0] - trait * line[1];
        sum += Tabulated.exp(-0.25 * gap * gap) * Math.min(line[1] * line[1], ORDINARY_SQUARE);
      }
      most = Math.max(most, sum);
    }
    return most + ORDINARY_SQUARE;
  }

  /** One peak spans all the thresholds, of which the first is 0. */
  private static CurvatureProfile.Peak ordinal(double[] line, double[] thresholds, double height) {
    double span = thresholds[thresholds.length - 1];
    return new CurvatureProfile.Peak(
        (span / 2 - line[0]) / line[1], (REACH + span) / Math.abs(line[1]), height);
  }

  /**
   * Each level's latent mean is a line, and the first level's is 0. Going up the trait, there is a
   * peak wherever a steeper line overtakes the highest. The peaks share the height by how much the
   * slope grows at each.
   */
  private static void addNominal(
      Item item, double[][] coefficients, double height, List<CurvatureProfile.Peak> peaks) {
    List<double[]> lines = new ArrayList<>(List.of(new double[2]));
    lines.addAll(List.of(coefficients).subList(item.firstDim(), item.firstDim() + item.dims()));
    double[] highest = lines.get(0);
    double steepest = 0;
    for (double[] line : lines) {
      boolean above = line[1] < highest[1] || (line[1] == highest[1] && line[0] > highest[0]);
      highest = above ? line : highest;
      steepest = Math.max(steepest, line[1]);
    }
    double range = steepest - highest[1];
    while (highest[1] < steepest) {
      double[] next = firstToOvertake(highest, lines);
      double growth = next[1] - highest[1];
      peaks.add(
          new CurvatureProfile.Peak(
              crossing(highest, next), Math.sqrt(2) * REACH / growth, height * growth / range));
      highest = next;
    }
  }

  /** At least one of the lines must be steeper than the highest. */
  private static double[] firstToOvertake(double[] highest, List<double[]> lines) {
    double[] first = highest;
    for (double[] line : lines) {
      if (line[1] > highest[1]
          && (first[1] == highest[1] || crossing(highest, line) < crossing(highest, first))) {
        first = line;
      }
    }
    return first;
  }

  private static double crossing(double[] one, double[] other) {
    return (one[0] - other[0]) / (other[1] - one[1]);
  }
}
