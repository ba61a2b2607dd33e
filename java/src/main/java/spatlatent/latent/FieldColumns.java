package spatlatent.latent;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import spatlatent.field.Field;
import spatlatent.graph.AreaGraph;

/**
 * Where the values of some fields lie in one vector: column after column, each with a value for
 * every area or for every group. {@link Information} is kept by pair, and this maps it there.
 */
final class FieldColumns {
  private final List<FieldPrior> priors;
  private final Crossing crossing;

  /** The prior of each column. */
  private final List<FieldPrior> columns;

  private final int[] offsets;
  private final int[] hiddenOffsets;

  FieldColumns(List<FieldPrior> priors, Crossing crossing) {
    this.priors = priors;
    this.crossing = crossing;
    columns =
        priors.stream().flatMap(own -> Collections.nCopies(own.dimension(), own).stream()).toList();
    offsets = new int[columns.size() + 1];
    hiddenOffsets = new int[offsets.length];
    for (int column = 0; column < columns.size(); column++) {
      hiddenOffsets[column + 1] = hiddenOffsets[column] + structure(column).hidden();
      offsets[column + 1] = Math.addExact(offsets[column], columns.get(column).areas());
    }
  }

  List<FieldPrior> priors() {
    return priors;
  }

  int count() {
    return columns.size();
  }

  /** Returns the number of values in all columns. */
  int values() {
    return offsets[count()];
  }

  /** Returns the number of pairs, or without groups of areas. */
  int pairs() {
    return count() == 0 ? 0 : crossing.pairs() > 0 ? crossing.pairs() : columns.get(0).areas();
  }

  boolean isByGroup(int column) {
    return columns.get(column).byGroup();
  }

  int offset(int column) {
    return offsets[column];
  }

  /** Returns the number of hidden nodes in the columns before one. */
  int hiddenOffset(int column) {
    return hiddenOffsets[column];
  }

  Field structure(int column) {
    return columns.get(column).structure();
  }

  /** Returns where a pair's value in a column lies. */
  int index(int column, int pair) {
    if (crossing.pairs() == 0) {
      return offsets[column] + pair;
    }
    return offsets[column]
        + (columns.get(column).byGroup() ? crossing.groups() : crossing.areas())[pair];
  }

  /**
   * Returns the columns' nodes in an order that keeps a Cholesky factor sparse, each unit's
   * together.
   *
   * @param position numbers them, by column and node
   */
  IntStream eliminationOrder(IntBinaryOperator position) {
    AreaGraph map = allLinks(false);
    int nodes = map.areas();
    int groups = allLinks(true).areas();
    return Arrays.stream((groups == 0 ? map : joined(map, groups)).eliminationOrder())
        .flatMap(
            node -> {
              int own = node >= nodes ? node - nodes : node;
              return IntStream.range(0, count())
                  .filter(column -> isByGroup(column) == (node >= nodes))
                  .filter(column -> own < structure(column).graph().areas())
                  .map(column -> position.applyAsInt(column, own));
            });
  }

  /** Returns a graph with the nodes and edges of all the fields by group, or else by area. */
  private AreaGraph allLinks(boolean byGroup) {
    return priors.stream()
        .filter(prior -> prior.byGroup() == byGroup)
        .map(prior -> prior.structure().graph())
        .sorted(Comparator.comparingInt(graph -> -graph.edges()))
        .reduce(AreaGraph::union)
        .orElseGet(() -> new AreaGraph(0, new int[0], new int[0], new double[0]));
  }

  /** Returns the graph of the map and then the groups, in which each pair is one more edge. */
  private AreaGraph joined(AreaGraph map, int groups) {
    int pairs = map.areas() == 0 ? 0 : crossing.pairs();
    int[] from = new int[map.edges() + pairs];
    int[] to = new int[from.length];
    Arrays.setAll(from, e -> e < pairs ? crossing.areas()[e] : map.start(e - pairs));
    Arrays.setAll(to, e -> e < pairs ? map.areas() + crossing.groups()[e] : map.end(e - pairs));
    return new AreaGraph(map.areas() + groups, from, to, new double[from.length]);
  }
}
