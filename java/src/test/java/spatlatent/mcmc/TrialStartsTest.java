package spatlatent.mcmc;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class TrialStartsTest {
  /** Takes pairs of a mode's place and a trial's score. */
  private static TrialStarts trials(double... pairs) {
    var starts = new TrialStarts();
    for (int i = 0; i < pairs.length; i += 2) {
      double place = pairs[i];
      starts.add(
          new TrialStarts.Trial(
              pairs[i + 1], 0, ModeSample.of(out -> out.accept(place)), () -> {}));
    }
    return starts;
  }

  private static List<Double> scores(List<TrialStarts.Trial> trials) {
    return trials.stream().map(TrialStarts.Trial::score).toList();
  }

  @Test
  void keepsTheBestTrialOfEachMode() {
    assertEquals(List.of(-1.0, -2.0), scores(trials(0, -5, 100, -2, 1, -1, 101, -3).trials()));
  }

  @Test
  void aRivalModeGetsOneChainAndAHopelessOneNone() {
    List<TrialStarts> chains =
        List.of(trials(0, 0, 100, -3), trials(0, -0.5, 100, -4), trials(0, -1, 100, -5, 200, -90));
    assertEquals(List.of(0.0, -4.0, -1.0), scores(Arrays.asList(TrialStarts.disperse(chains))));
  }
}
