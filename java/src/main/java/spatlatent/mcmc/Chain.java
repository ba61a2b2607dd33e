package spatlatent.mcmc;

import java.nio.DoubleBuffer;
import java.util.function.DoubleConsumer;
import spatlatent.layout.Layout;
import spatlatent.layout.StartingValues;
import spatlatent.math.NamedArrays;

/**
 * One Markov chain: a state and its update. One thread uses it at a time.
 *
 * <p>It holds three kinds of values. Its parameters are reported in each draw. To resume it also
 * needs its tuning and any latent variables, which {@link #save} adds. All else is scratch, and
 * must follow from those.
 */
public interface Chain extends Tunable {
  /** Returns the layout of its live parameters. */
  Layout layout();

  /** Moves to a starting point, and chooses whatever values are not given. */
  void start(StartingValues given);

  /** Looks for modes to start in, when no starting value is given. */
  default TrialStarts search() {
    return TrialStarts.only(() -> start(StartingValues.none()));
  }

  /** Returns the kernels of an iteration. Warm-up may replace them. */
  Plan plan();

  /** Runs one iteration: its plan, and any bookkeeping around it. */
  void step();

  /** Discards scratch values and learned metrics, after the parameters were set from outside. */
  default void refresh() {}

  /** Writes the parameters as one draw. */
  default void write(DoubleBuffer draw) {
    layout().write(draw);
  }

  /** Moves to the parameters in a draw. */
  default void read(DoubleBuffer draw) {
    layout().read(draw);
    refresh();
  }

  /** Saves all that the chain needs to go on as if it had never stopped. */
  default void save(NamedArrays out) {
    layout().save(out.within("parameters"));
    saveTuning(out.within("tuning"));
  }

  default void restore(NamedArrays in) {
    layout().restore(in.within("parameters"));
    refresh();
    restoreTuning(in.within("tuning"));
  }

  /**
   * Returns a score whose average estimates, up to a constant, the log posterior mass of the mode
   * that the chain is in. Warm-up compares chains by it.
   */
  double modeScore();

  /**
   * Writes values that differ between modes, but not with labels, signs or rotations. Within a mode
   * their variances add up to about the number of parameters, as those of the rows' log likelihoods
   * do. A chain that writes none has only one mode, and is never restarted.
   */
  default void describeMode(DoubleConsumer out) {}

  /** Writes more such values, on any scale, for modes that differ in too few rows to show there. */
  default void describeParameters(DoubleConsumer out) {}
}
