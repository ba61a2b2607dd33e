package spatlatent.model.mixture.likelihood;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import spatlatent.allocation.ComponentLikelihood;
import spatlatent.allocation.MixingLikelihood;
import spatlatent.design.ScoredLikelihood;
import spatlatent.latent.Crossing;
import spatlatent.latent.Information;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureState;

/**
 * The likelihood with the labels and missing outcomes summed out, on which a Hamiltonian step mixes
 * well even where components overlap. Its globals are each component's {@link
 * ComponentCoordinates}, and then the mixing coefficients.
 */
public final class MarginalLikelihood implements ComponentLikelihood, ScoredLikelihood {
  private final MixtureData data;
  private final double[] shares;
  private final RowPass pass;
  private final MixingLikelihood mixing;
  private final RowScores scores;
  private final List<ComponentCoordinates> coordinates = new ArrayList<>();
  private final List<ComponentGradient> gradients = new ArrayList<>();
  private final List<Block> globals = new ArrayList<>();
  private final List<FieldBlock> fields = new ArrayList<>();

  public MarginalLikelihood(
      MixturePrior prior, MixtureData data, MixtureState state, RowPass pass) {
    this.data = data;
    this.pass = pass;
    shares = state.shares();
    for (Component component : state.components()) {
      var own = new ComponentCoordinates(prior, component, data.hasIntercept());
      var gradient = new ComponentGradient(prior, component);
      coordinates.add(own);
      gradients.add(gradient);
      globals.addAll(own.blocks());
      for (int i = 0; i < component.fields().size(); i++) {
        fields.add(new FieldBlock(component.fields().get(i), gradient.fields().get(i)));
      }
    }
    mixing = new MixingLikelihood(data.mixingRegressors(), state.mixing());
    globals.addAll(mixing.globals());
    fields.addAll(mixing.fields());
    scores = new RowScores(prior, state, pass, coordinates);
  }

  @Override
  public List<Block> globals() {
    return globals;
  }

  @Override
  public List<FieldBlock> fields() {
    return fields;
  }

  @Override
  public Crossing crossing() {
    return mixing.crossing();
  }

  @Override
  public int[] fieldOwners() {
    return owners(gradients.get(0).fields().size(), mixing.fieldOwners());
  }

  @Override
  public int[] globalOwners() {
    return owners(
        coordinates.get(0).blocks().stream().mapToInt(block -> block.values().length).sum(),
        mixing.globalOwners());
  }

  private int[] owners(int each, int[] ofMixing) {
    return IntStream.concat(
            IntStream.range(0, each * coordinates.size()).map(i -> i / each),
            Arrays.stream(ofMixing))
        .toArray();
  }

  @Override
  public void unconstrain() {
    coordinates.forEach(ComponentCoordinates::unconstrain);
  }

  @Override
  public void constrain() {
    coordinates.forEach(ComponentCoordinates::constrain);
  }

  @Override
  public double logLikelihood() {
    double sum = -mixing.logNormalisers(true, false);
    pass.prepare();
    for (RowBlock block : data.blocks()) {
      pass.classify(block);
      sum += pass.logLikelihood(block);
    }
    return sum;
  }

  /** Brings the state's record of the components' shares up to date. */
  public void updateShares() {
    System.arraycopy(mixing.shares(), 0, shares, 0, shares.length);
  }

  @Override
  public double logDensity(boolean valueWanted) {
    double sum = mixing.logPrior() - mixing.logNormalisers(valueWanted, true);
    gradients.forEach(ComponentGradient::clearGlobals);
    pass.prepare();
    for (RowBlock block : data.blocks()) {
      pass.classify(block);
      sum += valueWanted ? pass.logLikelihood(block) : 0;
      pass.addGradients(block, gradients, mixing.gradients());
    }
    for (int k = 0; k < coordinates.size(); k++) {
      sum += coordinates.get(k).addPrior(gradients.get(k));
    }
    return sum;
  }

  @Override
  public void addInformation(Information information) {
    scores.addOuterProducts(information);
    addPriorInformation(information);
  }

  @Override
  public void forEachScore(ObjIntConsumer<double[]> action) {
    scores.forEachRow(action);
  }

  @Override
  public void addPriorGradient() {
    mixing.logPrior();
    for (int k = 0; k < coordinates.size(); k++) {
      gradients.get(k).clearGlobals();
      coordinates.get(k).addPrior(gradients.get(k));
    }
  }

  @Override
  public void addPriorInformation(Information information) {
    int offset = 0;
    for (ComponentCoordinates own : coordinates) {
      offset = own.addPriorInformation(information, offset);
    }
    mixing.addPriorInformation(information, offset);
  }
}
