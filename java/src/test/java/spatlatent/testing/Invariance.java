package spatlatent.testing;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import spatlatent.math.Rng;

/**
 * Tests that a step leaves a joint law of parameters and data invariant. One batch of exact draws
 * is compared with a second batch to which the step was applied, by a Kolmogorov-Smirnov test of
 * each statistic. A correct step fails with probability under {@link #FALSE_ALARM}.
 */
public final class Invariance {
  private static final double FALSE_ALARM = 1e-4;
  private static final int REPLICATES = 2000;

  /** Repeating the step lets a small fault accumulate. */
  private static final int REPEATS = 6;

  private static final int MOVE_TRIALS = 300;

  /** Some claimed value must move in more trials than this. */
  private static final int FEWEST_STEP_MOVES = 240;

  /** So must each in this many, which is lower since a step may reach only a few at a time. */
  private static final int FEWEST_VALUE_MOVES = 10;

  /** A smaller change could be rounding error. */
  private static final double SMALLEST_MOVE = 1e-6;

  private static final int MOST_CLAIMED = 1000;

  private Invariance() {}

  /**
   * One exact draw, with the step to apply to it and the statistics to compare. A step that does
   * nothing keeps any law, so the trial also says what must move.
   *
   * @param claim writes the current value of everything that the step claims to update
   */
  public record Trial(Runnable step, Supplier<double[]> statistics, Consumer<DoubleBuffer> claim) {
    /** Claims that the step updates every statistic. */
    public Trial(Runnable step, Supplier<double[]> statistics) {
      this(step, statistics, out -> out.put(statistics.get()));
    }
  }

  /**
   * Asserts that the correct step moves all that it claims and passes, and that each broken one
   * fails.
   */
  @SafeVarargs
  public static void check(Function<Rng, Trial> correct, Function<Rng, Trial>... broken) {
    checkMoves(correct);
    double[][] exact = batch(correct, 0, 0, REPLICATES);
    double excess = largestExcess(exact, batch(correct, REPEATS, REPLICATES, REPLICATES));
    assertTrue(excess < 1, "the step changed the law: " + excess + " times the critical distance");
    // Most faults pass the larger critical distance of a small batch, which saves the full one.
    for (Function<Rng, Trial> twin : broken) {
      assertTrue(
          IntStream.of(REPLICATES / 10, REPLICATES)
              .anyMatch(count -> largestExcess(exact, batch(twin, REPEATS, REPLICATES, count)) > 1),
          "a fault went unseen");
    }
  }

  /** Does that for the twins with a wrong prior and with a wrong likelihood. */
  public static void checkWithFaults(Function<Fault, Function<Rng, Trial>> trials) {
    check(trials.apply(Fault.NONE), trials.apply(Fault.PRIOR), trials.apply(Fault.LIKELIHOOD));
  }

  private static double[][] batch(
      Function<Rng, Trial> draw, int repeats, int firstSeed, int count) {
    return IntStream.range(firstSeed, firstSeed + count)
        .parallel()
        .mapToObj(seed -> run(draw.apply(new Rng(seed, 0)), repeats))
        .toArray(double[][]::new);
  }

  private static double[] run(Trial trial, int repeats) {
    for (int i = 0; i < repeats; i++) {
      trial.step().run();
    }
    return trial.statistics().get();
  }

  private static void checkMoves(Function<Rng, Trial> draw) {
    List<double[]> changes =
        IntStream.range(0, MOVE_TRIALS)
            .parallel()
            .mapToObj(seed -> changes(draw.apply(new Rng(seed, 0))))
            .toList();
    int claimed = changes.get(0).length;
    assertTrue(
        changes.stream().allMatch(own -> own.length == claimed), "the claim's length varies");
    List<Integer> stuck =
        IntStream.range(0, claimed)
            .filter(
                i ->
                    changes.stream().filter(own -> own[i] > SMALLEST_MOVE).count()
                        < FEWEST_VALUE_MOVES)
            .boxed()
            .toList();
    assertTrue(stuck.isEmpty(), "of " + claimed + " claimed values, these seldom moved: " + stuck);
    long moves =
        changes.stream()
            .filter(own -> Arrays.stream(own).anyMatch(change -> change > SMALLEST_MOVE))
            .count();
    assertTrue(moves > FEWEST_STEP_MOVES, "the step seldom moved");
  }

  private static double[] changes(Trial trial) {
    double[] before = claimed(trial);
    IntStream.range(0, REPEATS).forEach(i -> trial.step().run());
    double[] after = claimed(trial);
    return IntStream.range(0, before.length)
        .mapToDouble(i -> Math.abs(after[i] - before[i]))
        .toArray();
  }

  private static double[] claimed(Trial trial) {
    DoubleBuffer out = DoubleBuffer.allocate(MOST_CLAIMED);
    trial.claim().accept(out);
    return Arrays.copyOf(out.array(), out.position());
  }

  /** Returns the largest distance, over its critical value under Bonferroni's correction. */
  private static double largestExcess(double[][] one, double[][] other) {
    int statistics = one[0].length;
    double critical =
        Math.sqrt(Math.log(2 * statistics / FALSE_ALARM) * (0.5 / one.length + 0.5 / other.length));
    return IntStream.range(0, statistics)
            .mapToDouble(j -> distance(sortedColumn(one, j), sortedColumn(other, j)))
            .max()
            .orElseThrow()
        / critical;
  }

  /** Rounds, so that a statistic that is constant but for rounding error shows no difference. */
  private static double[] sortedColumn(double[][] batch, int j) {
    double[] column =
        Arrays.stream(batch).mapToDouble(row -> Math.rint(row[j] * 1e8)).sorted().toArray();
    assertTrue(
        Arrays.stream(column).allMatch(Double::isFinite), "statistic " + j + " is not finite");
    return column;
  }

  private static double distance(double[] a, double[] b) {
    double largest = 0;
    int i = 0;
    int j = 0;
    while (i < a.length && j < b.length) {
      double value = Math.min(a[i], b[j]);
      while (i < a.length && a[i] <= value) {
        i++;
      }
      while (j < b.length && b[j] <= value) {
        j++;
      }
      largest = Math.max(largest, Math.abs(i / (double) a.length - j / (double) b.length));
    }
    return largest;
  }
}
