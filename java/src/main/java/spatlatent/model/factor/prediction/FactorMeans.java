package spatlatent.model.factor.prediction;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import spatlatent.math.NamedArrays;
import spatlatent.math.Vectors;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.summary.MeanPredictor;
import spatlatent.threads.Workers;

/**
 * The indicators' means in new rows. A batch holds only the "beta", the "lambda" and the rows' own
 * "index", so that a large map's draws need not pass whole for every few rows.
 */
public final class FactorMeans implements MeanPredictor.Means {
  private final int factors;
  private final int indicators;
  private final double[][] regressors;
  private final int[] areaOf;
  private final int areas;

  /** Reads the rows' "area" and "regressors", and the number of indicators as "results". */
  public FactorMeans(FactorSpec spec, NamedArrays query) {
    factors = spec.factors();
    indicators = (int) query.scalar("results");
    areaOf = query.integers("area");
    areas = 1 + Arrays.stream(areaOf).max().orElseThrow();
    int rows = areaOf.length;
    regressors = query.table("regressors", rows).columnsOf(IntStream.range(0, rows).toArray());
  }

  @Override
  public void forEach(NamedArrays batch, Consumer<double[]> action) {
    int rows = regressors[0].length;
    DoubleBuffer coefficients = DoubleBuffer.wrap(batch.get("beta"));
    DoubleBuffer loadings = DoubleBuffer.wrap(batch.get("lambda"));
    DoubleBuffer indices = DoubleBuffer.wrap(batch.get("index"));
    double[] byArea = new double[areas];
    double[] index = new double[rows];
    while (loadings.hasRemaining()) {
      Workers.stopIfCancelled();
      double[][] means = new double[indicators][rows];
      for (double[] own : means) {
        for (double[] term : regressors) {
          Vectors.addScaled(coefficients.get(), term, own, rows);
        }
      }
      for (int f = 0; f < factors; f++) {
        indices.get(byArea);
        Arrays.setAll(index, row -> byArea[areaOf[row]]);
        for (double[] own : means) {
          Vectors.addScaled(loadings.get(), index, own, rows);
        }
      }
      action.accept(Vectors.concatenate(means));
    }
  }
}
