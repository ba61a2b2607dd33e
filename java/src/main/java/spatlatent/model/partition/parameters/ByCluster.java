package spatlatent.model.partition.parameters;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import spatlatent.layout.Axes;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;
import spatlatent.layout.Values;
import spatlatent.partitions.Partition;

/**
 * A parameter that either all clusters share or each has for itself.
 *
 * @param <T> its type
 */
public final class ByCluster<T> {
  private final Partition partition;
  private final boolean shared;
  private final List<T> values;

  ByCluster(Partition partition, boolean shared, T initial) {
    this.partition = partition;
    this.shared = shared;
    values = new ArrayList<>(Collections.nCopies(shared ? 1 : partition.capacity(), initial));
  }

  public boolean isShared() {
    return shared;
  }

  /** Returns the position of a cluster's value among the {@link #owners}' values. */
  public int owner(int cluster) {
    return shared ? 0 : cluster;
  }

  /** Returns a cluster for each distinct value in use. */
  public int[] owners() {
    return shared ? new int[1] : partition.clusters();
  }

  public T get(int cluster) {
    return values.get(owner(cluster));
  }

  public void set(int cluster, T value) {
    values.set(owner(cluster), value);
  }

  /** Gives each cluster in use its new number; call it before the partition changes. */
  void renumber(int[] numbers) {
    if (!shared) {
      List<T> old = List.copyOf(values);
      Arrays.stream(partition.clusters())
          .forEach(cluster -> values.set(numbers[cluster], old.get(cluster)));
    }
  }

  /**
   * Declares a shared parameter; or else its average over the sites, and then each site's value.
   *
   * @param elements gives access to one cluster's value
   */
  List<ParameterBlock> blocks(String name, Axes axes, IntFunction<Values> elements) {
    if (shared) {
      return List.of(new ParameterBlock(name, Role.MAIN, axes, elements.apply(0)));
    }
    Values bySite = bySite(axes.size(), elements);
    return List.of(
        new ParameterBlock(
            name, Role.MAIN, axes, Values.derived(() -> average(bySite.get(), axes.size()))),
        new ParameterBlock(
            "site_" + name, Role.SITE, axes.within(Axes.of("area", partition.sites())), bySite));
  }

  /** Returns every site's copy of its cluster's value. Setting them needs the partition. */
  Values bySite(int size, IntFunction<Values> elements) {
    return new Values(
        () -> {
          double[][] own = new double[partition.capacity()][];
          Arrays.stream(partition.clusters())
              .forEach(cluster -> own[cluster] = elements.apply(cluster).get());
          DoubleBuffer out = DoubleBuffer.allocate(size * partition.sites());
          IntStream.range(0, partition.sites())
              .forEach(site -> out.put(own[partition.label(site)]));
          return out.array();
        },
        all -> {
          for (int cluster : partition.clusters()) {
            int from = size * partition.members(cluster)[0];
            elements.apply(cluster).set(Arrays.copyOfRange(all, from, from + size));
          }
        });
  }

  private double[] average(double[] bySite, int size) {
    double[] average = new double[size];
    for (int i = 0; i < bySite.length; i++) {
      average[i % size] += bySite[i] / partition.sites();
    }
    return average;
  }
}
