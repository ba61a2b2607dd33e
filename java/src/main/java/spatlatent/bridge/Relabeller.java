package spatlatent.bridge;

import java.nio.DoubleBuffer;
import java.nio.IntBuffer;
import java.util.Arrays;
import spatlatent.alignment.Relabellable;
import spatlatent.alignment.StephensRelabelling;

/** Relabels a mixture's stored draws, which R streams past in batches. */
public final class Relabeller extends Held<Relabeller.Work> {
  /** The model's draws, and the search for their labels. */
  record Work(Relabellable model, StephensRelabelling relabelling) {
    Work(Relabellable model, int draws) {
      this(model, new StephensRelabelling(draws, model.components(), model.rows()));
    }
  }

  public Relabeller(Inputs inputs, int draws) {
    super(() -> new Work(Models.mixture(inputs), draws));
  }

  public Job observe(double[] draws) {
    Relabellable model = content().model();
    return Job.without(
        () -> model.forEach(draws, () -> content().relabelling().observe(model.memberships())));
  }

  /** Ends a sweep over all the draws, and tells whether another is needed. */
  public boolean endSweep() {
    return content().relabelling().endSweep();
  }

  /** Returns which of its components takes each label, draw after draw. */
  public int[] orders() {
    return Arrays.stream(content().relabelling().orders()).flatMapToInt(Arrays::stream).toArray();
  }

  /** Returns the draws with their components in the given orders. */
  public double[] reorder(double[] draws, int[] orders) {
    Relabellable model = content().model();
    DoubleBuffer out = DoubleBuffer.allocate(draws.length);
    IntBuffer in = IntBuffer.wrap(orders);
    int[] order = new int[model.components()];
    model.forEach(
        draws,
        () -> {
          in.get(order);
          model.writeReordered(order, out);
        });
    return out.array();
  }
}
