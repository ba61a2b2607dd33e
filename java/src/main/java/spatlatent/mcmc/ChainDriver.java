package spatlatent.mcmc;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;

/**
 * Runs any model's chains. Each has its own stream and they meet only at fixed iterations, so the
 * draws depend neither on the threads nor on how sampling is cut into batches.
 *
 * @param <C> the model's kind of chain
 */
public final class ChainDriver<C extends Chain> {
  private static final int SCORES_PER_ROUND = 25;

  private final Model<C> model;
  private final RunSettings settings;
  private final List<Rng> streams;
  private final List<C> chains;
  private final AtomicLong steps = new AtomicLong();
  private long sampled;

  public ChainDriver(Model<C> model, RunSettings settings) {
    this.model = model;
    this.settings = settings;
    streams =
        IntStream.range(0, settings.chains()).mapToObj(c -> new Rng(settings.seed(), c)).toList();
    chains = streams.stream().map(model::newChain).toList();
  }

  /**
   * What warm-up did.
   *
   * @param iterations its length in each chain
   * @param restarts how often a chain was taken from a minor mode to the leading chain's state
   */
  public record WarmupReport(int iterations, int restarts) {}

  /**
   * Starts and tunes the chains.
   *
   * @param starts a draw for each chain, end to end, with NaN where there is no starting value; or
   *     empty. Chains started by the user stay in whatever mode they find.
   */
  public WarmupReport warmUp(double[] starts) {
    forEachChain(c -> chains.get(c).start(startOf(c, starts)));
    var schedule = new WarmupSchedule(settings.warmup());
    int restarts = 0;
    model.align(chains, chains.get(0));
    while (schedule.hasNext()) {
      RoundTraces traces = runRound(schedule.next());
      C leader = chains.get(traces.leader());
      int[] stragglers =
          starts.length == 0 && schedule.allowsRestarts() ? stragglers(traces) : new int[0];
      for (int c : stragglers) {
        chains.get(c).read(DoubleBuffer.wrap(currentDraw(leader)));
      }
      restarts += stragglers.length;
      model.align(chains, leader);
      schedule.report(stragglers.length == 0 && traces.settled());
    }
    return new WarmupReport(schedule.iterations(), restarts);
  }

  /** Runs more iterations and returns the kept draws, chain after chain. */
  public double[] sample(int iterations) {
    long first = sampled;
    int thin = settings.thin();
    int kept = (int) ((first + iterations) / thin - first / thin);
    int length = Math.multiplyExact(kept, model.width());
    double[] draws = new double[Math.multiplyExact(length, chains.size())];
    DoubleBuffer[] outs = new DoubleBuffer[chains.size()];
    Arrays.setAll(outs, c -> DoubleBuffer.wrap(draws, c * length, length));
    advance(
        iterations,
        (c, i) -> {
          if ((first + i + 1) % thin == 0) {
            chains.get(c).write(outs[c]);
          }
        });
    sampled += iterations;
    return draws;
  }

  /** Returns the iterations run so far, averaged over the chains; any thread may ask. */
  public double progress() {
    return steps.get() / (double) chains.size();
  }

  /** Returns all that is needed to continue the chains exactly, once warm-up is over. */
  public NamedArrays save() {
    var state = new NamedArrays();
    state.put("sampled", (double) sampled);
    for (int c = 0; c < chains.size(); c++) {
      NamedArrays own = state.within("chain" + c);
      own.put("generator", streams.get(c).save());
      own.put("draw", currentDraw(chains.get(c)));
      chains.get(c).saveTuning(own.within("tuning"));
    }
    return state;
  }

  /** Takes up saved chains, in place of warm-up. */
  public void restore(NamedArrays state) {
    sampled = (long) state.scalar("sampled");
    for (int c = 0; c < chains.size(); c++) {
      NamedArrays own = state.within("chain" + c);
      streams.get(c).restore(own.get("generator"));
      chains.get(c).read(DoubleBuffer.wrap(own.get("draw")));
      chains.get(c).restoreTuning(own.within("tuning"));
    }
  }

  private int[] stragglers(RoundTraces traces) {
    C leader = chains.get(traces.leader());
    return IntStream.range(0, chains.size())
        .filter(c -> traces.straggles(c) || model.lags(chains.get(c), leader))
        .toArray();
  }

  private double[] startOf(int chain, double[] starts) {
    int width = model.width();
    return starts.length == 0
        ? Starts.free(width)
        : Arrays.copyOfRange(starts, chain * width, (chain + 1) * width);
  }

  private RoundTraces runRound(int length) {
    int stride = Math.max(1, length / SCORES_PER_ROUND);
    double[][] traces = new double[chains.size()][(length + stride - 1) / stride];
    forEachChain(c -> chains.get(c).beginTuning());
    advance(
        length,
        (c, i) -> {
          if (i % stride == 0) {
            traces[c][i / stride] = chains.get(c).modeScore();
          }
        });
    chains.forEach(Chain::endTuning);
    return new RoundTraces(traces);
  }

  private void advance(int iterations, Workers.Step afterEach) {
    Workers.interleave(
        chains.size(),
        iterations,
        settings.threads(),
        (c, i) -> {
          chains.get(c).step();
          steps.incrementAndGet();
          afterEach.take(c, i);
        });
  }

  private double[] currentDraw(C chain) {
    double[] draw = new double[model.width()];
    chain.write(DoubleBuffer.wrap(draw));
    return draw;
  }

  private void forEachChain(IntConsumer task) {
    Workers.run(chains.size(), settings.threads(), task);
  }
}
