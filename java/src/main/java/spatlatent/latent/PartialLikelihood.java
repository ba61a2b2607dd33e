package spatlatent.latent;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A likelihood as a function of some of its fields and globals, with the rest held as they are. */
public final class PartialLikelihood implements FieldLikelihood {
  private final FieldLikelihood whole;
  private final List<FieldBlock> fields = new ArrayList<>();
  private final int[] keptGlobals;
  private final Block kept;
  private final double[] all;

  /** The indices of the kept columns, and then globals, among the whole's variables. */
  private final int[] keptVariables;

  private final int wholeColumns;

  /** Takes tests that say which of the whole's fields and globals to keep, each counted from 0. */
  public PartialLikelihood(
      FieldLikelihood whole, IntPredicate keepsField, IntPredicate keepsGlobal) {
    this.whole = whole;
    IntStream.Builder variables = IntStream.builder();
    int columns = 0;
    for (int i = 0; i < whole.fields().size(); i++) {
      FieldBlock field = whole.fields().get(i);
      if (keepsField.test(i)) {
        fields.add(field);
        IntStream.range(columns, columns + field.gradient().length).forEach(variables);
      }
      columns += field.gradient().length;
    }
    wholeColumns = columns;
    all = new double[whole.globals().stream().mapToInt(block -> block.values().length).sum()];
    keptGlobals = IntStream.range(0, all.length).filter(keepsGlobal).toArray();
    Arrays.stream(keptGlobals).forEach(global -> variables.add(wholeColumns + global));
    keptVariables = variables.build().toArray();
    kept = new Block(new double[keptGlobals.length], new double[keptGlobals.length]);
  }

  @Override
  public List<Block> globals() {
    return List.of(kept);
  }

  @Override
  public List<FieldBlock> fields() {
    return fields;
  }

  @Override
  public Crossing crossing() {
    return whole.crossing();
  }

  @Override
  public void unconstrain() {
    whole.unconstrain();
    gather(Block::values);
    Arrays.setAll(kept.values(), i -> all[keptGlobals[i]]);
  }

  @Override
  public void constrain() {
    gather(Block::values);
    for (int i = 0; i < keptGlobals.length; i++) {
      all[keptGlobals[i]] = kept.values()[i];
    }
    DoubleBuffer in = DoubleBuffer.wrap(all);
    whole.globals().forEach(block -> in.get(block.values()));
    whole.constrain();
  }

  @Override
  public double logDensity(boolean valueWanted) {
    whole.clearGradients();
    double logDensity = whole.logDensity(valueWanted);
    gather(Block::gradient);
    Arrays.setAll(kept.gradient(), i -> all[keptGlobals[i]]);
    return logDensity;
  }

  @Override
  public void addInformation(Information information) {
    Information full = new JointCoordinates(whole).newInformation();
    whole.addInformation(full);
    information.addPart(full, keptVariables);
  }

  private void gather(Function<Block, double[]> part) {
    DoubleBuffer out = DoubleBuffer.wrap(all);
    whole.globals().forEach(block -> out.put(part.apply(block)));
  }
}
