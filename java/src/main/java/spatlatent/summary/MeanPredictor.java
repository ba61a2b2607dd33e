package spatlatent.summary;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import spatlatent.math.Intervals;
import spatlatent.math.NamedArrays;

/** Predicts {@link Feature#MEAN} for any model that gives its rows' means under each draw. */
public final class MeanPredictor implements Predictor {
  /** A model's means. */
  @FunctionalInterface
  public interface Means {
    /** Hands on a new array of means, by row first, for each draw of a batch. */
    void forEach(NamedArrays batch, Consumer<double[]> action);
  }

  private final Means means;
  private final int results;
  private final int threads;
  private final Intervals.Request intervals;
  private final Optional<Averages> averages;
  private final List<double[]> draws = new ArrayList<>();
  private int averaged;

  /**
   * Reads the number of "results" a row, the {@link Intervals.Request}, any {@link Averages}, and
   * the "threads".
   */
  public MeanPredictor(Means means, NamedArrays query) {
    this.means = means;
    results = (int) query.scalar("results");
    threads = (int) query.scalar("threads");
    intervals = Intervals.Request.from(query);
    averages = Averages.from(query);
  }

  @Override
  public void observe(NamedArrays batch) {
    means.forEach(
        batch,
        values ->
            averages.ifPresentOrElse(own -> own.add(averaged++, values), () -> draws.add(values)));
  }

  @Override
  public double[] summaries() {
    if (averages.isPresent()) {
      return averages.get().totals();
    }
    int rows = draws.get(0).length / results;
    return intervals.ofEach(
        rows * results, threads, at -> drawsOf(at % results * rows + at / results));
  }

  private double[] drawsOf(int element) {
    double[] values = new double[draws.size()];
    Arrays.setAll(values, draw -> draws.get(draw)[element]);
    return values;
  }
}
