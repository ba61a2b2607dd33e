package spatlatent.model.mixture.prediction;

import java.nio.DoubleBuffer;
import java.util.List;
import spatlatent.allocation.RowWeights;
import spatlatent.latent.Terms;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Table;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureSpec;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.observation.Limits;
import spatlatent.observation.Measurement;
import spatlatent.summary.Replicator;

/** Simulates each row's component, and then its outcomes. */
public final class MixtureReplicator implements Replicator {
  private final MixtureState state;
  private final RowWeights weights;
  private final Table regressors;
  private final int outcomes;
  private final Limits limits;
  private final List<Measurement> measurements;

  public MixtureReplicator(MixtureSpec spec, NamedArrays arrays) {
    MixturePrior prior = MixturePrior.from(spec, arrays);
    state = new MixtureState(prior);
    weights = new RowWeights(state.mixing(), arrays);
    regressors = Terms.regressorsFrom(arrays.within("means"), weights.rows());
    outcomes = prior.outcomes();
    limits = Limits.from(arrays, outcomes);
    measurements = Measurement.from(arrays, weights.rows());
  }

  @Override
  public int rows() {
    return weights.rows();
  }

  @Override
  public void read(DoubleBuffer draw) {
    state.read(draw);
  }

  @Override
  public double[] replicate(Rng rng) {
    double[] values = new double[rows() * outcomes];
    weights.forEach(
        (own, row) -> {
          Component component = state.component(rng.category(own));
          int area = weights.units().area(row);
          double[] covariates = regressors.row(row);
          double[] errors = component.drawErrors(area, rng);
          for (int j = 0; j < outcomes; j++) {
            double value =
                component.means().response(j).at(covariates, area, weights.units().group(row))
                    + errors[j];
            values[j * rows() + row] = limits.record(j, measurements.get(j).draw(row, value, rng));
          }
        });
    return values;
  }
}
