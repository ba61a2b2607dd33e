package spatlatent.partitions;

import java.util.Arrays;

/**
 * A prior that allows only clusters that hold at least so much of some amount, such as people. It
 * scores every cluster alike, and keeps their totals for the moves, which must ask it first.
 */
public final class RegionMinimum extends ClusterScore {
  /** Sums of fractions that are meant to reach the minimum may round to just under it. */
  private static final double ROUNDING = 1e-9;

  private final double[] amounts;
  private final double minimum;
  private final double[] totals;

  /** Takes each site's amount. */
  public RegionMinimum(Partition partition, double[] amounts, double minimum) {
    super(partition);
    this.amounts = amounts;
    this.minimum = minimum * (1 - ROUNDING);
    totals = new double[partition.capacity()];
  }

  /** Returns one that allows every cluster. */
  public static RegionMinimum none(Partition partition) {
    return new RegionMinimum(partition, new double[partition.sites()], 0);
  }

  public Partition partition() {
    return partition;
  }

  public boolean isEnough(double amount) {
    return amount >= minimum;
  }

  public double amount(int site) {
    return amounts[site];
  }

  /** Returns that of the first few of some sites. */
  double amount(int[] sites, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
      sum += amounts[sites[i]];
    }
    return sum;
  }

  public double total(int cluster) {
    return totals[cluster];
  }

  @Override
  protected double evaluate(int cluster) {
    return 0;
  }

  @Override
  protected double evaluateWith(int site, int cluster) {
    return 0;
  }

  @Override
  protected void evaluateWithEach(int site, int[] clusters, int count, double[] out) {
    Arrays.fill(out, 0, count, 0);
  }

  /** That lets the likelihood alone decide which moves suit. */
  @Override
  protected boolean isAdditive() {
    return true;
  }

  @Override
  protected void clear(int cluster) {
    totals[cluster] = 0;
  }

  @Override
  protected void include(int site, int cluster) {
    totals[cluster] += amounts[site];
  }

  @Override
  protected void exclude(int site, int cluster) {
    totals[cluster] -= amounts[site];
  }
}
