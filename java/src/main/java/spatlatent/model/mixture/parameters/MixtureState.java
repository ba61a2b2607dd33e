package spatlatent.model.mixture.parameters;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import spatlatent.allocation.MixingWeights;
import spatlatent.latent.MultivariateField;
import spatlatent.layout.Axes;
import spatlatent.layout.ModelState;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;
import spatlatent.layout.Values;

/**
 * The parameters of the spatial mixture, with three summaries of each component that draws record.
 */
public final class MixtureState extends ModelState {
  private final List<Component> components;
  private final MixingWeights mixing;
  private final double[] shares;
  private final double[] sizes;
  private final double[] firstOutcomeSums;

  public MixtureState(MixturePrior prior) {
    int count = prior.components();
    components = Stream.generate(() -> new Component(prior)).limit(count).toList();
    mixing = new MixingWeights(prior.mixing());
    shares = new double[count];
    sizes = new double[count];
    firstOutcomeSums = new double[count];
  }

  public List<Component> components() {
    return components;
  }

  public Component component(int k) {
    return components.get(k);
  }

  public MixingWeights mixing() {
    return mixing;
  }

  /** Returns the live record of each component's weight, averaged over the rows. */
  public double[] shares() {
    return shares;
  }

  /** Returns the live record of the number of rows with each label. */
  public double[] sizes() {
    return sizes;
  }

  /** Returns the live record of those rows' total first outcome, which numbers the components. */
  public double[] firstOutcomeSums() {
    return firstOutcomeSums;
  }

  public List<MultivariateField> fields() {
    return Stream.concat(
            components.stream().flatMap(component -> component.fields().stream()),
            mixing.fields().stream())
        .toList();
  }

  @Override
  protected List<ParameterBlock> declare() {
    List<ParameterBlock> blocks = new ArrayList<>();
    for (int k = 0; k < components.size(); k++) {
      blocks.addAll(component(k).blocks(Axes.at("component", k)));
    }
    blocks.addAll(mixing.blocks(Role.MAIN));
    Axes all = Axes.of("component", components.size());
    blocks.add(new ParameterBlock("share", Role.INTERNAL, all, Values.of(shares)));
    blocks.add(new ParameterBlock("size", Role.INTERNAL, all, Values.of(sizes)));
    blocks.add(
        new ParameterBlock("first_outcome_sum", Role.INTERNAL, all, Values.of(firstOutcomeSums)));
    blocks.addAll(mixing.prior().allocation().summaries(sizes));
    return blocks;
  }

  /** Takes another state, its component order[k] becoming component k. */
  public void copyFrom(MixtureState other, int[] order) {
    for (int k = 0; k < order.length; k++) {
      component(k).copyFrom(other.component(order[k]));
      shares[k] = other.shares[order[k]];
      sizes[k] = other.sizes[order[k]];
      firstOutcomeSums[k] = other.firstOutcomeSums[order[k]];
    }
    mixing.copyFrom(other.mixing, order);
  }

  /** Takes a state that may have fewer components or normal ones; any further ones are empty. */
  public void takeLeading(MixtureState other) {
    for (int k = 0; k < components.size(); k++) {
      boolean taken = k < other.components.size();
      component(k).copyFrom(other.component(taken ? k : 0));
      sizes[k] = taken ? other.sizes[k] : 0;
      firstOutcomeSums[k] = taken ? other.firstOutcomeSums[k] : 0;
    }
    mixing.takeLeading(other.mixing);
  }
}
