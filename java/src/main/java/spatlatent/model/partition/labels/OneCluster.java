package spatlatent.model.partition.labels;

import spatlatent.math.Rng;
import spatlatent.partitions.Clustering;
import spatlatent.partitions.Partition;

/** No partition: every site is in cluster 0. */
public record OneCluster(Clustering clustering) implements LabelSampler {
  @Override
  public int listOptions(int[] out) {
    out[0] = 0;
    return 1;
  }

  @Override
  public void initialise(Rng rng) {
    for (int site = 0; site < clustering.partition().sites(); site++) {
      if (clustering.partition().label(site) == Partition.NONE) {
        clustering.add(site, 0);
      }
    }
  }
}
