package spatlatent.allocation;

import java.nio.DoubleBuffer;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import spatlatent.layout.ModelState;
import spatlatent.math.Rng;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.Tunable;

/** A reversible kernel that runs only within a region, and is rejected if it ends outside. */
public final class ConfinedKernel implements Kernel {
  private final Kernel kernel;
  private final ModelState state;
  private final BooleanSupplier isInside;

  /** Takes the state that the kernel moves, and a test of its live values. */
  public ConfinedKernel(Kernel kernel, ModelState state, BooleanSupplier isInside) {
    this.kernel = kernel;
    this.state = state;
    this.isInside = isInside;
  }

  @Override
  public Move step(Rng rng) {
    if (!isInside.getAsBoolean()) {
      return Move.NONE;
    }
    double[] before = state.toArray();
    Move move = kernel.step(rng);
    if (isInside.getAsBoolean()) {
      return move;
    }
    state.read(DoubleBuffer.wrap(before));
    return new Move(move.proposed(), 0, move.diverged());
  }

  @Override
  public void refresh() {
    kernel.refresh();
  }

  @Override
  public void forEachPart(BiConsumer<String, Tunable> action) {
    action.accept("confined", kernel);
  }
}
