package spatlatent.model.partition;

import java.util.ArrayList;
import java.util.List;
import spatlatent.math.Rng;
import spatlatent.mcmc.Plan;
import spatlatent.model.partition.labels.LabelPrior;
import spatlatent.model.partition.labels.MassPrior;
import spatlatent.model.partition.labels.ProductPartition;
import spatlatent.model.partition.steps.PartitionPlan;
import spatlatent.partitions.Clustering;
import spatlatent.partitions.Partition;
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

  private static final int MOST_RUNGS = 100;

  /** A boundary keeps clusters apart at any mass. Their number has then stopped for this long. */
  private static final int IDLE_RUNGS = 12;

  /** Mean numbers of clusters that are closer than this count as equal. */
  private static final double TOLERANCE = 0.02;

  /** A rung's sweeps visit about this many sites, since the count is relatively surer on many. */
  private static final int VISITS = 30_000;

  private static final int FEWEST_SWEEPS = 40;
  private static final int MOST_SWEEPS = 300;

  /** Weighing a partition visits every cluster for each site, so it needs few for their root. */
  private static final double MOST_WEIGHED_CLUSTERS = 4;

  private final Partition partition;
  private final ProductPartition sampler;
  private final Plan plan;
  private final int sweeps;
  private final List<Landmark> landmarks = new ArrayList<>();
  private final MassPrior prior;

  /** The table is part of the model, so it must not vary with the run's seed. */
  private final Rng rng = new Rng(0, 0);

  private double logMass;

  private record Rung(double logMass, double count) {}

  /** A partition that was met, with the log weight at a mass of 1 of all that resemble it. */
  private record Landmark(int clusters, double logWeight) {}

  MassLadder(LabelPrior labels, double fall) {
    sampler = labels.withoutOutcomes(() -> logMass);
    plan = PartitionPlan.ofCohesion(sampler);
    partition = sampler.clustering().partition();
    sweeps = Math.max(FEWEST_SWEEPS, Math.min(MOST_SWEEPS, VISITS / partition.sites()));
    sampler.initialise(rng);
    List<Rung> rungs = climb(descend());
    prior =
        new MassPrior(
            rungs.stream().mapToDouble(Rung::logMass).toArray(),
            rungs.stream().mapToDouble(Rung::count).toArray(),
            fall);
  }

  MassPrior prior() {
    return prior;
  }

  /**
   * Returns the greatest {@link Clustering#logWeightNearby} that the prior was seen to reach, at a
   * mass that gives few clusters. It stands for the normalising constant, with the same bias as the
   * weight that it is to divide.
   */
  double greatestLogWeight(double atLogMass) {
    return landmarks.stream()
        .mapToDouble(landmark -> landmark.logWeight() + landmark.clusters() * atLogMass)
        .max()
        .orElse(0);
  }

  /** Returns the rungs from a mass of 1 down to the last at which the clusters became fewer. */
  private List<Rung> descend() {
    List<Rung> rungs = new ArrayList<>(List.of(visit(0)));
    int last = 0;
    while (rungs.get(last).count() > 1 + TOLERANCE
        && rungs.size() < Math.min(MOST_RUNGS, last + IDLE_RUNGS)) {
      Rung rung = visit(logMass - gap());
      rungs.add(rung);
      boolean allAlone = rung.count() > partition.sites() - TOLERANCE;
      if (allAlone || rung.count() < Math.max(1 + TOLERANCE, rungs.get(last).count() - TOLERANCE)) {
        last = rungs.size() - 1;
      }
    }
    return rungs.subList(0, last + 1);
  }

  /** The count lags behind the mass, so a rung that was also met on the way down averages both. */
  private List<Rung> climb(List<Rung> down) {
    double most = (partition.sites() + down.get(down.size() - 1).count()) / 2;
    List<Rung> rungs = new ArrayList<>();
    for (int i = down.size() - 1; i > -MOST_RUNGS; i--) {
      Rung rung = visit(i >= 0 ? down.get(i).logMass() : logMass + gap());
      rungs.add(i >= 0 ? new Rung(logMass, (rung.count() + down.get(i).count()) / 2) : rung);
      if (rungs.size() > 1 && rung.count() >= most) {
        break;
      }
    }
    return rungs;
  }

  private double gap() {
    return LEAST_GAP + GAP_GROWTH * Math.abs(logMass);
  }

  /** The first third of the sweeps settle and tune the chain. */
  private Rung visit(double next) {
    logMass = next;
    plan.beginTuning();
    meanCount(sweeps / 3);
    plan.endTuning();
    var rung = new Rung(logMass, meanCount(sweeps - sweeps / 3));
    int clusters = partition.count();
    if (clusters <= MOST_WEIGHED_CLUSTERS * Math.sqrt(partition.sites())) {
      landmarks.add(
          new Landmark(clusters, sampler.clustering().logWeightNearby() - clusters * logMass));
    }
    return rung;
  }

  private double meanCount(int length) {
    sampler.clustering().prior().refresh();
    double total = 0;
    for (int sweep = 0; sweep < length; sweep++) {
      Workers.stopIfCancelled();
      plan.step(rng);
      total += partition.count();
    }
    return total / length;
  }
}
