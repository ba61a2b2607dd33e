package spatlatent.mcmc;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import spatlatent.math.NamedArrays;

/** Something that warm-up tunes. By default it passes every call on to its parts. */
public interface Tunable {
  /**
   * The stamp on saved tuning. Raise it whenever a step saves other values, or reads them
   * otherwise; chains with another stamp are tuned again.
   */
  int VERSION = 2;

  /** Hands over each part that tunes itself, with the name under which its tuning is saved. */
  default void forEachPart(BiConsumer<String, Tunable> action) {}

  /** Begins a round of warm-up, in which steps may tune themselves. */
  default void beginTuning() {
    forEachPart((name, part) -> part.beginTuning());
  }

  /** Ends the round; until the next, every step leaves the posterior invariant. */
  default void endTuning() {
    forEachPart((name, part) -> part.endTuning());
  }

  /** Takes, after each round, this part of every chain, to share what they have learned. */
  default void pool(List<? extends Tunable> counterparts) {
    Map<String, List<Tunable>> byName = new HashMap<>();
    for (Tunable counterpart : counterparts) {
      counterpart.forEachPart(
          (name, part) -> byName.computeIfAbsent(name, unused -> new ArrayList<>()).add(part));
    }
    forEachPart((name, part) -> part.pool(byName.getOrDefault(name, List.of())));
  }

  /** Saves what tuning has settled. */
  default void saveTuning(NamedArrays out) {
    forEachPart((name, part) -> part.saveTuning(out.within(name)));
  }

  /** Restores what {@link #saveTuning} saved. */
  default void restoreTuning(NamedArrays in) {
    forEachPart((name, part) -> part.restoreTuning(in.within(name)));
  }
}
