package spatlatent.model.mixture;

import java.io.IOException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.likelihood.MarginalLikelihood;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureSpec;
import spatlatent.model.mixture.steps.MixtureSteps;
import spatlatent.testing.KernelBenchmark;

/** The gradient with the labels summed out. */
public class GradientBenchmark extends KernelBenchmark {
  private MixtureData data;
  private MarginalLikelihood likelihood;

  @Setup
  public void prepare() throws IOException {
    var problem = read("mixture", MixtureSpec.class);
    data = new MixtureData(problem.arrays());
    var steps =
        MixtureSteps.of(
            MixturePrior.from(problem.spec(), problem.arrays()),
            data,
            Thresholds.USUAL,
            problem.spec().components());
    steps.state().read(problem.draw());
    likelihood = steps.likelihood();
    likelihood.unconstrain();
  }

  @Benchmark
  public double kernel() {
    return likelihood.logDensity(false);
  }

  /** Sums the squares of the outcomes. */
  @Benchmark
  public double floor() {
    double sum = 0;
    for (RowBlock block : data.blocks()) {
      for (double[] outcome : block.outcomes()) {
        sum += Vectors.dot(outcome, outcome, outcome.length);
      }
    }
    return sum;
  }
}
