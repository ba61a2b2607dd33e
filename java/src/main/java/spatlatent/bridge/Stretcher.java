package spatlatent.bridge;

import spatlatent.design.DesignAdjustment;

/** A mixture's {@link DesignAdjustment}, for draws that R streams past in batches. */
public final class Stretcher extends Held<DesignAdjustment> {
  public Stretcher(Inputs inputs) {
    super(() -> Models.adjustment(inputs));
  }

  public Job observe(double[] draws) {
    return Job.without(() -> content().observe(draws));
  }

  public int drawsToScore() {
    return content().drawsToScore();
  }

  public Job fit(double[] draws) {
    return new Job(() -> new double[] {content().fit(draws)});
  }

  public Job stretch(double[] draws) {
    return new Job(() -> content().stretch(draws));
  }
}
