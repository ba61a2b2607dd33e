package spatlatent.mcmc;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import spatlatent.math.Vectors;

/**
 * The starts that one chain has tried: the best in each of the best few modes, in falling order.
 */
public final class TrialStarts {
  /** Each trial holds a whole state, and there are seldom more chains than this to give them to. */
  private static final int MOST_MODES = 4;

  /** A rough score leaves out a mode's volume, which can change its log mass by about this much. */
  private static final double PLAUSIBLE_GAP = 10;

  /** A gap within this many standard errors of the scores may be noise. */
  private static final double STANDARD_ERRORS = 3;

  /**
   * Where one trial ended.
   *
   * @param score a rough log posterior mass, up to a constant that all chains share
   * @param error the score's standard error
   * @param adopt moves the chain there
   */
  public record Trial(double score, double error, ModeSample mode, Runnable adopt) {
    private boolean rivals(Trial best) {
      return best.score - score < PLAUSIBLE_GAP + STANDARD_ERRORS * Math.max(error, best.error);
    }
  }

  private final List<Trial> trials = new ArrayList<>();

  /** Returns the one start of a chain that has nothing to search. */
  public static TrialStarts only(Runnable adopt) {
    var starts = new TrialStarts();
    starts.add(new Trial(0, 0, ModeSample.of(out -> {}), adopt));
    return starts;
  }

  public void add(Trial trial) {
    if (trials.stream()
        .anyMatch(own -> !(trial.score > own.score) && !own.mode.isApartFrom(trial.mode))) {
      return;
    }
    trials.removeIf(own -> !own.mode.isApartFrom(trial.mode));
    trials.add(trial);
    trials.sort(Comparator.comparingDouble(own -> -own.score));
    if (trials.size() > MOST_MODES) {
      trials.remove(MOST_MODES);
    }
  }

  public List<Trial> trials() {
    return List.copyOf(trials);
  }

  public Trial best() {
    return trials.get(0);
  }

  /**
   * Picks each chain's start from its own trials. A mode that rivals the best gets a chain if it
   * has none, since chains that all began in one mode would agree whatever the others held.
   */
  static Trial[] disperse(List<TrialStarts> byChain) {
    int[] order = Vectors.falling(byChain.size(), chain -> byChain.get(chain).best().score);
    Trial best = byChain.get(order[0]).best();
    List<Trial> taken = new ArrayList<>();
    Trial[] chosen = new Trial[order.length];
    for (int chain : order) {
      TrialStarts own = byChain.get(chain);
      chosen[chain] =
          own.trials.stream()
              .filter(trial -> trial.rivals(best))
              .filter(trial -> taken.stream().allMatch(other -> other.mode.isApartFrom(trial.mode)))
              .findFirst()
              .orElse(own.best());
      taken.add(chosen[chain]);
    }
    return chosen;
  }
}
