package spatlatent.mcmc;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spatlatent.layout.StartingValues;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * Runs any model's chains. Each has its own stream and they meet only at fixed iterations, so the
 * draws depend neither on the threads nor on how sampling is cut into batches.
 *
 * @param <C> the model's kind of chain
 */
public final class ChainDriver<C extends Chain> {

  /** Chains that start from posterior draws need no more than the shortest adaptive warm-up. */
  private static final int RETUNING_ITERATIONS = 200;

  private final Model<C> model;
  private final RunSettings settings;
  private final List<Rng> streams;
  private final List<C> chains;
  private final AtomicLong steps = new AtomicLong();
  private long sampled;
  private List<KernelRecord> records = List.of();

  /** The last draws of chains whose saved tuning is of no use, until they are tuned again. */
  private double[] untuned = new double[0];

  /** By chain, after warm-up; NaN if they were not counted from the start. */
  private final double[] divergences;

  private final long[] work;

  /** What follows each iteration of each chain. */
  private List<Plan> walls;

  public ChainDriver(Model<C> model, RunSettings settings) {
    this.model = model;
    this.settings = settings;
    streams =
        IntStream.range(0, settings.chains()).mapToObj(c -> new Rng(settings.seed(), c)).toList();
    chains = streams.stream().map(model::newChain).toList();
    divergences = new double[chains.size()];
    work = new long[chains.size()];
    walls = chains.stream().map(chain -> Plan.of()).toList();
  }

  /** Keeps chains that are given their starts in one mode; see {@link ModeWall}. */
  public void confine(NamedArrays planes) {
    walls = chains.stream().map(chain -> Plan.of(ModeWall.entry(chain, planes))).toList();
  }

  /**
   * What warm-up did.
   *
   * @param iterations its length in each chain
   * @param restarts how often a chain was taken from a minor mode to the leading chain's state
   * @param discarded a draw from each such mode that may hold real mass
   */
  public record WarmupReport(int iterations, int restarts, List<double[]> discarded) {}

  /**
   * Starts and tunes the chains.
   *
   * @param starts a draw for each chain, end to end, with NaN where there is no starting value; or
   *     empty. Chains started by the user stay in whatever mode they find.
   */
  public WarmupReport warmUp(double[] starts) {
    start(starts);
    var schedule = new WarmupSchedule(settings.warmup(), model.warmupRoundsIfLevelled());
    var rule = new RestartRule(chains.size());
    List<double[]> discarded = new ArrayList<>();
    int restarts = 0;
    model.align(chains, chains.get(0), false);
    while (schedule.hasNext()) {
      RoundTraces traces = runRound(schedule.next());
      rule.observe(traces);
      C leader = chains.get(traces.leader());
      int[] stuck =
          starts.length == 0 && schedule.allowsRestarts() ? stuck(rule, leader) : new int[0];
      for (int c : stuck) {
        if (rule.mayHoldMass(c)) {
          discarded.add(currentDraw(chains.get(c)));
        }
        chains.get(c).read(DoubleBuffer.wrap(currentDraw(leader)));
        rule.restarted(c);
      }
      restarts += stuck.length;
      boolean relabelled = model.align(chains, leader, stuck.length == 0 && !schedule.isEarly());
      boolean undisturbed = stuck.length == 0 && !relabelled;
      boolean level = traces.isFlat() && rule.hasOnlyRivals();
      schedule.report(undisturbed && traces.settled(), undisturbed && level);
      chains.forEach(chain -> chain.pool(chains));
    }
    return new WarmupReport(schedule.iterations(), restarts, discarded);
  }

  /** Returns about how many bytes warm-up is likely to add to what the chains hold. */
  public double warmupBytes() {
    return Double.BYTES * model.warmupGrowth() * chains.size();
  }

  /** Runs more iterations and returns the kept draws, chain after chain. */
  public double[] sample(int iterations) {
    if (untuned.length > 0) {
      retune();
    }
    long first = sampled;
    int thin = settings.thin();
    int kept = (int) ((first + iterations) / thin - first / thin);
    int length = Math.multiplyExact(kept, model.width());
    double[] draws = new double[Math.multiplyExact(length, chains.size())];
    DoubleBuffer[] outs = new DoubleBuffer[chains.size()];
    Arrays.setAll(outs, c -> DoubleBuffer.wrap(draws, c * length, length));
    // What the kernels did in warm-up is of no interest.
    IntStream.range(0, chains.size()).forEach(this::takeRecords);
    advance(
        iterations,
        (c, i) -> {
          if ((first + i + 1) % thin == 0) {
            chains.get(c).write(outs[c]);
          }
        });
    keepRecords();
    sampled += iterations;
    return draws;
  }

