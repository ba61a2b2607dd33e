package spatlatent.model.survey.parameters;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.allocation.MixingWeights;
import spatlatent.layout.Axes;
import spatlatent.layout.ModelState;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;
import spatlatent.layout.Values;

/**
 * The parameters of the survey model. Numeric items are held standardised, and reported in their
 * own units.
 */
public final class SurveyState extends ModelState {

  public final SurveyPrior prior;
  public final ItemParameters items;
  public final MixingWeights mixing;
  public final TraitRegression traits;

  /** The shifts of the items' means, by latent coordinate and then term. */
  public final double[] dif;

  /** Each component's weight, averaged over the rows. */
  public final double[] shares;

  /** The number of rows with each label. */
  public final double[] sizes;

  /** A few rows' memberships, by component: recomputing them to relabel would be slow. */
  public final double[][] memberships;

  public SurveyState(SurveyPrior prior) {
    this.prior = prior;
    items = new ItemParameters(prior);
    mixing = new MixingWeights(prior.mixing());
    traits = new TraitRegression(prior);
    dif = new double[prior.dims() * prior.dif().terms()];
    shares = new double[prior.components()];
    sizes = new double[prior.components()];
    memberships = new double[prior.components()][prior.recordedRows()];
  }

  /** Returns how far some regressors shift a latent coordinate's mean. */
  public double shift(int dim, double[] regressors) {
    double sum = 0;
    for (int term = 0; term < regressors.length; term++) {
      sum += dif[dim * regressors.length + term] * regressors[term];
    }
    return sum;
  }

  /** Makes results those of an unknown group. It must follow each new draw. */
  public void averageOverGroups() {
    mixing.averageOverGroups();
    traits.averageOverGroups();
  }

  /** Sets constant weights, which need not sum to 1. */
  public void setWeights(double[] weights) {
    for (int component = 1; component < weights.length; component++) {
      mixing.logOdds().get(component - 1).response(0).coefficients()[0] =
          Math.log(weights[component] / weights[0]);
    }
  }

  @Override
  protected List<ParameterBlock> declare() {
    List<ParameterBlock> blocks = new ArrayList<>();
    for (int k = 0; k < prior.components(); k++) {
      for (int column = 0; column <= prior.factors(); column++) {
        blocks.add(coefficients(k, column));
      }
    }
    prior.items().stream()
        .filter(item -> item.thresholds() > 1)
        .map(this::thresholds)
        .forEach(blocks::add);
    prior.numericItems().stream().map(this::variance).forEach(blocks::add);
    blocks.addAll(traits.blocks());
    if (dif.length > 0) {
      blocks.add(shifts());
    }
    // Weights that all rows share are reported as such, and not as log odds.
    boolean constant = prior.mixing().isConstant() && prior.components() > 1;
    blocks.addAll(mixing.blocks(constant ? Role.INTERNAL : Role.MAIN));
    Axes all = Axes.of("component", prior.components());
    blocks.add(
        new ParameterBlock("pi", constant ? Role.MAIN : Role.INTERNAL, all, Values.of(shares))
            .between(0, 1));
    blocks.add(new ParameterBlock("size", Role.INTERNAL, all, Values.of(sizes)));
    blocks.add(
        new ParameterBlock(
            "membership",
            Role.INTERNAL,
            all.then(Axes.of("row", prior.recordedRows())),
            Values.of(memberships)));
    blocks.addAll(prior.mixing().allocation().summaries(sizes));
    return blocks;
  }

  /** Column 0 holds a component's means, and each later one its loadings on a factor. */
  private ParameterBlock coefficients(int component, int column) {
    double[][] own = items.coefficients[component];
    double[] centres = column == 0 ? prior.centres() : new double[prior.dims()];
    Axes axes =
        Axes.at("component", component)
            .then(Axes.of("outcome", prior.dims()))
            .then(column == 0 ? Axes.NONE : Axes.at("factor", column - 1));
    return new ParameterBlock(
            column == 0 ? "mu" : "lambda",
            Role.MAIN,
            axes,
            Values.each(
                own.length, dim -> own[dim][column], (dim, value) -> own[dim][column] = value))
        .reportedAs(
            (dim, value) -> value * prior.scales()[dim] + centres[dim],
            (dim, value) -> (value - centres[dim]) / prior.scales()[dim]);
  }

  private ParameterBlock shifts() {
    int terms = prior.dif().terms();
    Axes axes = Axes.of("outcome", prior.dims()).then(Axes.of("dif_term", terms));
    return new ParameterBlock("dif", Role.MAIN, axes, Values.of(dif))
        .reportedAs(
            (i, value) -> value * prior.scales()[i / terms],
            (i, value) -> value / prior.scales()[i / terms]);
  }

  /** An item's first threshold is fixed at 0. */
  private ParameterBlock thresholds(Item item) {
    double[] own = items.thresholds[item.index()];
    return new ParameterBlock(
            "threshold",
            Role.MAIN,
            Axes.at("item", item.index()).then(Axes.range("threshold", 1, own.length)),
            Values.each(own.length - 1, i -> own[i + 1], (i, value) -> own[i + 1] = value))
        .above(0);
  }

  private ParameterBlock variance(Item item) {
    int dim = item.firstDim();
    double squaredScale = Math.pow(prior.scales()[dim], 2);
    return new ParameterBlock(
            "sigma2",
            Role.MAIN,
            Axes.at("item", item.index()),
            Values.scalar(() -> items.variances[dim], value -> items.variances[dim] = value))
        .reportedAs((i, value) -> value * squaredScale, (i, value) -> value / squaredScale)
        .above(0);
  }

  /** Returns this state with its component order[k] as component k. */
  public SurveyState reordered(int[] order) {
    var other = new SurveyState(prior);
    other.takeItems(this, order);
    other.mixing.copyFrom(mixing, order);
    for (int k = 0; k < order.length; k++) {
      other.shares[k] = shares[order[k]];
      other.sizes[k] = sizes[order[k]];
      System.arraycopy(memberships[order[k]], 0, other.memberships[k], 0, prior.recordedRows());
    }
    return other;
  }

  /** Takes a state that has fewer components; the further ones are empty. */
  public void takeLeading(SurveyState other) {
    takeItems(
        other, IntStream.range(0, sizes.length).map(k -> k < other.sizes.length ? k : 0).toArray());
    mixing.takeLeading(other.mixing);
    for (int k = 0; k < other.sizes.length; k++) {
      sizes[k] = other.sizes[k];
      System.arraycopy(other.memberships[k], 0, memberships[k], 0, prior.recordedRows());
    }
  }

  /** Takes all but the weights of a state that may have fewer factors, in some order. */
  public void takeItems(SurveyState other, int[] order) {
    for (int k = 0; k < order.length; k++) {
      for (int dim = 0; dim < prior.dims(); dim++) {
        double[] theirs = other.items.coefficients[order[k]][dim];
        System.arraycopy(theirs, 0, items.coefficients[k][dim], 0, theirs.length);
      }
    }
    Values.of(items.thresholds).set(Values.of(other.items.thresholds).get());
    System.arraycopy(other.items.variances, 0, items.variances, 0, prior.dims());
    System.arraycopy(other.dif, 0, dif, 0, dif.length);
    traits.copyFrom(other.traits, order);
  }
}
