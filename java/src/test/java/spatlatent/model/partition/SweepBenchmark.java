package spatlatent.model.partition;

import java.io.IOException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;
import spatlatent.math.Rng;
import spatlatent.model.partition.likelihood.Evidence;
import spatlatent.model.partition.parameters.PartitionSpec;
import spatlatent.partitions.Clustering;
import spatlatent.partitions.SiteMoves;
import spatlatent.testing.KernelBenchmark;

/** The moves of single sites. */
public class SweepBenchmark extends KernelBenchmark {
  private final Rng rng = new Rng(1, 0);
  private Clustering clustering;
  private SiteMoves moves;
  private int[][] nearby;

  @Setup
  public void prepare() throws IOException {
    var problem = read("partition", PartitionSpec.class);
    var model = new PartitionModel(problem.spec(), problem.arrays());
    var state = model.newState();
    state.read(problem.draw());
    Evidence evidence = model.evidence(state);
    clustering = model.labels().labelSampler(state, evidence).clustering();
    clustering.prior().refresh();
    evidence.refresh();
    moves = new SiteMoves(clustering);
    nearby = model.labels().nearby();
  }

  @Benchmark
  public void kernel() {
    moves.sweep(nearby, rng);
  }

  /** Reads the labels that each site is offered, and draws one number for it. */
  @Benchmark
  public double floor() {
    double sum = 0;
    for (int[] others : nearby) {
      int labels = 0;
      for (int other : others) {
        labels += clustering.partition().label(other);
      }
      sum += labels * rng.uniform();
    }
    return sum;
  }
}
