/**
 * Random partitions of sites into any number of clusters: their state, single-site and split-merge
 * moves, and point estimates from a sample of them. A model supplies its prior and its likelihood,
 * each as a {@link ClusterScore}.
 */
package spatlatent.partitions;
