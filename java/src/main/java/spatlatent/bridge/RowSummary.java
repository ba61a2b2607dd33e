package spatlatent.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import spatlatent.math.RunningMoments;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.summary.PointwiseCriteria;
import spatlatent.summary.RowDraws;
import spatlatent.summary.RowStream;

/** One per-row quantity of stored draws, which R streams past in batches. */
public final class RowSummary extends Held<RowSummary.Work> {
  /** The quantity's evaluation, and its running summaries. */
  record Work(RowStream stream, RunningMoments moments, PointwiseCriteria criteria) {
    Work(RowStream stream) {
      this(stream, new RunningMoments(), new PointwiseCriteria(stream.rows()));
    }
  }

  /** Takes the name of one of {@link RowDraws#quantities}, and the number of values in a draw. */
  public RowSummary(Inputs inputs, String quantity, int width, int threads) {
    super(
        () ->
            new Work(
                new RowStream(
                    Stream.generate(Models.rows(inputs)).limit(threads).toList(),
                    quantity,
                    width)));
  }

  /** Begins to find the quantity under each draw. */
  public Job values(double[] draws) {
    return new Job(() -> Vectors.concatenate(collect(draws)));
  }

  /** Begins to sum the quantity over the draws, once for each column of their weights. */
  public Job combine(double[] draws, double[] weights, int columns) {
    return new Job(
        () -> content().stream().combine(draws, new Table(weights, weights.length / columns)));
  }

  /** Begins to find each draw's inner products of the quantity with some directions, end to end. */
  public Job project(double[] draws, double[] directions) {
    return new Job(() -> content().stream().project(draws, directions));
  }

  /** See {@link RowDraws#columnNames}. */
  public String[] columnNames() {
    return content().stream().columnNames().toArray(String[]::new);
  }

  private double[][] collect(double[] draws) {
    List<double[]> values = new ArrayList<>();
    content().stream().forEach(draws, values::add);
    return values.toArray(double[][]::new);
  }

  public Job addToMoments(double[] draws) {
    return Job.without(() -> content().stream().forEach(draws, content().moments()::observe));
  }

  /** Returns the quantity's means, and then its variances, over the draws added. */
  public double[] moments() {
    return Vectors.concatenate(content().moments().means(), content().moments().variances());
  }

  /** Asks for the Pareto k of some rows, counted from 1, over this many draws yet to be added. */
  public void followTails(double[] rows, int draws) {
    int[] positions = Arrays.stream(rows).mapToInt(row -> (int) row - 1).toArray();
    content().criteria().followTails(positions, draws);
  }

  /** Begins to find the Pareto k of those rows. */
  public Job paretoShapes() {
    return new Job(() -> content().criteria().paretoShapes());
  }

  public Job addToCriteria(double[] draws) {
    return Job.without(() -> content().stream().forEach(draws, content().criteria()::observe));
  }

  /** Returns {@link PointwiseCriteria#result} for the draws added. */
  public double[] criteria() {
    return content().criteria().result();
  }

  public String[] criteriaNames() {
    return PointwiseCriteria.COLUMNS.toArray(String[]::new);
  }
}
