package spatlatent.mcmc;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Wandering.Jump;
import spatlatent.threads.Work;

/**
 * How many times as long as usual the longer Hamiltonian trajectories are. A curved ridge or a long
 * tail takes many usual trajectories to cross, each in a new direction, and a single longer one
 * crosses it for less.
 *
 * <p>Warm-up lengthens them until the slowest variables stop gaining on the work, which is a
 * no-U-turn rule: see Wu, Stoehr and Robert (2018), "Faster Hamiltonian Monte Carlo by learning
 * leapfrog scale", arXiv:1810.04449. The usual rule asks when most variables turn, and so misses a
 * few wide ones among thousands. This one also counts what other kernels do between trajectories.
 */
final class TrajectoryReach implements Tunable {
  /** A long trajectory is looked at so many times on its way. */
  static final int STAGES = 4;

  /** Long and ordinary trajectories suit different directions, so each kind gets an even share. */
  private static final double LONG_SHARE = 0.5;

  /**
   * Three quarters of an orbit on a standard normal. Half of one or a whole one would keep each
   * variable's distance from the centre.
   */
  private static final double FIRST = 2.6;

  private static final double MOST = 16;

  /** If the whole length pays, the next round tries this multiple. */
  private static final double GROWTH = 2;

  /** Longer trajectories must promise this gain, since their rejections are costly and erratic. */
  private static final double LEAST_GAIN = 1.05;

  private static final int FEWEST_OF_EACH = 8;

  /** The reach that warm-up explores, and that which it has found best. */
  private double tried = FIRST;

  private double best = 1;
  private double learned = 1;
  private boolean tuning;
  private final int firstWatched;
  private final int endWatched;
  private final List<double[]> points = new ArrayList<>();

  // The jumps between trajectories, of usual ones, and of long ones up to each stage.
  private final List<Jump> between = new ArrayList<>();
  private final List<Jump> usual = new ArrayList<>();
  private final List<List<Jump>> stages =
      Stream.<List<Jump>>generate(ArrayList::new).limit(STAGES).toList();

  private Optional<Visit> last = Optional.empty();

  /** The watched variables at a point that was passed, and the {@link Work} done by then. */
  record Visit(double[] values, long work) {
    private Jump to(Visit next, double acceptance) {
      double[] change = new double[values.length];
      if (acceptance > 0) {
        Vectors.scale(
            Math.sqrt(acceptance), Vectors.difference(next.values, values), change, change.length);
      }
      return new Jump(change, (double) (next.work - work));
    }
  }

  /** Takes the range of the variables whose mixing matters. */
  TrajectoryReach(int firstWatched, int endWatched) {
    this.firstWatched = firstWatched;
    this.endWatched = endWatched;
  }

  Visit visit(double[] point) {
    return new Visit(Arrays.copyOfRange(point, firstWatched, endWatched), Work.done());
  }

  /** Returns the factor on the next trajectory's length. */
  double draw(Rng rng) {
    double reach = tuning ? tried : best;
    return reach > 1 && rng.uniform() < LONG_SHARE ? reach : 1;
  }

  /** Learns from a trajectory's start and then its end, or each of its stages if it was long. */
  void observe(List<Visit> visits, double acceptance) {
    Visit start = visits.get(0);
    points.add(start.values);
    last.ifPresent(own -> between.add(own.to(start, 1)));
    for (int stage = 1; stage < visits.size(); stage++) {
      (visits.size() == 2 ? usual : stages.get(stage - 1))
          .add(start.to(visits.get(stage), acceptance));
    }
  }

  /** Notes where a step has left the chain. */
  void leaveAt(double[] point) {
    last = Optional.of(visit(point));
  }

  @Override
  public void beginTuning() {
    tuning = true;
  }

  @Override
  public void endTuning() {
    tuning = false;
    if (Math.min(stages.get(0).size(), usual.size()) >= FEWEST_OF_EACH) {
      choose(new Wandering(points));
    }
    last = Optional.empty();
    Stream.concat(Stream.of(points, between, usual), stages.stream()).forEach(List::clear);
  }

  private void choose(Wandering wandering) {
    double lowest = cost(usual, wandering);
    best = 1;
    for (int stage = 0; stage < STAGES; stage++) {
      double reach = tried * (stage + 1) / STAGES;
      double own = cost(stages.get(stage), wandering);
      if (reach >= FIRST && LEAST_GAIN * own < lowest) {
        lowest = own;
        best = reach;
      }
    }
    learned = best;
    tried =
        Math.max(
            FIRST, Math.min(MOST, best == tried ? GROWTH * best : best * STAGES / (STAGES - 1)));
  }

  /** Returns the work of an effective draw, if the long trajectories were of one kind. */
  private double cost(List<Jump> longer, Wandering wandering) {
    // Other kernels count only where they go far, since their short steps are mostly undone again.
    double[] decays =
        Arrays.stream(wandering.decays(between)).map(own -> own * own / (1 + own)).toArray();
    Vectors.addScaled(LONG_SHARE, wandering.decays(longer), decays, decays.length);
    Vectors.addScaled(1 - LONG_SHARE, wandering.decays(usual), decays, decays.length);
    double work =
        Jump.meanWork(between)
            + LONG_SHARE * Jump.meanWork(longer)
            + (1 - LONG_SHARE) * Jump.meanWork(usual);
    return work * Wandering.longestTime(decays);
  }

  /** Each chain's choice is noisy, so all take the mean. */
  @Override
  public void pool(List<? extends Tunable> counterparts) {
    double mean =
        counterparts.stream()
            .mapToDouble(other -> ((TrajectoryReach) other).learned)
            .average()
            .orElse(best);
    best = mean < Math.sqrt(FIRST) ? 1 : Math.max(FIRST, mean);
  }

  @Override
  public void saveTuning(NamedArrays out) {
    out.put("reach", best);
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    best = in.scalar("reach");
    learned = best;
  }
}
