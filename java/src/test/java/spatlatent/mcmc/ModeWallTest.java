package spatlatent.mcmc;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import spatlatent.layout.Axes;
import spatlatent.layout.Layout;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;
import spatlatent.layout.StartingValues;
import spatlatent.layout.Values;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;

class ModeWallTest {
  private static final double CENTRE = 2.5;
  private static final int DRAWS = 40_000;

  /** Its two modes are unit normals that overlap, and it changes between them once in 100 steps. */
  private static final class TwoModes implements Chain {
    private final Rng rng;
    private final Plan plan = Plan.of(Entry.draw("both", "the mode and the value", this::move));
    private double mode;
    private double value;

    TwoModes(Rng rng) {
      this.rng = rng;
    }

    private void move(Rng stream) {
      mode *= stream.uniform() < 0.01 ? -1 : 1;
      value = mode + stream.normal();
    }

    @Override
    public Layout layout() {
      return new Layout(
          List.of(
              new ParameterBlock(
                  "mode", Role.MAIN, Axes.NONE, Values.scalar(() -> mode, own -> mode = own)),
              new ParameterBlock(
                  "value", Role.MAIN, Axes.NONE, Values.scalar(() -> value, own -> value = own))));
    }

    @Override
    public void start(StartingValues given) {
      given.applyTo(layout());
    }

    @Override
    public Plan plan() {
      return plan;
    }

    @Override
    public void step() {
      plan.step(rng);
    }

    @Override
    public double modeScore() {
      return 0;
    }

    @Override
    public void describeMode(DoubleConsumer out) {
      out.accept(value);
    }
  }

  private static ChainDriver<TwoModes> confined() {
    var model =
        new Model<TwoModes>() {
          @Override
          public Layout layout() {
            return newChain(new Rng(0, 0)).layout();
          }

          @Override
          public TwoModes newChain(Rng rng) {
            return new TwoModes(rng);
          }
        };
    var walls = new NamedArrays();
    TwoModes unit = model.newChain(new Rng(0, 0));
    unit.value = 1;
    walls.put("normals", ModeSample.sketch(unit));
    walls.put("nears", -CENTRE + 0.25);
    walls.put("fars", CENTRE - 0.25);
    var driver = new ChainDriver<>(model, new RunSettings(1, 1, 7, 10, 1));
    driver.confine(walls);
    return driver;
  }

  private static ChainDriver<TwoModes> started() {
    ChainDriver<TwoModes> driver = confined();
    driver.warmUp(new double[] {-CENTRE, -CENTRE});
    return driver;
  }

  /** A thin wall would cut off the tail, and would hold chains of the other mode in theirs. */
  @Test
  void aChainKeepsItsWholeModeAndLittleOfTheOther() {
    ChainDriver<TwoModes> driver = started();
    double[] draws = driver.sample(DRAWS);
    double[] values =
        IntStream.range(0, DRAWS)
            .filter(i -> draws[2 * i] < 0)
            .mapToDouble(i -> draws[2 * i + 1])
            .toArray();
    assertTrue(values.length > 0.99 * DRAWS);
    assertEquals(-CENTRE, StatUtils.mean(values), 0.03);
    assertEquals(1, StatUtils.variance(values), 0.03);
    assertTrue(Arrays.stream(values).anyMatch(value -> value > 0.5));
    Move wall = driver.records().get(1).outcome();
    assertEquals(0.01, 1 - (double) wall.accepted() / wall.proposed(), 0.002);
  }

  @Test
  void restoredChainsContinueExactly() {
    ChainDriver<TwoModes> first = started();
    for (int i = 0; i < 500; i++) {
      ChainDriver<TwoModes> second = confined();
      second.restore(first.save());
      assertArrayEquals(first.sample(2), second.sample(2));
    }
  }
}
