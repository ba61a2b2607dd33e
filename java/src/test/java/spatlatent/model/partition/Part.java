package spatlatent.model.partition;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.testing.Claims;

/** A part of the state that a step may claim to update. Clusters' values are written by site. */
enum Part {
  /** Numbers are arbitrary, so a cluster is the set of its sites. */
  LABELS(
      (state, out) ->
          bySite(
              state,
              cluster ->
                  out.put(
                      IntStream.range(0, state.data.sites())
                          .filter(site -> state.partition.label(site) == cluster)
                          .map(site -> 1 << site)
                          .sum()))),
  COEFFICIENTS((state, out) -> out.put(state.coefficients)),
  /** Those of the terms that are constant within sites, which are the first two. */
  SITE_COEFFICIENTS((state, out) -> out.put(state.coefficients, 0, 2 * state.data.outcomes)),
  EFFECTS((state, out) -> bySite(state, cluster -> out.put(state.effects.get(cluster)))),
  SPREAD(
      (state, out) ->
          state.betweenCovariance.write(out, state.prior.betweenCovariance().diagonal())),
  ERRORS(
      (state, out) ->
          bySite(
              state,
              cluster ->
                  Claims.free(state.errors.get(cluster).covariance(), state.prior.errors(), out))),
  PROCESSES(
      (state, out) ->
          bySite(
              state,
              cluster ->
                  Arrays.stream(state.processes.get(cluster))
                      .forEach(own -> out.put(own.variance()).put(own.decay())))),
  PROCESS_VARIANCES(
      (state, out) ->
          Arrays.stream(state.processes.get(0)).forEach(own -> out.put(own.variance()))),
  LOADINGS((state, out) -> out.put(state.coregionalisation.toArray())),
  FIELD((state, out) -> Arrays.stream(state.field).forEach(out::put)),
  STICKS(
      (state, out) -> out.put(state.sticks.shares).put(state.sticks.knotX).put(state.sticks.knotY)),
  STICK_ORDER((state, out) -> Arrays.stream(state.sticks.order).forEach(out::put)),
  MASS((state, out) -> out.put(state.logMass)),
  BANDWIDTH((state, out) -> out.put(state.sticks.bandwidth));

  private final BiConsumer<PartitionState, DoubleBuffer> writer;

  Part(BiConsumer<PartitionState, DoubleBuffer> writer) {
    this.writer = writer;
  }

  void write(PartitionState state, DoubleBuffer out) {
    writer.accept(state, out);
  }

  private static void bySite(PartitionState state, IntConsumer ofCluster) {
    IntStream.range(0, state.data.sites()).map(state.partition::label).forEach(ofCluster);
  }
}
