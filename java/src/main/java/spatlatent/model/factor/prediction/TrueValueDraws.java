package spatlatent.model.factor.prediction;

import java.util.Arrays;
import java.util.List;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.observation.Measurement;

/**
 * True values to go with a stored draw, which leaves them out since they would multiply its size.
 * Each area's generator is seeded by its own index, so that its values do not depend on which other
 * areas or draws are asked for.
 */
final class TrueValueDraws {
  private final FactorData data;
  private final FactorState state;
  private final List<Measurement> measurements;

  /** Reads any "withheld" cells, on whose observations the draws must not depend. */
  TrueValueDraws(FactorData data, FactorState state, NamedArrays arrays) {
    this.data = data;
    this.state = state;
    measurements =
        data.measurements().stream()
            .map(own -> arrays.has("withheld") ? own.without(arrays.integers("withheld")) : own)
            .toList();
  }

  /** Returns an indicator's true values under the current draw. */
  double[] draw(int indicator) {
    Measurement measurement = measurements.get(indicator);
    if (measurement.isExact()) {
      return measurement.estimates();
    }
    double[] index = state.factors().get(0).index();
    Rng[] generators = new Rng[data.areas()];
    Arrays.setAll(generators, area -> new Rng(Double.doubleToLongBits(index[area]) + indicator, 0));
    return state.trueValues(indicator, measurement).draw(area -> generators[area]);
  }
}
