package spatlatent.observation;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.GaussHermite;
import spatlatent.math.Rng;
import spatlatent.math.StandardNormal;
import spatlatent.math.Tabulated;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * The density of rows that have counts or known errors, with their normal errors integrated out by
 * adaptive Gauss-Hermite quadrature (Liu and Pierce 1994, Biometrika 81, 624-629). At each node the
 * true values are exact outcomes of another density, whose scores are averaged.
 *
 * <p>A row's pattern lists its measured outcomes as exact, and their residuals are those of the
 * {@link Measurement#estimate}s.
 */
public final class MeasuredDensity implements ErrorDensity {
  private static final int CAPACITY = RegressorBlock.CAPACITY;

  /** Nodes on each axis, by the number of axes. There are then at most 729 in all. */
  private static final int[] MOST_NODES = {1, 11, 7, 5, 5, 3, 3};

  /** Under these deviations, three and five nodes give a log density to about 1e-4. */
  private static final double THREE_NODE_DEVIATION = 0.035;

  private static final double FIVE_NODE_DEVIATION = 0.35;

  /** Each removes most of the error that is left of the normal approximation. */
  private static final int CORRECTIONS = 5;

  /** Those of the corrections' t proposals, whose tails reach beyond any posterior's here. */
  private static final int DEGREES_OF_FREEDOM = 4;

  private final ErrorDensity exact;
  private final MeasuredErrors errors;
  private final double[][] standard;
  private final double[][] locationScores;
  private final double[][][] scaleScores;
  private final double[] centreLogs = new double[CAPACITY];
  private final double[] weights = new double[CAPACITY];
  private final double[] totals = new double[CAPACITY];
  private final double[] work = new double[CAPACITY];
  private int[] rows = new int[0];

  /** Takes whether the rows have censored outcomes that are not counts. */
  public MeasuredDensity(List<Measurement> measurements, boolean censored) {
    int outcomes = measurements.size();
    exact = ErrorDensity.of(ErrorFamily.NORMAL, censored, outcomes);
    errors = new MeasuredErrors(measurements);
    standard = new double[outcomes][CAPACITY];
    locationScores = new double[outcomes][CAPACITY];
    scaleScores = new double[outcomes][][];
    Arrays.setAll(scaleScores, j -> new double[j + 1][CAPACITY]);
  }

  @Override
  public void moveTo(int[] ownRows) {
    rows = ownRows;
  }

  @Override
  public void evaluate(Rows block, double[] logs) {
    errors.fit(rows, block);
    Arrays.fill(totals, 0, rows.length, 0);
    forEachScore(own -> Arrays.fill(own, 0, rows.length, 0));
    GaussHermite.Rule rule = GaussHermite.ofSize(nodesOnEachAxis());
    int nodes = (int) Math.pow(rule.size(), errors.dimension());
    // The middle node comes first, and the others are weighed against it.
    for (int node = 0; node < nodes; node++) {
      double logWeight = setNode(rule, (node + nodes / 2) % nodes);
      Arrays.fill(weights, 0, rows.length, logWeight);
      addLogDensities(block, weights);
      if (node == 0) {
        System.arraycopy(weights, 0, centreLogs, 0, rows.length);
      }
      for (int i = 0; i < rows.length; i++) {
        weights[i] = Tabulated.exp(weights[i] - centreLogs[i]);
      }
      addScores();
    }
    forEachScore(own -> Vectors.divide(own, totals, rows.length));
    for (int i = 0; i < rows.length; i++) {
      logs[i] += centreLogs[i] + Tabulated.log(totals[i]);
    }
  }

  private int nodesOnEachAxis() {
    int most = MOST_NODES[errors.dimension()];
    if (exact instanceof CensoredDensity || errors.widest() > FIVE_NODE_DEVIATION) {
      return most;
    }
    return Math.min(most, errors.widest() > THREE_NODE_DEVIATION ? 5 : 3);
  }

  /** Sets the standard values, and returns the node's log weight over its normal density. */
  private double setNode(GaussHermite.Rule rule, int node) {
    double logWeight = 0;
    for (int a = 0, rest = node; a < errors.dimension(); a++, rest /= rule.size()) {
      double value = rule.nodes()[rest % rule.size()];
      Arrays.fill(standard[a], 0, rows.length, value);
      logWeight += Math.log(rule.weights()[rest % rule.size()]);
      logWeight += 0.5 * (value * value + StandardNormal.LOG_TWO_PI);
    }
    return logWeight;
  }

  private void addLogDensities(Rows block, double[] logs) {
    errors.place(standard, logs);
    exact.evaluate(
        new Rows(rows.length, errors.errors, block.slants(), block.pattern(), block.df()), logs);
  }

  private void addScores() {
    Work.add(8.0 * rows.length);
    Vectors.addScaled(1, weights, totals, rows.length);
    for (int j = 0; j < locationScores.length; j++) {
      exact.locationScores(j, work);
      Vectors.addProduct(1, weights, work, locationScores[j], rows.length);
      for (int l = 0; l <= j; l++) {
        exact.scaleScores(j, l, work);
        Vectors.addProduct(1, weights, work, scaleScores[j][l], rows.length);
      }
    }
  }

  private void forEachScore(Consumer<double[]> action) {
    Arrays.stream(locationScores).forEach(action);
    Arrays.stream(scaleScores).flatMap(Arrays::stream).forEach(action);
  }

  /**
   * Returns the rows' errors by outcome, with all but the exact ones drawn afresh. A few
   * independent Metropolis steps from the normal approximation make the draw nearly exact.
   */
  public double[][] draw(Rows block, Rng rng) {
    errors.fit(rows, block);
    propose(block, false, centreLogs, rng);
    double[][] drawn = Arrays.stream(errors.errors).map(double[]::clone).toArray(double[][]::new);
    for (int correction = 0; correction < CORRECTIONS; correction++) {
      correct(block, drawn, rng);
    }
    if (block.pattern().exact().length < drawn.length) {
      block.pattern().complete(drawn, rows.length, rng);
    }
    return drawn;
  }

  /** Gives the measured errors, by outcome and row, one exact Metropolis step in each row. */
  public int update(Rows block, double[][] current, Rng rng) {
    errors.fit(rows, block);
    errors.standardise(current, standard);
    weighAgainstProposals(block, centreLogs);
    return correct(block, current, rng);
  }

  private int correct(Rows block, double[][] current, Rng rng) {
    propose(block, true, weights, rng);
    int accepted = 0;
    for (int i = 0; i < rows.length; i++) {
      if (rng.uniform() < Tabulated.exp(weights[i] - centreLogs[i])) {
        centreLogs[i] = weights[i];
        accepted++;
        for (int j = 0; j < current.length; j++) {
          current[j][i] = errors.errors[j][i];
        }
      }
    }
    return accepted;
  }

  private void propose(Rows block, boolean wide, double[] logWeights, Rng rng) {
    Work.add(30.0 * rows.length);
    for (int i = 0; i < rows.length; i++) {
      // Two uniform variates make a chi-square with four degrees of freedom.
      double chiSquare = wide ? -2 * Tabulated.log((1 - rng.uniform()) * (1 - rng.uniform())) : 0;
      double scale = wide ? Math.sqrt(DEGREES_OF_FREEDOM / chiSquare) : 1;
      for (int a = 0; a < errors.dimension(); a++) {
        standard[a][i] = scale * rng.normal();
      }
    }
    weighAgainstProposals(block, logWeights);
  }

  private void weighAgainstProposals(Rows block, double[] logWeights) {
    Arrays.fill(logWeights, 0, rows.length, DEGREES_OF_FREEDOM);
    for (int a = 0; a < errors.dimension(); a++) {
      Vectors.addProduct(1, standard[a], standard[a], logWeights, rows.length);
    }
    for (int i = 0; i < rows.length; i++) {
      logWeights[i] =
          0.5 * (DEGREES_OF_FREEDOM + errors.dimension()) * Tabulated.log(logWeights[i]);
    }
    addLogDensities(block, logWeights);
  }

  @Override
  public void locationScores(int outcome, double[] out) {
    System.arraycopy(locationScores[outcome], 0, out, 0, rows.length);
  }

  @Override
  public void scaleScores(int j, int l, double[] out) {
    System.arraycopy(scaleScores[Math.max(j, l)][Math.min(j, l)], 0, out, 0, rows.length);
  }

  @Override
  public double[] dfScores() {
    return exact.dfScores();
  }
}