  private List<KernelRecord> takeRecords(int chain) {
    return Stream.of(chains.get(chain).plan(), walls.get(chain))
        .flatMap(plan -> plan.takeRecords().stream())
        .toList();
  }

  private void keepRecords() {
    List<KernelRecord> all = new ArrayList<>();
    for (int c = 0; c < chains.size(); c++) {
      List<KernelRecord> own = takeRecords(c);
      divergences[c] += (double) own.stream().mapToLong(line -> line.outcome().diverged()).sum();
      all.addAll(own);
    }
    records = Plan.merged(all.stream().filter(KernelRecord::used));
  }

  /** Returns what each kernel did in the last call of {@link #sample}, over all the chains. */
  public List<KernelRecord> records() {
    return records;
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
      own.put("divergences", divergences[c]);
      own.put("tuningVersion", Tunable.VERSION);
      chains.get(c).save(own);
      walls.get(c).saveTuning(own.within("wall"));
    }
    return state;
  }

  /**
   * Takes up saved chains, in place of warm-up. Chains without the stamp of {@link Tunable#VERSION}
   * start from their last values, and are tuned again before they sample.
   */
  public void restore(NamedArrays state) {
    sampled = (long) state.scalar("sampled");
    for (int c = 0; c < chains.size(); c++) {
      NamedArrays own = state.within("chain" + c);
      streams.get(c).restore(own.get("generator"));
      divergences[c] = own.scalar("divergences");
      if (own.has("tuningVersion") && own.scalar("tuningVersion") == Tunable.VERSION) {
        chains.get(c).restore(own);
        walls.get(c).restoreTuning(own.within("wall"));
      } else {
        untuned = Vectors.concatenate(untuned, lastDraw(chains.get(c), own));
      }
    }
  }

  /** A chain's last values were saved as a "draw", or else as its "parameters". */
  private double[] lastDraw(C chain, NamedArrays saved) {
    if (saved.has("draw")) {
      return saved.get("draw");
    }
    chain.layout().restore(saved.within("parameters"));
    chain.refresh();
    return currentDraw(chain);
  }

  /** The chains are not compared, so that each goes on alike wherever it runs. */
  private void retune() {
    start(untuned);
    untuned = new double[0];
    for (var schedule = new WarmupSchedule(RETUNING_ITERATIONS, model.warmupRoundsIfLevelled());
        schedule.hasNext(); ) {
      forEachChain(c -> chains.get(c).beginTuning());
      advance(schedule.next(), (c, i) -> {});
      chains.forEach(Chain::endTuning);
    }
  }

  private void start(double[] starts) {
    if (starts.length > 0) {
      DoubleBuffer in = DoubleBuffer.wrap(starts);
      List<StartingValues> given =
          chains.stream().map(chain -> chain.layout().startingValues(in)).toList();
      forEachChain(c -> chains.get(c).start(given.get(c)));
      walls.forEach(Plan::refresh);
      return;
    }
    var searches = new TrialStarts[chains.size()];
    forEachChain(c -> searches[c] = chains.get(c).search());
    TrialStarts.Trial[] chosen = TrialStarts.disperse(List.of(searches));
    forEachChain(c -> chosen[c].adopt().run());
  }

  private int[] stuck(RestartRule rule, C leader) {
    return IntStream.range(0, chains.size())
        .filter(c -> rule.isStuck(c) || model.lags(chains.get(c), leader))
        .toArray();
  }

  private RoundTraces runRound(int length) {
    int stride = Math.max(1, length / model.scoresPerRound());
    int scores = (length + stride - 1) / stride;
    double[][] traces = new double[chains.size()][scores];
    var modes = new ModeSample[chains.size()];
    Arrays.setAll(modes, c -> new ModeSample());
    forEachChain(c -> chains.get(c).beginTuning());
    advance(
        length,
        (c, i) -> {
          if (i % stride == 0) {
            traces[c][i / stride] = chains.get(c).modeScore();
            // Every other state of the later half is enough, and each costs a pass over the data.
            int left = scores - 1 - i / stride;
            if (left % 2 == 0 && left <= scores / 2) {
              modes[c].add(chains.get(c)::describeMode);
            }
          }
        });
    chains.forEach(Chain::endTuning);
    return new RoundTraces(traces, modes);
  }

  private void advance(int iterations, Workers.Step afterEach) {
    Workers.interleave(
        chains.size(),
        iterations,
        settings.threads(),
        (c, i) -> {
          work[c] = Work.resume(work[c], () -> iterate(c));
          steps.incrementAndGet();
          afterEach.take(c, i);
        });
  }

  private void iterate(int chain) {
    chains.get(chain).step();
    walls.get(chain).step(streams.get(chain));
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
