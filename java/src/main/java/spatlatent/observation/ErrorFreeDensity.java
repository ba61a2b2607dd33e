package spatlatent.observation;

import java.util.List;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.Expansion;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;

/**
 * The density of rows whose true values are their locations. It is the limit of a {@link
 * MeasuredDensity} as the errors vanish, and so are its scores.
 */
final class ErrorFreeDensity implements ErrorDensity {
  private static final int CAPACITY = RegressorBlock.CAPACITY;

  private final List<Measurement> measurements;
  private final Expansion expansion = new Expansion();
  private final double[][] slopes;
  private final double[][] curvatures;
  private final double[] zeros = new double[CAPACITY];
  private int[] rows = new int[0];

  ErrorFreeDensity(List<Measurement> measurements) {
    this.measurements = measurements;
    slopes = new double[measurements.size()][CAPACITY];
    curvatures = new double[measurements.size()][CAPACITY];
  }

  @Override
  public void moveTo(int[] ownRows) {
    rows = ownRows;
  }

  @Override
  public void evaluate(Rows block, double[] logs) {
    for (int j = 0; j < slopes.length; j++) {
      Measurement own = measurements.get(j);
      double[] residuals = block.residuals()[j];
      Work.add(own.work() * rows.length);
      for (int i = 0; i < rows.length; i++) {
        own.expand(rows[i], own.estimate(rows[i]) - residuals[i], expansion);
        logs[i] += expansion.value + own.logConstant(rows[i]);
        slopes[j][i] = expansion.slope;
        curvatures[j][i] = expansion.curvature;
      }
    }
  }

  @Override
  public void locationScores(int outcome, double[] out) {
    System.arraycopy(slopes[outcome], 0, out, 0, rows.length);
  }

  @Override
  public void scaleScores(int j, int l, double[] out) {
    Vectors.multiply(0.5, slopes[j], slopes[l], out, rows.length);
    Vectors.addScaled(j == l ? -0.5 : 0, curvatures[j], out, rows.length);
  }

  @Override
  public double[] dfScores() {
    return zeros;
  }
}
