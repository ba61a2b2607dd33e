package spatlatent.mcmc;

import java.nio.DoubleBuffer;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Dense;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;

/**
 * Keeps a chain in one mode. No plane parts two modes exactly, so the wall is thick: a chain
 * belongs to its mode until it has passed right through, and is then put back where it last was
 * before the wall. See the core sets of Schuette et al. (2011), "Markov state models based on
 * milestoning", Journal of Chemical Physics 134.
 *
 * <p>A free chain would come back at another such point. The error is thus of the order of the
 * returns for each effective draw, and R lets no region count as a mode unless those are few.
 */
final class ModeWall implements Kernel {
  private final Chain chain;

  /** A state's heights are its sketch times each of these; see {@link ModeSample#sketch}. */
  private final DMatrixRMaj normals;

  /** The heights at which each wall begins and ends. */
  private final double[] nears;

  private final double[] fars;
  private final double[] home;

  /** Reads the "normals", end to end, the "nears" and the "fars". */
  static Entry entry(Chain chain, NamedArrays walls) {
    return Entry.kernel("mode wall", "back from another mode", () -> new ModeWall(chain, walls))
        .when(true, "several modes");
  }

  private ModeWall(Chain chain, NamedArrays walls) {
    this.chain = chain;
    nears = walls.get("nears");
    fars = walls.get("fars");
    normals =
        DMatrixRMaj.wrap(
            nears.length, walls.get("normals").length / nears.length, walls.get("normals"));
    home = new double[chain.layout().width()];
  }

  @Override
  public void refresh() {
    chain.write(DoubleBuffer.wrap(home));
  }

  /** Judges the iteration that the chain has just run. */
  @Override
  public Move step(Rng rng) {
    double[] heights = Dense.times(normals, ModeSample.sketch(chain));
    boolean stayed = isBelow(heights, fars);
    if (isBelow(heights, nears)) {
      refresh();
    } else if (!stayed) {
      var tuning = new NamedArrays();
      chain.saveTuning(tuning);
      chain.read(DoubleBuffer.wrap(home));
      chain.restoreTuning(tuning);
    }
    return Move.of(stayed);
  }

  private static boolean isBelow(double[] heights, double[] bounds) {
    return IntStream.range(0, bounds.length).allMatch(i -> heights[i] < bounds[i]);
  }

  @Override
  public void saveTuning(NamedArrays out) {
    out.put("home", home.clone());
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    System.arraycopy(in.get("home"), 0, home, 0, home.length);
  }
}
