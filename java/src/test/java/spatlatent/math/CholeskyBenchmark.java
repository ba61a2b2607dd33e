package spatlatent.math;

import java.io.IOException;
import java.util.Arrays;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;
import spatlatent.graph.AreaGraph;
import spatlatent.testing.KernelBenchmark;

/** The factorisation of a CAR precision. */
public class CholeskyBenchmark extends KernelBenchmark {
  private AreaGraph graph;
  private CholeskyPattern pattern;
  private SparseCholesky cholesky;
  private double[] entries;
  private double[] work;

  @Setup
  public void prepare() throws IOException {
    graph = AreaGraph.from(read("factor", Object.class).arrays().within("structure"));
    pattern = graph.choleskyPattern();
    cholesky = new SparseCholesky(pattern);
    entries = new double[graph.areas() + graph.edges()];
    Arrays.setAll(entries, i -> i < graph.areas() ? graph.degree(i) + 1 : -1);
    work = new double[graph.areas()];
  }

  @Benchmark
  public boolean kernel() {
    return cholesky.tryFactor(matrix -> graph.list(entries, matrix));
  }

  /** Does as many multiplications and additions, on contiguous numbers. */
  @Benchmark
  public double floor() {
    for (int column = 0; column < pattern.size; column++) {
      for (int left = pattern.starts[column + 1] - pattern.starts[column] - 1; left > 0; left--) {
        Vectors.addScaled(1e-9, entries, work, left);
      }
    }
    return work[0];
  }
}
