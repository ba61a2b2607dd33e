package spatlatent.mcmc;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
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
 * @param floor how often it must run, as a member of a {@link #shared} group
 */
public record Entry(
    Body body, List<Condition> conditions, ToIntFunction<Rng> runs, Effort.Floor floor) {
  /** What an entry holds. */
  sealed interface Body {}

  /** A kernel that is yet to be made. */
  record Source(String name, String moves, Supplier<? extends Kernel> maker) implements Body {}

  /** Entries that run in turn; under an {@link Effort} if any variables are watched. */
  record Group(List<Entry> members, Optional<Supplier<double[]>> watched) implements Body {}

  private Entry(Body body) {
    this(body, List.of(), rng -> 1, Effort.Floor.SMALL_SHARE);
  }

  /**
   * Lists a kernel.
   *
   * @param name what users see it by; entries of one name are reported together
   * @param moves what it moves, in a user's words
   */
  public static Entry kernel(String name, String moves, Supplier<? extends Kernel> maker) {
    return new Entry(new Source(name, moves, maker));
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
    return new Entry(new Group(members, Optional.empty()));
  }

  /**
   * Lists entries between which warm-up shares the effort. Each must be invariant by itself.
   *
   * @param watched gives the live values of the variables whose mixing matters
   */
  public static Entry shared(Supplier<double[]> watched, List<Entry> members) {
    return new Entry(new Group(members, Optional.of(watched)));
  }

  public static Entry shared(Supplier<double[]> watched, Entry... members) {
    return shared(watched, List.of(members));
  }

  /** Keeps it in every cycle of the {@link #shared} group that lists it. */
  public Entry inEveryCycle() {
    return new Entry(body, conditions, runs, Effort.Floor.EVERY_CYCLE);
  }

  /** Keeps it in every iteration of the {@link #shared} group that lists it. */
  public Entry inEveryIteration() {
    return new Entry(body, conditions, runs, Effort.Floor.EVERY_ITERATION);
  }

  /** Leaves it out of the plan unless a condition holds. */
  public Entry when(Condition condition) {
    return new Entry(
        body, Stream.concat(conditions.stream(), Stream.of(condition)).toList(), runs, floor);
  }

  public Entry when(boolean holds, String words) {
    return when(new Condition(holds, words));
  }

  /** Repeats it a number of times, which must not depend on the state. */
  public Entry times(IntSupplier count) {
    return new Entry(body, conditions, rng -> runs.applyAsInt(rng) * count.getAsInt(), floor);
  }

  public Entry times(int count) {
    return times(() -> count);
  }

  /** Runs it with a probability. */
  public Entry atRate(double rate) {
    return new Entry(
        body, conditions, rng -> rng.uniform() < rate ? runs.applyAsInt(rng) : 0, floor);
  }

  /** Tells whether it has any kernel whose conditions hold. */
  boolean isUsed() {
    return conditions.stream().allMatch(Condition::holds)
        && !(body instanceof Group group && group.members.stream().noneMatch(Entry::isUsed));
  }
}
