package spatlatent.model.partition.steps;

import java.util.stream.DoubleStream;
import spatlatent.math.Covariance;
import spatlatent.math.Expansion;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.observation.Measurement;

/**
 * How much of the errors' variance the observations explain, as warm-up last saw it. Labels move
 * well given the true values if that share is large, and with the errors held if it is small. It is
 * a kernel only so as to be tuned and saved with the others.
 */
final class ErrorInformation implements Kernel {
  private final PartitionState state;
  private double share = 0.5;

  ErrorInformation(PartitionState state) {
    this.state = state;
  }

  double share() {
    return share;
  }

  @Override
  public Move step(Rng rng) {
    return Move.NONE;
  }

  @Override
  public void endTuning() {
    PartitionData data = state.data;
    var expansion = new Expansion();
    DoubleStream.Builder shares = DoubleStream.builder();
    for (int row = 0; row < data.rows(); row++) {
      Covariance errors = state.errors.get(state.partition.label(data.siteOf[row])).covariance();
      for (int j : data.observed(row)) {
        Measurement own = data.measurements.get(j);
        own.expand(row, own.estimate(row), expansion);
        shares.add(1 - 1 / (1 + errors.matrix().get(j, j) * expansion.curvature));
      }
    }
    share = shares.build().average().orElseThrow();
  }

  @Override
  public void saveTuning(NamedArrays out) {
    out.put("share", share);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    share = in.scalar("share");
  }
}
