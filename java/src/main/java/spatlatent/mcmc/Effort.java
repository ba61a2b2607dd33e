package spatlatent.mcmc;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Wandering.Jump;
import spatlatent.threads.Work;

/**
 * Shares a chain's effort between some parts of its plan. An iteration is one or more cycles, and
 * each part runs in some share of them. Warm-up chooses both, from how far each part moves the
 * watched variables for its {@link Work}, to give the slowest of them the most effective draws.
 */
final class Effort implements Kernel {
  /** About the work of storing, relabelling and judging a draw, which a cycle should outweigh. */
  private static final double DRAW_WORK = 150_000;

  /** However slow the chain, an iteration needs no more than this, or two whole cycles. */
  private static final double AMPLE_WORK = 20 * DRAW_WORK;

  private static final int MOST_CYCLES = 12;

  /**
   * A part keeps this share of an average one's work. Its jumps may be too rare for warm-up to see,
   * as are those between modes, or in variables that are not watched.
   */
  private static final double LEAST_SHARE = 0.3;

  /** A shorter round shows little but the climb from the start. */
  private static final int FEWEST_ITERATIONS = 25;

  /** The jumps of a part that a choice may rest on, and that the next round starts with. */
  private static final int MOST_JUMPS = 300;

  private static final int KEPT_JUMPS = 10;

  /** More cycles must promise this gain, since they lengthen warm-up too. */
  private static final double LEAST_GAIN = 1.03;

  /** The search changes one rate at a time by this factor. */
  private static final double SEARCH_STEP = 1.2;

  /** How seldom a part may run. */
  public enum Floor {
    /** See {@link #LEAST_SHARE}. */
    SMALL_SHARE,

    /**
     * For the one part that follows ridges. A round of warm-up is too short to show a long ridge,
     * and mistakes the others' jitter across it for progress.
     */
    EVERY_ITERATION,

    /** For a part that the others need between their own steps. */
    EVERY_CYCLE
  }

  record Part(Kernel kernel, Floor floor) {}

  private final List<Part> parts;
  private final Supplier<double[]> watched;

  /** By part, how often it runs in an average iteration. The greatest is the number of cycles. */
  private double[] rates;

  /** The same as this chain's own warm-up left them. */
  private double[] learned;

  private boolean tuning;
  private final List<double[]> points = new ArrayList<>();

  /** By part, its latest jumps. A part that seldom runs keeps some from earlier rounds. */
  private final List<Deque<Jump>> jumps;

  Effort(List<Part> parts, Supplier<double[]> watched) {
    this.parts = parts;
    this.watched = watched;
    rates = new double[parts.size()];
    Arrays.fill(rates, 1);
    learned = rates;
    jumps = parts.stream().<Deque<Jump>>map(part -> new ArrayDeque<>()).toList();
  }

  @Override
  public Move step(Rng rng) {
    int cycles = cycles(rates);
    // Systematic sampling spreads each part's runs evenly over the cycles.
    double[] due = new double[rates.length];
    Arrays.setAll(due, part -> rng.uniform());
    Move total = Move.NONE;
    for (int cycle = 0; cycle < cycles; cycle++) {
      for (int part = 0; part < rates.length; part++) {
        due[part] += parts.get(part).floor == Floor.EVERY_CYCLE ? 1 : rates[part] / cycles;
        if (due[part] >= 1) {
          due[part]--;
          total = total.plus(tuning ? measure(part, rng) : parts.get(part).kernel.step(rng));
        }
      }
    }
    if (tuning) {
      points.add(watched.get());
    }
    return total;
  }

  private static int cycles(double[] rates) {
    return (int) Math.ceil(Vectors.largest(rates, rates.length));
  }

  private Move measure(int part, Rng rng) {
    double[] before = watched.get();
    long work = Work.done();
    Move move = parts.get(part).kernel.step(rng);
    jumps
        .get(part)
        .add(new Jump(Vectors.difference(watched.get(), before), (double) (Work.done() - work)));
    keepLatest(jumps.get(part), MOST_JUMPS);
    return move;
  }

  private static void keepLatest(Deque<Jump> own, int count) {
    while (own.size() > count) {
      own.remove();
    }
  }

  @Override
  public void beginTuning() {
    tuning = true;
  }

  @Override
  public void endTuning() {
    tuning = false;
    if (points.size() >= FEWEST_ITERATIONS && jumps.stream().noneMatch(Deque::isEmpty)) {
      rates = new Choice().best();
      learned = rates;
    }
    points.clear();
    jumps.forEach(own -> keepLatest(own, KEPT_JUMPS));
  }

  /** Each chain's choice is noisy, so all take the mean. */
  @Override
  public void pool(List<? extends Tunable> counterparts) {
    List<double[]> all =
        counterparts.stream()
            .map(other -> ((Effort) other).learned)
            .filter(other -> other.length == learned.length)
            .toList();
    rates = new double[learned.length];
    all.forEach(other -> Vectors.addScaled(1, other, rates, rates.length));
    Arrays.setAll(rates, part -> rates[part] / all.size());
  }

  @Override
  public void saveTuning(NamedArrays out) {
    out.put("rates", rates.clone());
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    rates = in.get("rates").clone();
    learned = rates;
  }

  /** The rates that the last round's measurements favour. */
  private final class Choice {
    private final double[] works =
        jumps.stream().mapToDouble(own -> 1 + Jump.meanWork(own)).toArray();

    /** By part and variable. */
    private final double[][] decays;

    private final double wholeCycle;

    Choice() {
      decays = jumps.stream().map(new Wandering(points)::decays).toArray(double[][]::new);
      wholeCycle = Vectors.sum(works, 0, works.length);
    }

    double[] best() {
      double[] best = ratesAt(1);
      for (int cycles = 2; cycles <= MOST_CYCLES; cycles += 1 + cycles / 3) {
        double[] other = ratesAt(cycles);
        boolean affordable =
            Vectors.dot(other, works, works.length) <= Math.max(AMPLE_WORK, 2 * wholeCycle);
        best = affordable && LEAST_GAIN * cost(other) < cost(best) ? other : best;
      }
      return best;
    }

    /** Lowers each part's rate from the number of cycles, for as long as that pays. */
    private double[] ratesAt(int cycles) {
      double[] trial = new double[works.length];
      Arrays.fill(trial, cycles);
      double lowest = cost(trial);
      for (boolean improved = true; improved; ) {
        improved = false;
        for (int part = 0; part < trial.length; part++) {
          double kept = trial[part];
          trial[part] = Math.max(leastRate(part, trial, cycles), kept / SEARCH_STEP);
          double reached = trial[part] < kept ? cost(trial) : lowest;
          improved |= reached < lowest;
          trial[part] = reached < lowest ? trial[part] : kept;
          lowest = Math.min(lowest, reached);
        }
      }
      return trial;
    }

    private double leastRate(int part, double[] trial, int cycles) {
      double total = Vectors.dot(trial, works, works.length);
      double share = Math.min(cycles, LEAST_SHARE * total / works.length / works[part]);
      return switch (parts.get(part).floor) {
        case SMALL_SHARE -> share;
        case EVERY_ITERATION -> Math.max(1, share);
        case EVERY_CYCLE -> cycles;
      };
    }

    /** Returns the work of an effective draw. */
    private double cost(double[] trial) {
      double[] total = new double[decays[0].length];
      for (int part = 0; part < trial.length; part++) {
        Vectors.addScaled(trial[part], decays[part], total, total.length);
      }
      return (DRAW_WORK + Vectors.dot(trial, works, works.length)) * Wandering.longestTime(total);
    }
  }
}
