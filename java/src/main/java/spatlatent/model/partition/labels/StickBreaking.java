package spatlatent.model.partition.labels;

import spatlatent.graph.Sites;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.parameters.Sticks;
import spatlatent.partitions.ClusterScore;
import spatlatent.partitions.Clustering;
import spatlatent.partitions.Partition;
import spatlatent.threads.Work;
import spatlatent.threads.Workers;

/**
 * The spatial stick-breaking prior: a Gibbs step for each label, then {@link StickSteps}. See Reich
 * and Fuentes (2007), "A multivariate semiparametric Bayesian spatial modeling framework for
 * hurricane surface wind fields", Annals of Applied Statistics 1.
 */
public final class StickBreaking implements LabelSampler {
  private final Clustering clustering;
  private final Partition partition;
  private final Sticks sticks;
  private final StickSteps steps;
  private final int[] options;

  StickBreaking(PartitionState state, ClusterScore evidence, NamedArrays constants) {
    partition = state.partition;
    sticks = state.sticks;
    clustering = new Clustering(partition, new Weights(state), evidence);
    steps = new StickSteps(state, constants);
    options = new int[sticks.count()];
  }

  @Override
  public Clustering clustering() {
    return clustering;
  }

  @Override
  public int listOptions(int[] out) {
    System.arraycopy(sticks.order, 0, out, 0, sticks.count());
    return sticks.count();
  }

  @Override
  public void drawParameters(Rng rng) {
    steps.drawFromPrior(rng);
  }

  @Override
  public void initialise(Rng rng) {
    for (int site : rng.permutation(partition.sites())) {
      if (partition.label(site) == Partition.NONE) {
        place(site, Partition.NONE, rng);
      }
    }
  }

  public StickSteps steps() {
    return steps;
  }

  public void drawLabels(Rng rng) {
    Work.add(40.0 * partition.sites() * sticks.count());
    // The sticks have moved since the last time.
    clustering.prior().refresh();
    for (int site = 0; site < partition.sites(); site++) {
      Workers.stopIfCancelled();
      int own = partition.label(site);
      clustering.remove(site);
      place(site, own, rng);
    }
  }

  private void place(int site, int left, Rng rng) {
    int count = listOptions(options);
    for (int cluster : options) {
      clustering.prepareOption(cluster, left, rng);
    }
    clustering.drawLabel(site, left, options, count, 0, rng);
  }

  /** A cluster's score is the product of its stick's weights at its sites. */
  private static final class Weights extends ClusterScore {
    private final Sticks sticks;
    private final Sites sites;
    private final double[] sums;
    private final double[] atSite;
    private int located = -1;

    Weights(PartitionState state) {
      super(state.partition);
      sticks = state.sticks;
      sites = state.data.locations;
      sums = new double[sticks.count()];
      atSite = new double[sticks.count()];
    }

    private double logWeight(int site, int cluster) {
      if (site != located) {
        sticks.logWeights(sites, site, atSite);
        located = site;
      }
      return atSite[cluster];
    }

    @Override
    protected void prepare() {
      located = -1;
    }

    @Override
    protected double evaluate(int cluster) {
      return sums[cluster];
    }

    @Override
    protected double evaluateWith(int site, int cluster) {
      return logScore(cluster) + logWeight(site, cluster);
    }

    @Override
    protected void clear(int cluster) {
      sums[cluster] = 0;
    }

    @Override
    protected void include(int site, int cluster) {
      sums[cluster] += logWeight(site, cluster);
    }

    @Override
    protected void exclude(int site, int cluster) {
      sums[cluster] -= logWeight(site, cluster);
    }
  }
}
