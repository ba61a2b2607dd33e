package spatlatent.partitions;

import spatlatent.math.Vectors;

/** The product of two additive scores that have no parameters of their own. */
public final class ProductScore extends ClusterScore {
  private final ClusterScore one;
  private final ClusterScore other;
  private final double[] work;

  public ProductScore(ClusterScore one, ClusterScore other) {
    super(one.partition);
    this.one = one;
    this.other = other;
    work = new double[partition.capacity() + DRAFTS];
  }

  @Override
  protected void prepare() {
    one.prepare();
    other.prepare();
  }

  @Override
  protected double evaluate(int cluster) {
    return one.evaluate(cluster) + other.evaluate(cluster);
  }

  @Override
  protected double evaluateWith(int site, int cluster) {
    return one.evaluateWith(site, cluster) + other.evaluateWith(site, cluster);
  }

  @Override
  protected void evaluateWithEach(int site, int[] clusters, int count, double[] out) {
    one.evaluateWithEach(site, clusters, count, out);
    other.evaluateWithEach(site, clusters, count, work);
    Vectors.addScaled(1, work, out, count);
  }

  @Override
  protected boolean isAdditive() {
    return true;
  }

  @Override
  protected double evaluateMerged(int kept, int absorbed) {
    return one.evaluateMerged(kept, absorbed) + other.evaluateMerged(kept, absorbed);
  }

  @Override
  protected double evaluateWithout(int site, int cluster) {
    return one.evaluateWithout(site, cluster) + other.evaluateWithout(site, cluster);
  }

  @Override
  protected void clear(int cluster) {
    one.clear(cluster);
    other.clear(cluster);
  }

  @Override
  protected void include(int site, int cluster) {
    one.include(site, cluster);
    other.include(site, cluster);
  }

  @Override
  protected void exclude(int site, int cluster) {
    one.exclude(site, cluster);
    other.exclude(site, cluster);
  }
}
