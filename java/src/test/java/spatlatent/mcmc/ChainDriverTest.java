package spatlatent.mcmc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleConsumer;
import org.junit.jupiter.api.Test;
import spatlatent.layout.Axes;
import spatlatent.layout.Layout;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;
import spatlatent.layout.StartingValues;
import spatlatent.layout.Values;
import spatlatent.math.NamedArrays;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.threads.BackgroundTask;

class ChainDriverTest {
  private static final double[] NO_STARTS = new double[0];

  /** An autoregression about a level that it never leaves; higher levels fit better. */
  private static class Toy implements Chain {
    private final Plan plan = Plan.of(Entry.kernel("noise", "the noise", () -> this::diverge));
    private final Rng rng;
    private double level;
    private double noise;
    private long steps;

    Toy(Rng rng, double level) {
      this.rng = rng;
      this.level = level;
    }

    @Override
    public Layout layout() {
      return new Layout(
          List.of(
              new ParameterBlock(
                  "level",
                  Role.MAIN,
                  Axes.NONE,
                  Values.scalar(() -> level, value -> level = value)),
              new ParameterBlock(
                  "noise",
                  Role.MAIN,
                  Axes.NONE,
                  Values.scalar(() -> noise, value -> noise = value))));
    }

    @Override
    public void start(StartingValues given) {
      given.applyTo(layout());
    }

    @Override
    public void step() {
      if (Double.isInfinite(level)) {
        throw new NumericalException("infinite level");
      }
      plan.step(rng);
    }

    private Move diverge(Rng stream) {
      noise = 0.2 * noise + stream.normal();
      steps++;
      return Move.DIVERGED;
    }

    @Override
    public double modeScore() {
      return level + noise;
    }

    @Override
    public void describeMode(DoubleConsumer out) {
      out.accept(10 * level);
      out.accept(noise);
    }

    @Override
    public Plan plan() {
      return plan;
    }
  }

  /** Gives its chains the levels in turn. */
  private static class ToyModel implements Model<Toy> {
    private final AtomicInteger made = new AtomicInteger();
    private final double[] levels;

    ToyModel(double... levels) {
      this.levels = levels;
    }

    @Override
    public Layout layout() {
      return new Toy(new Rng(0, 0), 0).layout();
    }

    @Override
    public Toy newChain(Rng rng) {
      return new Toy(rng, levels[made.getAndIncrement()]);
    }
  }

  private static ChainDriver<Toy> driver(int threads, int warmup, int thin, double... levels) {
    var model = new ToyModel(levels);
    return new ChainDriver<>(model, new RunSettings(levels.length, threads, 7, warmup, thin));
  }

  private static double[] run(int threads, int thin, int iterations) {
    ChainDriver<Toy> driver = driver(threads, 30, thin, 0, 0, 0);
    driver.warmUp(NO_STARTS);
    return driver.sample(iterations);
  }

  @Test
  void drawsDependOnTheChainButNotOnTheThreads() {
    double[] draws = run(1, 1, 20);
    assertArrayEquals(draws, run(3, 1, 20));
    assertFalse(Arrays.equals(draws, 0, 40, draws, 40, 80));
  }

  @Test
  void thinningKeepsEveryThirdDraw() {
    double[] all = run(2, 1, 9);
    double[] thinned = run(2, 3, 9);
    assertEquals(3 * 3 * 2, thinned.length);
    assertArrayEquals(
        new double[] {all[5], all[11], all[17]}, new double[] {thinned[1], thinned[3], thinned[5]});
  }

  @Test
  void restoredChainsContinueExactlyEvenBetweenKeptDraws() {
    ChainDriver<Toy> first = driver(2, 30, 3, 0, 0);
    first.warmUp(NO_STARTS);
    first.sample(7);
    ChainDriver<Toy> second = driver(1, 30, 3, 5, 5);
    second.restore(first.save());
    assertArrayEquals(first.sample(11), second.sample(11));
  }

  @Test
  void chainsWithAnotherStampWarmUpFromTheirParameters() {
    ChainDriver<Toy> first = driver(1, 30, 1, 3, -50);
    first.warmUp(new double[] {3, 0, -50, 0});
    NamedArrays saved = first.save();
    saved.put("chain0.tuningVersion", Tunable.VERSION + 1);
    saved.put("chain1.tuningVersion", Tunable.VERSION + 1);
    ChainDriver<Toy> second = driver(2, 30, 1, 0, 0);
    second.restore(saved);
    double[] draws = second.sample(1);
    assertArrayEquals(new double[] {3, -50}, new double[] {draws[0], draws[2]});
    assertEquals(201, second.progress());
  }

  @Test
  void chainsWithOnlyTheirLastDrawsWarmUpOnceAndStayInTheirModes() {
    var saved = new NamedArrays();
    saved.put("sampled", 0);
    for (int c = 0; c < 2; c++) {
      saved.put("chain" + c + ".generator", new Rng(1, c).save());
      saved.put("chain" + c + ".divergences", Double.NaN);
    }
    saved.put("chain0.draw", 3, 0);
    saved.put("chain1.draw", -50, 0);
    ChainDriver<Toy> second = driver(2, 30, 1, 0, 0);
    second.restore(saved);
    second.sample(1);
    double[] draws = second.sample(1);
    assertArrayEquals(new double[] {3, -50}, new double[] {draws[0], draws[2]});
    assertEquals(202, second.progress());
  }

