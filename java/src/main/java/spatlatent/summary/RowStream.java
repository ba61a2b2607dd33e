package spatlatent.summary;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

/**
 * Evaluates one quantity under many draws, on several threads, and hands the values on in order.
 */
public final class RowStream {
  /** The values that may wait in memory for their turn. */
  private static final int MOST_WAITING = 2_000_000;

  private final List<RowDraws> models;
  private final List<Supplier<double[]>> quantities;
  private final List<String> columnNames;
  private final int width;
  private int drawsEach = 1;

  /** Takes a copy of the model for each thread, and the number of values in a draw. */
  public RowStream(List<RowDraws> models, String quantity, int width) {
    this.models = models;
    this.width = width;
    columnNames = models.get(0).columnNames(quantity);
    quantities = models.stream().map(model -> model.quantities().get(quantity)).toList();
  }

  public List<String> columnNames() {
    return columnNames;
  }

  public int rows() {
    return models.get(0).rows();
  }

  /** Takes draws end to end. */
  public void forEach(double[] draws, Consumer<double[]> action) {
    int count = draws.length / width;
    for (int first = 0; first < count; ) {
      double[][] values =
          evaluate(draws, first, Math.min(count - first, drawsEach * models.size()));
      Arrays.stream(values).forEach(action);
      first += values.length;
      drawsEach = Math.max(1, MOST_WAITING / values[0].length / models.size());
    }
  }

  /** Returns the quantity's weighted sums, end to end, given weights by draw and sum. */
  public double[] combine(double[] draws, Table weights) {
    double[][] sums = new double[weights.columns()][];
    var counter = IntStream.range(0, weights.rows()).iterator();
    forEach(
        draws,
        values -> {
          int draw = counter.nextInt();
          for (int j = 0; j < sums.length; j++) {
            sums[j] = draw == 0 ? new double[values.length] : sums[j];
            Vectors.addScaled(weights.get(draw, j), values, sums[j], values.length);
          }
        });
    return Vectors.concatenate(sums);
  }

  /** Returns its inner product with each of some directions, draw after draw. */
  public double[] project(double[] draws, double[] directions) {
    DoubleStream.Builder products = DoubleStream.builder();
    forEach(
        draws,
        values -> {
          double[] direction = new double[values.length];
          for (DoubleBuffer in = DoubleBuffer.wrap(directions); in.hasRemaining(); ) {
            in.get(direction);
            products.add(Vectors.dot(direction, values, values.length));
          }
        });
    return products.build().toArray();
  }

  private double[][] evaluate(double[] draws, int first, int count) {
    double[][] values = new double[count][];
    int threads = Math.min(count, models.size());
    Workers.run(
        threads,
        threads,
        thread -> {
          for (int i = thread; i < count; i += threads) {
            Workers.stopIfCancelled();
            models.get(thread).read(DoubleBuffer.wrap(draws, (first + i) * width, width));
            values[i] = quantities.get(thread).get().clone();
          }
        });
    return values;
  }
}
