package spatlatent.optimise;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import spatlatent.math.DifferentiableDensity;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

/**
 * Maximises a log density by limited-memory BFGS with a backtracking line search, to find the modes
 * that chains start from. Commons Math has only conjugate gradients, whose exact line searches take
 * many evaluations a step. See Nocedal (1980), "Updating quasi-Newton matrices with limited
 * storage", Mathematics of Computation 35.
 */
public final class Lbfgs {
  /**
   * The past steps that estimate the curvature. Many are kept, as they cost little beside a
   * gradient.
   */
  private static final int MEMORY = 20;

  /** The search ends when even a millionth of a step gains too little. */
  private static final int MOST_HALVINGS = 20;

  /**
   * No coordinate moves further in one step, since a poor early direction could overflow a density.
   */
  private static final double LONGEST_STEP = 1;

  /**
   * The share of the gain predicted by the gradient that a step must achieve: Armijo's condition,
   * with its customary constant.
   */
  private static final double SUFFICIENT_GAIN = 1e-4;

  /** Convergence is judged over several steps, because a single one may gain little by chance. */
  private static final int STEPS_PER_CHECK = 5;

  /** A step, the decrease in the gradient along it, and their inner product. */
  private record Pair(double[] step, double[] gradientDecrease, double curvature) {}

  private final DifferentiableDensity target;
  private final List<Pair> history = new ArrayList<>();
  private final double[] point;
  private double[] gradient;
  private double value;

  private Lbfgs(DifferentiableDensity target, double[] point) {
    this.target = target;
    this.point = point;
    gradient = new double[point.length];
    value = target.evaluate(point, gradient, true);
  }

  /**
   * Moves the point towards a maximum until several steps together gain less than the tolerance,
   * and returns the log density there.
   */
  public static double maximise(
      DifferentiableDensity target, double[] point, int mostSteps, double tolerance) {
    var optimiser = new Lbfgs(target, point);
    double earlier = optimiser.value;
    for (int step = 1; step <= mostSteps && optimiser.step(); step++) {
      if (step % STEPS_PER_CHECK == 0) {
        if (optimiser.value - earlier < tolerance) {
          break;
        }
        earlier = optimiser.value;
      }
    }
    return optimiser.value;
  }

  private boolean step() {
    int size = point.length;
    double[] step = direction();
    double longest = Arrays.stream(step).map(Math::abs).max().orElse(0);
    Vectors.scale(Math.min(1, LONGEST_STEP / longest), step, step, size);
    for (int halving = 0;
        halving < MOST_HALVINGS;
        halving++, Vectors.scale(0.5, step, step, size)) {
      Workers.stopIfCancelled();
      double[] next = point.clone();
      Vectors.addScaled(1, step, next, size);
      double[] nextGradient = new double[size];
      double nextValue = target.evaluate(next, nextGradient, true);
      if (nextValue > value + SUFFICIENT_GAIN * Vectors.dot(step, gradient, size)) {
        Vectors.addScaled(-1, nextGradient, gradient, size);
        remember(new Pair(step, gradient, Vectors.dot(step, gradient, size)));
        System.arraycopy(next, 0, point, 0, size);
        gradient = nextGradient;
        value = nextValue;
        return true;
      }
    }
    return false;
  }

  private void remember(Pair pair) {
    if (pair.curvature() > 0) {
      history.add(0, pair);
    }
    if (history.size() > MEMORY) {
      history.remove(MEMORY);
    }
  }

  /** Returns the gradient times the estimated inverse curvature, by the two-loop recursion. */
  private double[] direction() {
    int size = point.length;
    double[] direction = gradient.clone();
    double[] multiples = new double[history.size()];
    for (int i = 0; i < multiples.length; i++) {
      multiples[i] =
          Vectors.dot(history.get(i).step(), direction, size) / history.get(i).curvature();
      Vectors.addScaled(-multiples[i], history.get(i).gradientDecrease(), direction, size);
    }
    if (!history.isEmpty()) {
      Pair last = history.get(0);
      Vectors.scale(
          last.curvature() / Vectors.dot(last.gradientDecrease(), last.gradientDecrease(), size),
          direction,
          direction,
          size);
    }
    for (int i = multiples.length - 1; i >= 0; i--) {
      double correction =
          Vectors.dot(history.get(i).gradientDecrease(), direction, size)
              / history.get(i).curvature();
      Vectors.addScaled(multiples[i] - correction, history.get(i).step(), direction, size);
    }
    return direction;
  }
}
