package spatlatent.alignment;

import java.util.Arrays;
import spatlatent.math.Vectors;

/**
 * A mixture's likelihood is the same under any order of its components, so chains may switch their
 * labels. This relabelling orders each draw's components so that its membership probabilities are
 * nearest, by Kullback-Leibler divergence, to their average. The draws stream past once per sweep,
 * so memory is rows x components.
 *
 * <p>Stephens (2000), "Dealing with label switching in mixture models", JRSS B 62, 795-809.
 */
public final class StephensRelabelling {
  /** Keeps the log of an average finite where a row never belongs to a component. */
  private static final double SMALLEST_PROBABILITY = 1e-12;

  /** Breaks ties, so that components that none of the rows belong to keep their labels. */
  private static final double GAIN_FOR_STAYING = 1e-6;

  private final int rows;
  private final double[][] logAverage;
  private final double[][] sum;
  private final int[][] orders;
  private int next;
  private boolean changed;

  public StephensRelabelling(int draws, int components, int rows) {
    this.rows = rows;
    logAverage = new double[components][rows];
    sum = new double[components][rows];
    orders = new int[draws][];
  }

  /** Takes the next draw's membership probabilities, by component and row. */
  public void observe(double[][] memberships) {
    if (orders[0] == null) {
      // Averaging draws that are not yet aligned could blur the components into one another.
      setAverage(memberships, 1);
    }
    double[][] gain = new double[sum.length][sum.length];
    for (int k = 0; k < sum.length; k++) {
      for (int l = 0; l < sum.length; l++) {
        gain[k][l] = Vectors.dot(logAverage[k], memberships[l], rows);
      }
      gain[k][k] += GAIN_FOR_STAYING;
    }
    int[] order = Assignment.best(gain);
    changed |= !Arrays.equals(order, orders[next]);
    orders[next++] = order;
    for (int k = 0; k < sum.length; k++) {
      Vectors.addScaled(1, memberships[order[k]], sum[k], rows);
    }
  }

  /** Ends a sweep over all the draws, and tells whether another is needed. */
  public boolean endSweep() {
    setAverage(sum, orders.length);
    Arrays.stream(sum).forEach(component -> Arrays.fill(component, 0));
    boolean again = changed;
    changed = false;
    next = 0;
    return again;
  }

  /** Returns, for each draw, which of its components takes each label. */
  public int[][] orders() {
    return orders;
  }

  private void setAverage(double[][] total, int count) {
    for (int k = 0; k < total.length; k++) {
      for (int row = 0; row < rows; row++) {
        logAverage[k][row] = Math.log(total[k][row] / count + SMALLEST_PROBABILITY);
      }
    }
  }
}