  @Test
  void warmupMovesAChainOutOfAMinorMode() {
    ChainDriver<Toy> driver = driver(2, RunSettings.ADAPTIVE, 1, 0, -50, -1);
    assertEquals(1, driver.warmUp(NO_STARTS).restarts());
    double[] draws = driver.sample(1);
    assertArrayEquals(new double[] {0, 0, -1}, new double[] {draws[0], draws[2], draws[4]});
  }

  /** Labels change after the fourth round, which would otherwise be the last. */
  @Test
  void chainsThatWereRelabelledLateAreTunedAgain() {
    List<Boolean> sparing = new ArrayList<>();
    var model =
        new ToyModel(0, 0) {
          @Override
          public boolean align(List<Toy> chains, Toy leader, boolean sparingly) {
            sparing.add(sparingly);
            return sparing.size() == 5;
          }
        };
    var driver = new ChainDriver<>(model, new RunSettings(2, 1, 7, RunSettings.ADAPTIVE, 1));
    assertEquals(175, driver(1, RunSettings.ADAPTIVE, 1, 0, 0).warmUp(NO_STARTS).iterations());
    assertEquals(325, driver.warmUp(NO_STARTS).iterations());
    assertEquals(List.of(false, false, false, true, true, true), sparing);
  }

  @Test
  void onlyADiscardedModeThatMayHoldMassIsReported() {
    ChainDriver.WarmupReport report =
        driver(2, RunSettings.ADAPTIVE, 1, 0, -50, -4).warmUp(NO_STARTS);
    assertEquals(2, report.restarts());
    assertEquals(List.of(-4.0), report.discarded().stream().map(draw -> draw[0]).toList());
  }

  @Test
  void aChainThatTrailsWithinTheLeadersModeIsNotRestarted() {
    var made = new AtomicInteger();
    var model =
        new ToyModel() {
          @Override
          public Toy newChain(Rng rng) {
            return new Toy(rng, -50 * made.getAndIncrement()) {
              @Override
              public void describeMode(DoubleConsumer out) {
                out.accept(rng.normal());
              }
            };
          }
        };
    var driver = new ChainDriver<>(model, new RunSettings(2, 2, 7, RunSettings.ADAPTIVE, 1));
    assertEquals(0, driver.warmUp(NO_STARTS).restarts());
  }

  @Test
  void divergencesAreCountedAfterWarmupAndSurviveARestore() {
    ChainDriver<Toy> first = driver(1, 30, 1, 0);
    first.warmUp(NO_STARTS);
    first.sample(7);
    ChainDriver<Toy> second = driver(1, 30, 1, 0);
    second.restore(first.save());
    second.sample(4);
    assertEquals(11, second.save().within("chain0").scalar("divergences"));
  }

  @Test
  void warmupMovesAChainThatItsModelSaysLags() {
    var model =
        new ToyModel(0, -1) {
          @Override
          public boolean lags(Toy chain, Toy leader) {
            return chain.level < leader.level;
          }
        };
    var driver = new ChainDriver<>(model, new RunSettings(2, 2, 7, RunSettings.ADAPTIVE, 1));
    assertEquals(1, driver.warmUp(NO_STARTS).restarts());
    assertEquals(0, driver.sample(1)[2]);
    assertEquals(0, driver(2, RunSettings.ADAPTIVE, 1, 0, -1).warmUp(NO_STARTS).restarts());
  }

  @Test
  void chainsThatTheUserStartedStayAndWarmUpLonger() {
    ChainDriver<Toy> driver = driver(2, RunSettings.ADAPTIVE, 1, 0, 0);
    assertEquals(
        new ChainDriver.WarmupReport(1000, 0, List.of()),
        driver.warmUp(new double[] {0, 0, -50, 0}));
    assertEquals(-50, driver.sample(1)[2]);
  }

  @Test
  void warmupHasTheLengthAskedFor() {
    for (int length : new int[] {0, 1, 2, 7, 101}) {
      ChainDriver<Toy> driver = driver(2, length, 1, 0, 0);
      assertEquals(length, driver.warmUp(NO_STARTS).iterations());
      assertEquals(length, driver.progress());
    }
    assertEquals(175, driver(2, RunSettings.ADAPTIVE, 1, 0, 0).warmUp(NO_STARTS).iterations());
  }

  @Test
  void oneChainsFailureStopsTheRestAndReachesTheCaller() {
    ChainDriver<Toy> driver = driver(2, 0, Integer.MAX_VALUE, 0, Double.POSITIVE_INFINITY);
    var task = new BackgroundTask(() -> driver.sample(Integer.MAX_VALUE));
    assertThrows(NumericalException.class, () -> task.await(0));
    assertTrue(driver.progress() < Integer.MAX_VALUE / 4.0);
  }

  @Test
  void cancellingStopsEveryChain() throws InterruptedException {
    ChainDriver<Toy> driver = driver(2, 0, Integer.MAX_VALUE, 0, 0, 0);
    var task = new BackgroundTask(() -> driver.sample(Integer.MAX_VALUE));
    assertFalse(task.await(20));
    task.cancel();
    double stoppedAt = driver.progress();
    Thread.sleep(20);
    assertEquals(stoppedAt, driver.progress());
  }
}
