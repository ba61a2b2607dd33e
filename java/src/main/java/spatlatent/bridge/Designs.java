package spatlatent.bridge;

import java.util.stream.IntStream;
import spatlatent.design.DesignVariance;
import spatlatent.design.SamplingWeights;
import spatlatent.math.NamedArrays;

/** What R asks of a sampling design outside a fit. */
public final class Designs {
  private Designs() {}

  /**
   * Returns the {@link DesignVariance} of the total of some "terms", which are weighted already.
   */
  public static double varianceOfSum(Inputs inputs) {
    NamedArrays arrays = inputs.take();
    double[] terms = arrays.get("terms");
    return new DesignVariance(SamplingWeights.equal(terms.length), arrays)
        .of(
            1,
            action ->
                IntStream.range(0, terms.length)
                    .forEach(row -> action.accept(new double[] {terms[row]}, row)))
        .get(0);
  }
}
