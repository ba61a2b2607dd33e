package spatlatent.field;

import spatlatent.graph.AreaGraph;

/**
 * Independent normal effects, one for each area or site.
 *
 * @param precisions 1, unless the units were sampled: each then counts by its sampling weight
 */
record IndependentField(AreaGraph graph, double[] precisions) implements PointField {
  IndependentField(double[] precisions) {
    this(new AreaGraph(precisions.length, new int[0], new int[0], new double[0]), precisions);
  }

  @Override
  public double evaluate(double parameter, double[] entries) {
    System.arraycopy(precisions, 0, entries, 0, precisions.length);
    return 0;
  }

  @Override
  public double correlation(double parameter, double distance) {
    return distance == 0 ? 1 : 0;
  }

  @Override
  public boolean isCorrelated() {
    return false;
  }
}
