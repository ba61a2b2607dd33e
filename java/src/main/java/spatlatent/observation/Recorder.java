package spatlatent.observation;

import java.util.List;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;

/** Turns new rows' true values into what would be recorded of them. */
public record Recorder(List<Family> families, Limits limits, Limits ofCounts) {
  /** Reads any families and limits. */
  public static Recorder from(NamedArrays arrays, int outcomes) {
    return new Recorder(
        Family.from(arrays, outcomes),
        Limits.from(arrays, outcomes),
        Limits.from(arrays.within("counts"), outcomes));
  }

  /** Takes a count's total or exposure as its scale. */
  public double draw(int outcome, double scale, double value, Rng rng) {
    double drawn = families.get(outcome).draw(scale, value, rng);
    return limits.record(outcome, ofCounts.record(outcome, drawn));
  }
}
