package spatlatent.allocation;

import java.nio.DoubleBuffer;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.RowUnits;
import spatlatent.latent.UnseenUnits;
import spatlatent.layout.Layout;
import spatlatent.layout.Role;
import spatlatent.math.NamedArrays;
import spatlatent.math.Softmax;
import spatlatent.summary.RowDraws;

/** Some rows' mixing weights, under stored draws of those alone. It serves either mixture. */
public final class ShareRows implements RowDraws {
  private final MixingWeights weights;
  private final Layout layout;
  private final UnseenUnits unseen;
  private final boolean averagesGroups;
  private final List<RegressorBlock> blocks;
  private final Softmax softmax = new Softmax(RegressorBlock.CAPACITY);
  private final double[][] byBlock;
  private final double[] shares;

  /** Reads the {@link RowUnits}, {@link UnseenUnits}, "mixing.regressors" and "averageGroups". */
  public ShareRows(MixingPrior prior, NamedArrays query) {
    weights = new MixingWeights(prior);
    layout = new Layout(weights.blocks(Role.MAIN));
    unseen = new UnseenUnits(query);
    averagesGroups = query.has("averageGroups");
    RowUnits units = RowUnits.from(query);
    blocks = RegressorBlock.listOf(query.within("mixing").table("regressors", units.rows()), units);
    byBlock = new double[prior.components()][RegressorBlock.CAPACITY];
    shares = new double[prior.components() * units.rows()];
  }

  @Override
  public int rows() {
    return shares.length / byBlock.length;
  }

  @Override
  public void read(DoubleBuffer draw) {
    layout.read(draw);
    weights.logOdds().forEach(own -> unseen.draw(own, own.fields()));
    if (averagesGroups) {
      weights.averageOverGroups();
    }
  }

  @Override
  public Map<String, Supplier<double[]>> quantities() {
    return Map.of("share", this::shares);
  }

  private double[] shares() {
    int first = 0;
    for (RegressorBlock block : blocks) {
      weights.predict(block, byBlock);
      softmax.normalise(byBlock, block.size());
      for (int k = 0; k < byBlock.length; k++) {
        System.arraycopy(byBlock[k], 0, shares, k * rows() + first, block.size());
      }
      first += block.size();
    }
    return shares;
  }
}
