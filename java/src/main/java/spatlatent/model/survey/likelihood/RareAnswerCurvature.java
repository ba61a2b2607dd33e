package spatlatent.model.survey.likelihood;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Vectors;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyPrior;

/**
 * What to add to a mass matrix for coefficients whose posterior is flat on one side and steep on
 * the other. One learned on the flat side would make most trajectories diverge on the steep one.
 * Slice steps make these coefficients' long moves.
 */
public final class RareAnswerCurvature {
  /**
   * The curvature added along a common shift of a nominal item's coefficients, which only the first
   * level informs. It holds that shift's steps to about 0.35, a fraction of the latent errors'
   * standard deviation of 1.
   */
  private static final double SHIFT_CURVATURE = 8;

  /** The curvature added for the coefficients of a rare answer. It holds their steps to 0.2. */
  private static final double RARE_CURVATURE = 25;

  /**
   * The curvature added for each row, in any component, of a level that is left to slice steps.
   * Such a level may pass to another mode, and would then curve by about this much in other
   * directions.
   */
  private static final double CURVATURE_PER_ROW = 2;

  /**
   * A level counts as given this often everywhere, so that one without rows has all others as
   * rivals.
   */
  private static final double LEAST_SHARE = 1e-9;

  /** An answer is rare in a component if fewer of its members than this are expected to give it. */
  public static final double RARE_COUNT = 10;

  private final SurveyPrior prior;
  private final ItemCoordinates coordinates;
  private final DMatrixRMaj matrix;

  public RareAnswerCurvature(SurveyPrior prior, ItemCoordinates coordinates) {
    this.prior = prior;
    this.coordinates = coordinates;
    matrix = new DMatrixRMaj(coordinates.values().length, coordinates.values().length);
  }

  /** Takes the tables with their expected counts, if every rare answer is to be held. */
  public DMatrixRMaj of(ItemCoordinates.Selection leftToSlices, Optional<ItemTables> counted) {
    for (Item item : prior.categoricalItems()) {
      for (int component = 0; component < prior.components(); component++) {
        int owner = component;

        if (item.dims() > 1) {
          add(SHIFT_CURVATURE, owner, item, dim -> 1.0 / item.dims());
          counted.ifPresent(tables -> addRareLevels(owner, item, tables, leftToSlices));
        } else if (leftToSlices.has(owner, item.firstDim())
            || counted.filter(tables -> areNearlyAlike(tables.rowsIn(item, owner))).isPresent()) {
          add(RARE_CURVATURE, owner, item, dim -> 1);
        }
      }
    }
    return matrix;
  }

  private static boolean areNearlyAlike(double[] rows) {
    return Vectors.sum(rows, 0, rows.length) - Vectors.largest(rows, rows.length) < RARE_COUNT;
  }

  /** Holds each rare level to its rivals, with which it may move. */
  private void addRareLevels(
      int component, Item item, ItemTables counted, ItemCoordinates.Selection leftToSlices) {
    double[] rows = counted.rowsIn(item, component);
    double[][] counts = counted.countsIn(item, component);
    for (int level = 1; level < rows.length; level++) {
      int own = level - 1;
      double curvature = rows[level] < RARE_COUNT ? RARE_CURVATURE : 0;
      if (leftToSlices.has(component, item.firstDim() + own)) {
        double[] all = counted.counts(item, level);
        curvature += CURVATURE_PER_ROW * Vectors.sum(all, 0, counted.nodes());
      }
      if (curvature > 0) {
        double[] rivals = rivalShares(counts, level);
        add(curvature, component, item, dim -> (dim == own ? 1 : 0) - rivals[dim + 1]);
      }
    }
  }

  /**
   * Returns the levels' shares at the nodes where one of them is given. Holding it to levels that
   * are given elsewhere along the trait would hold those still too.
   */
  private static double[] rivalShares(double[][] counts, int level) {
    int nodes = counts[level].length;
    double[] all = new double[nodes];
    Arrays.fill(all, Double.MIN_NORMAL);
    Arrays.stream(counts).forEach(own -> Vectors.addScaled(1, own, all, nodes));
    double[] weights = counts[level].clone();
    Vectors.divide(weights, all, nodes);
    Vectors.shift(LEAST_SHARE, weights, nodes);
    double[] shares = new double[counts.length];
    Vectors.addDots(weights, counts, counts.length, shares, nodes);
    Vectors.scale(1 / Vectors.dot(weights, all, nodes), shares, shares, shares.length);
    return shares;
  }

  /** Adds curvature along a combination of an item's means, and of its loadings on each trait. */
  private void add(double curvature, int component, Item item, IntToDoubleFunction combination) {
    for (int column = 0; column <= prior.factors(); column++) {
      double[] direction = coordinates.direction(component, item, column, combination);
      int[] own = IntStream.range(0, direction.length).filter(i -> direction[i] != 0).toArray();
      for (int i : own) {
        for (int j : own) {
          matrix.add(i, j, curvature * direction[i] * direction[j]);
        }
      }
    }
  }
}
