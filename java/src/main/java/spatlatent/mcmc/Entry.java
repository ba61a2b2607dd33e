package spatlatent.mcmc;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import spatlatent.math.Rng;

/**
 * A row of a {@link Plan}: a kernel or a group of rows, with the conditions under which it is used
 * and how often it runs. A kernel is made only if the plan uses it.
 *
 * @param runs how many times it runs whenever its turn comes
 */
public record Entry(
    Optional<Source> source,
    List<Entry> members,
    List<Condition> conditions,
    ToIntFunction<Rng> runs) {

  /** A kernel that is yet to be made. */
  record Source(String name, String moves, Supplier<? extends Kernel> maker) {}

  /**
   * Lists a kernel.
   *
   * @param name what users see it by; entries of one name are reported together
   * @param moves what it moves, in a user's words
   */
  public static Entry kernel(String name, String moves, Supplier<? extends Kernel> maker) {
    return new Entry(Optional.of(new Source(name, moves, maker)), List.of(), List.of(), rng -> 1);
  }

  /** Lists a Gibbs or slice step, which neither tunes itself nor rejects. */
  public static Entry draw(String name, String moves, Consumer<Rng> step) {
    Kernel kernel =
        rng -> {
          step.accept(rng);
          return Move.NONE;
        };
    return kernel(name, moves, () -> kernel);
  }

  /** Lists entries that run in turn, and share conditions or a rate. */
  public static Entry group(Entry... members) {
    return group(List.of(members));
  }

  public static Entry group(List<Entry> members) {
    return new Entry(Optional.empty(), members, List.of(), rng -> 1);
  }

  /** Leaves it out of the plan unless a condition holds. */
  public Entry when(Condition condition) {
    return new Entry(
        source, members, Stream.concat(conditions.stream(), Stream.of(condition)).toList(), runs);
  }

  public Entry when(boolean holds, String words) {
    return when(new Condition(holds, words));
  }

  /** Repeats it a number of times that warm-up may change. That must not depend on the state. */
  public Entry times(IntSupplier count) {
    return new Entry(source, members, conditions, rng -> runs.applyAsInt(rng) * count.getAsInt());
  }

  public Entry times(int count) {
    return times(() -> count);
  }

  /** Runs it with a probability that warm-up may change. That must not depend on the state. */
  public Entry atRate(DoubleSupplier rate) {
    return new Entry(
        source,
        members,
        conditions,
        rng -> rng.uniform() < rate.getAsDouble() ? runs.applyAsInt(rng) : 0);
  }

  public Entry atRate(double rate) {
    return atRate(() -> rate);
  }

  /** Runs it at a rate if it is costly, and otherwise every time. */
  public Entry atRateIf(boolean costly, double rate) {
    return costly ? atRate(rate) : this;
  }

  boolean isUsed() {
    return conditions.stream().allMatch(Condition::holds);
  }
}
