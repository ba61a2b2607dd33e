package spatlatent.model.partition.labels;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.DoubleSupplier;
import spatlatent.cluster.partitions.Partition;
import spatlatent.math.Rng;
import spatlatent.threads.Workers;

/**
 * Makes the table of a {@link MassPrior}, by sampling the partition's prior on a ladder of masses.
 * It reaches from the fewest clusters that the cohesion allows to half as many as there are sites.
 * This is the path sampling of Gelman and Meng (1998), "Simulating normalizing constants",
 * Statistical Science 13.
 */
final class MassLadder {
  /** Rungs are this far apart near a mass of 1, where the number of clusters changes fastest. */
  private static final double LEAST_GAP = 0.7;

  /** One more cluster takes ever longer to appear, so the gap grows by this share of log mass. */
  private static final double GAP_GROWTH = 0.15;

  private static final int MOST_RUNGS = 200;

  /** A boundary keeps clusters apart at any mass. Their number has then stopped for this long. */
  private static final int IDLE_RUNGS = 12;

  /** Mean numbers of clusters that are closer than this count as equal. */
  private static final double TOLERANCE = 0.02;

  /** A rung's sweeps visit about this many sites, since the count is relatively surer on many. */
  private static final int VISITS = 30_000;

  private static final int FEWEST_SWEEPS = 40;
  private static final int MOST_SWEEPS = 300;

  private final Partition partition;
  private final LabelSampler sampler;
  private final double mostClusters;
  private final int sweeps;

  /** The table is part of the model, so it must not vary with the run's seed. */
  private final Rng rng = new Rng(0, 0);

  private double logMass;

  /** Takes what samples the prior of a partition, under a log mass that may change. */
  MassLadder(int sites, BiFunction<Partition, DoubleSupplier, LabelSampler> priorSampler) {
    partition = new Partition(sites, sites + 1);
    sampler = priorSampler.apply(partition, () -> logMass);
    mostClusters = (sites + 1) / 2.0;
    sweeps = Math.max(FEWEST_SWEEPS, Math.min(MOST_SWEEPS, VISITS / sites));
  }

  private record Rung(double logMass, double count) {}

  /** The count lags behind the mass, so each rung averages the way down and the way back up. */
  MassPrior prior(double fall) {
    sampler.initialise(rng);
    List<Rung> down = descendFrom(climb());
    double[] logMasses = new double[down.size()];
    double[] counts = new double[down.size()];
    for (int i = 0; i < counts.length; i++) {
      Rung rung = down.get(counts.length - 1 - i);
      logMasses[i] = rung.logMass();
      counts[i] = (rung.count() + visit(rung.logMass()).count()) / 2;
    }
    return new MassPrior(logMasses, counts, fall);
  }

  private Rung climb() {
    Rung rung = visit(0);
    for (int i = 0; i < MOST_RUNGS && rung.count() < mostClusters; i++) {
      rung = visit(logMass + gap());
    }
    return rung;
  }

  /** Leaves out the rungs at either end that add nothing. */
  private List<Rung> descendFrom(Rung top) {
    List<Rung> rungs = new ArrayList<>(List.of(top, visit(logMass - gap())));
    int first = 0;
    int last = 1;
    while (rungs.get(last).count() > 1 + TOLERANCE
        && rungs.size() < Math.min(MOST_RUNGS, last + IDLE_RUNGS)) {
      Rung rung = visit(logMass - gap());
      rungs.add(rung);
      boolean tooMany = rungs.get(rungs.size() - 2).count() >= mostClusters;
      first = tooMany ? rungs.size() - 2 : first;
      if (tooMany || rung.count() < Math.max(1 + TOLERANCE, rungs.get(last).count() - TOLERANCE)) {
        last = rungs.size() - 1;
      }
    }
    return rungs.subList(first, last + 1);
  }

  private double gap() {
    return LEAST_GAP + GAP_GROWTH * Math.abs(logMass);
  }

  /** The first third of the sweeps settle and tune the chain. */
  private Rung visit(double next) {
    logMass = next;
    sampler.beginTuning();
    meanCount(sweeps / 3);
    sampler.endTuning();
    return new Rung(logMass, meanCount(sweeps - sweeps / 3));
  }

  private double meanCount(int length) {
    sampler.clustering().prior().refresh();
    double total = 0;
    for (int sweep = 0; sweep < length; sweep++) {
      Workers.stopIfCancelled();
      sampler.sweep(rng);
      total += partition.count();
    }
    return total / length;
  }
}
