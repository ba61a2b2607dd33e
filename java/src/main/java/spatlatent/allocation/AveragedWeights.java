package spatlatent.allocation;

import java.util.Arrays;
import spatlatent.math.Covariance;
import spatlatent.math.NormalQuadrature;
import spatlatent.math.Softmax;
import spatlatent.math.Vectors;

/** Logit weights averaged over groups whose effects on the log odds are independent and normal. */
final class AveragedWeights {
  private static final NormalQuadrature.Accuracy ACCURACY =
      new NormalQuadrature.Accuracy(1e-3, 512);

  /** Keeps the odds finite, and is far beyond any effect that leaves a weight above zero. */
  private static final double LARGEST_EFFECT = 300;

  private final double[] nodeWeights;

  /** By component and node, the factor on the odds. */
  private final double[][] factors;

  private final double[] work;
  private final double[] gathered;
  private final double[] lastGiven;
  private final double[] lastAveraged;

  /** Takes the effects' variance for each component after the first. */
  AveragedWeights(double[] variances) {
    var rule =
        new NormalQuadrature(
            Covariance.diagonal(Arrays.stream(variances).map(v -> 1 + v / 2).toArray()), ACCURACY);
    nodeWeights = rule.weights();
    factors = new double[variances.length + 1][rule.count()];
    Arrays.fill(factors[0], 1);
    for (int k = 1; k < factors.length; k++) {
      double deviation = Math.sqrt(variances[k - 1]);
      double[] nodes = rule.nodes(k - 1);
      Arrays.setAll(factors[k], q -> Math.exp(Math.min(LARGEST_EFFECT, deviation * nodes[q])));
    }
    work = new double[rule.count()];
    gathered = new double[factors.length];
    lastGiven = new double[factors.length];
    lastAveraged = new double[factors.length];
    lastGiven[0] = Double.NaN;
  }

  /** Replaces the log odds in a group of effect zero with those of the averaged weights. */
  void apply(double[] logOdds) {
    if (!Arrays.equals(logOdds, lastGiven)) {
      System.arraycopy(logOdds, 0, lastGiven, 0, logOdds.length);
      average(logOdds);
    }
    System.arraycopy(lastAveraged, 0, logOdds, 0, logOdds.length);
  }

  /** The same for one column of log odds by component. */
  void apply(double[][] logOdds, int column) {
    Arrays.setAll(gathered, k -> logOdds[k][column]);
    apply(gathered);
    for (int k = 0; k < gathered.length; k++) {
      logOdds[k][column] = gathered[k];
    }
  }

  private void average(double[] odds) {
    Softmax.exponentiate(odds, 0, odds.length);
    Arrays.fill(work, 0);
    for (int k = 0; k < odds.length; k++) {
      Vectors.addScaled(odds[k], factors[k], work, work.length);
    }
    Arrays.setAll(work, node -> nodeWeights[node] / work[node]);
    Arrays.setAll(
        lastAveraged,
        k ->
            Math.log(
                Math.max(Double.MIN_NORMAL, odds[k] * Vectors.dot(factors[k], work, work.length))));
    Vectors.shift(-lastAveraged[0], lastAveraged, odds.length);
  }
}
