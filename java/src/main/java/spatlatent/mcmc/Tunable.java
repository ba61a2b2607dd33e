package spatlatent.mcmc;

import java.util.List;
import spatlatent.math.NamedArrays;

/** Something that warm-up tunes. By default it passes every call on to its parts. */
public interface Tunable {
  /** Returns the parts that tune themselves, always in the same order. */
  default List<? extends Tunable> parts() {
    return List.of();
  }

  /** Begins a round of warm-up, in which steps may tune themselves. */
  default void beginTuning() {
    parts().forEach(Tunable::beginTuning);
  }

  /** Ends the round; until the next, every step leaves the posterior invariant. */
  default void endTuning() {
    parts().forEach(Tunable::endTuning);
  }

  /** Returns how many Hamiltonian trajectories have diverged since these steps were made. */
  default long divergences() {
    return parts().stream().mapToLong(Tunable::divergences).sum();
  }

  /** Saves what tuning has settled. */
  default void saveTuning(NamedArrays out) {
    for (int i = 0; i < parts().size(); i++) {
      parts().get(i).saveTuning(out.within("part" + i));
    }
  }

  /** Restores what {@link #saveTuning} saved. */
  default void restoreTuning(NamedArrays in) {
    for (int i = 0; i < parts().size(); i++) {
      parts().get(i).restoreTuning(in.within("part" + i));
    }
  }
}
