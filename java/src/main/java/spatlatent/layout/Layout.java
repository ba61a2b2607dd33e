package spatlatent.layout;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import spatlatent.math.NamedArrays;
import spatlatent.math.Vectors;

/**
 * All the blocks of one live state, in order. A draw is their reported values, end to end. A saved
 * state is their exact values, by name.
 */
public final class Layout {
  private final List<ParameterBlock> blocks;
  private final Map<String, List<ParameterBlock>> byName = new LinkedHashMap<>();
  private final int width;

  /** Blocks are read in this order, so one whose setter needs another's values comes after it. */
  public Layout(List<ParameterBlock> blocks) {
    this.blocks = List.copyOf(blocks);
    for (ParameterBlock block : blocks) {
      byName.computeIfAbsent(block.name(), name -> new ArrayList<>()).add(block);
    }
    width = blocks.stream().mapToInt(ParameterBlock::size).reduce(0, Math::addExact);
  }

  public List<ParameterBlock> blocks() {
    return blocks;
  }

  List<ParameterBlock> named(String name) {
    return byName.getOrDefault(name, List.of());
  }

  /** Returns the number of values in a draw. */
  public int width() {
    return width;
  }

  /** Writes the state as one draw. */
  public void write(DoubleBuffer draw) {
    for (ParameterBlock block : blocks) {
      double[] values = block.reported().get();
      if (values.length != block.size()) {
        throw new IllegalStateException("the values of " + block.name() + " do not fill its axes");
      }
      draw.put(values);
    }
  }

  /** Returns the state as one draw. */
  public double[] draw() {
    DoubleBuffer draw = DoubleBuffer.allocate(width);
    write(draw);
    return draw.array();
  }

  /** Sets the state from the next draw in the buffer. */
  public void read(DoubleBuffer draw) {
    blocks.forEach(block -> block.reported().set(next(draw, block)));
  }

  /** Saves the state so that {@link #restore} gives it back bit for bit. */
  public NamedArrays save(NamedArrays out) {
    byName.forEach(
        (name, own) ->
            out.put(
                name,
                Vectors.concatenate(
                    own.stream().map(block -> block.exact().get()).toArray(double[][]::new))));
    return out;
  }

  public void restore(NamedArrays in) {
    byName.forEach(
        (name, own) -> {
          DoubleBuffer values = DoubleBuffer.wrap(in.get(name));
          own.forEach(block -> block.exact().set(next(values, block)));
        });
  }

  /** Takes the next draw in the buffer, which is NaN wherever no value is given. */
  public StartingValues startingValues(DoubleBuffer draw) {
    Map<String, double[]> given = new LinkedHashMap<>();
    blocks.forEach(block -> given.merge(block.name(), next(draw, block), Vectors::concatenate));
    given.values().removeIf(values -> Arrays.stream(values).allMatch(Double::isNaN));
    return new StartingValues(given);
  }

  private static double[] next(DoubleBuffer in, ParameterBlock block) {
    double[] values = new double[block.size()];
    in.get(values);
    return values;
  }

  /** Returns the exact values of the parameters that a fit's summary shows. */
  public double[] mainValues() {
    return Vectors.concatenate(
        blocks.stream()
            .filter(block -> block.role() == Role.MAIN)
            .map(block -> block.exact().get())
            .toArray(double[][]::new));
  }
}
