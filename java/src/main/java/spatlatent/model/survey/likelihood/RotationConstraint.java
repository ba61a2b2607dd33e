package spatlatent.model.survey.likelihood;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import spatlatent.model.survey.parameters.SurveyState;

/**
 * Fixes the rotation of two factors. The likelihood is constant along a rotation, and no fixed mass
 * matrix suits such a circular ridge. In each component one coordinate, the pivot, has a second
 * loading of exactly 0. The posterior of anything that a rotation leaves unchanged is kept, because
 * the pivot's first loading gets the Jacobian of polar coordinates.
 */
public final class RotationConstraint {
  private static final int NONE = -1;

  /**
   * A pivot is replaced when its quality falls below this share of the best. The margin keeps
   * pivots of similar quality from taking turns, since each change alters the coordinates being
   * tuned.
   */
  private static final double TOLERATED_RATIO = 0.6;

  /**
   * An answer's information falls about as exp(-z^2 / 2) in its standardised mean z. Quality is on
   * the scale of the root of the information.
   */
  private static final double RARITY_EXPONENT = 0.25;

  /** Keeps a new pivot's first loading off 0, where its log Jacobian is infinite. */
  private static final double LEAST_RADIUS = 1e-3;

  private final SurveyState state;
  private final boolean active;
  private final int[] pivots;

  /** Takes whether to pin anything at all. */
  public RotationConstraint(SurveyState state, boolean wanted) {
    this.state = state;
    active = wanted && state.prior.factors() == 2;
    pivots = new int[state.prior.components()];
    Arrays.fill(pivots, active ? 0 : NONE);
  }

  public boolean isPinned(int component, int dim, int column) {
    return column == 2 && dim == pivots[component];
  }

  /** Tells whether a coefficient's density is multiplied by its absolute value. */
  public boolean isRadius(int component, int dim, int column) {
    return column == 1 && dim == pivots[component];
  }

  /**
   * Finds the pivots of a state that has just been set, and rotates any component that has none.
   */
  public void recover() {
    for (int component = 0; active && component < pivots.length; component++) {
      double[][] own = state.items.coefficients[component];
      int[] pinned = candidates().filter(dim -> own[dim][2] == 0 && own[dim][1] != 0).toArray();
      if (pinned.length == 1) {
        pivots[component] = pinned[0];
      } else {
        pivotOn(component, best(component));
      }
    }
  }

  /** Replaces the first components' poor pivots, and tells whether there were any. */
  public boolean improve(int components) {
    boolean changed = false;
    for (int component = 0; active && component < components; component++) {
      int best = best(component);
      if (quality(component, pivots[component]) < TOLERATED_RATIO * quality(component, best)) {
        pivotOn(component, best);
        changed = true;
      }
    }
    return changed;
  }

  private IntStream candidates() {
    return state.prior.categoricalItems().stream()
        .flatMapToInt(item -> IntStream.range(item.firstDim(), item.firstDim() + item.dims()));
  }

  private int best(int component) {
    return candidates()
        .boxed()
        .max(Comparator.comparingDouble(dim -> quality(component, dim)))
        .orElseThrow();
  }

  /** Guesses how well the data fix the direction of a coordinate's loadings. */
  private double quality(int component, int dim) {
    double[] own = state.items.coefficients[component][dim];
    double squares = own[1] * own[1] + own[2] * own[2];
    return Math.sqrt(squares / (1 + squares))
        * Math.exp(-RARITY_EXPONENT * own[0] * own[0] / (1 + squares));
  }

  private void pivotOn(int component, int pivot) {
    double[][] own = state.items.coefficients[component];
    double angle = Math.atan2(own[pivot][2], own[pivot][1]);
    for (double[] row : own) {
      turn(row, 1, row, 2, angle);
    }
    double[] ofFirst = state.traits.coefficients(component, 0);
    for (int term = 0; term < ofFirst.length; term++) {
      turn(ofFirst, term, state.traits.coefficients(component, 1), term, angle);
    }
    own[pivot][1] = Math.max(own[pivot][1], LEAST_RADIUS);
    own[pivot][2] = 0;
    pivots[component] = pivot;
  }

  private static void turn(double[] one, int at, double[] other, int otherAt, double angle) {
    double first = one[at];
    one[at] = Math.cos(angle) * first + Math.sin(angle) * other[otherAt];
    other[otherAt] = Math.cos(angle) * other[otherAt] - Math.sin(angle) * first;
  }
}
