package spatlatent.latent;

import java.util.List;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;

/** Areas and groups that were not fitted, whose effects follow their prior. */
public final class UnseenUnits {
  /** Their positions among the units, and a seed that each one's id gives. */
  private record Units(int[] positions, double[] seeds) {
    static Units from(NamedArrays arrays) {
      return arrays.has("seeds")
          ? new Units(arrays.integers("positions"), arrays.get("seeds"))
          : new Units(new int[0], new double[0]);
    }
  }

  private final Units areas;
  private final Units groups;

  /** Reads any "unseenAreas" and "unseenGroups". */
  public UnseenUnits(NamedArrays arrays) {
    areas = Units.from(arrays.within("unseenAreas"));
    groups = Units.from(arrays.within("unseenGroups"));
  }

  /**
   * Draws their effects in the fields that go with a predictor. Those depend only on the unit and
   * on the stored draw, so that every call on a fit gives a unit the same ones.
   */
  public void draw(LinearPredictor owner, List<MultivariateField> fields) {
    for (MultivariateField field : fields) {
      Units own = field.prior().byGroup() ? groups : areas;
      for (int i = 0; i < own.seeds.length; i++) {
        long seed =
            Double.doubleToLongBits(owner.response(0).coefficients()[0])
                + 31 * Double.doubleToLongBits(field.covariance().matrix().get(0, 0));
        double[] effects = field.covariance().draw(new Rng(seed + (long) own.seeds[i], 0));
        for (int j = 0; j < effects.length; j++) {
          field.values()[j][own.positions[i]] = effects[j];
        }
      }
    }
  }
}
