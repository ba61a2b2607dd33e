package spatlatent.model.survey;

import java.util.ArrayList;
import spatlatent.cluster.MixingLikelihood;
import spatlatent.field.Information;
import spatlatent.field.FieldLikelihood;
import spatlatent.math.Vectors;
import java.util.List;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The likelihood with the labels, traits and latent values all integrated out. Its globals are the
 * {@link ItemCoordinates}, and then the mixing coefficients.
 */
final class SurveyLikelihood implements FieldLikelihood {
  

  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPass pass;
  private final ItemCoordinates coordinates;
  private final MixingLikelihood mixing;
  private final ItemParameters gradient;
  private final Regressions numerics;
  private final List<Block> globals = new ArrayList<>();

  SurveyLikelihood(SurveyData data, SurveyState state, SurveyPass pass, Gauge gauge) {
    this.data = data;
    this.state = state;
    this.pass = pass;
    coordinates = new ItemCoordinates(state, gauge);
    mixing = new MixingLikelihood(data.mixingDesign(), state.mixing);
    gradient = new ItemParameters(state.prior);
    numerics = new Regressions(state, state.prior.numericItems());
    globals.add(new Block(coordinates.values(), new double[coordinates.values().length]));
    globals.addAll(mixing.globals());
  }

  @Override
  public List<Block> globals() {
    return globals;
  }

  @Override
  public List<FieldBlock> fields() {
    return mixing.fields();
  }

  @Override
  public void pull() {
    coordinates.pull();
  }

  @Override
  public void push() {
    coordinates.push();
  }

  @Override
  public double logDensity(boolean valueWanted) {
    pass.evaluate(true);
    gradient.clear();
    numerics.clear();
    Memberships memberships = pass.memberships();
    for (int k = state.prior.components() - 1; k >= 0; k--) {
      int component = k;
      addItemGradient(component);
      if (component > 0) {
        memberships.addTotals(
            unit -> data.size(unit) * (memberships.probability(component, unit) - memberships.weight(component, unit)),
            mixing.gradients().get(component - 1));
      }
    }
    numerics.addGradient(gradient);
    coordinates.addGradient(gradient, globals.get(0).gradient());
    return memberships.logLikelihood()
        + coordinates.logPrior(globals.get(0).gradient())
        + (state.prior.isDirichlet() ? logDirichlet() : mixing.logPrior());
  }

  /** By Fisher's identity, it is the gradient of the expected counts' log likelihood. */
  private void addItemGradient(int component) {
    ComponentTables tables = pass.select(component);
    pass.combinations().clearCounts();
    for (int unit = 0; unit < data.units(); unit++) {
      double rows = data.size(unit) * pass.memberships().probability(component, unit);
      // The gradient only steers, so it can spare the units that hardly belong.
if (rows > 0.1 * pass.tolerance()) {
        double[] weights = pass.weigh(unit);
        double multiple = rows / pass.total(unit);
        pass.combinations().count(unit, multiple, weights);
        pass.addNumerics(unit, () -> pass.moments(multiple, weights), numerics);
      }
    }
    pass.combinations().passCountsTo(tables);
    tables.addGradient(gradient);
  }

  /** In log odds, the Dirichlet prior is the likelihood of as many rows as its concentration. */
  private double logDirichlet() {
    int components = state.prior.components();
    double[] logOdds = new double[components];
    for (int k = 1; k < components; k++) {
      logOdds[k] = mixing.globals().get(k - 1).values()[0];
    }
    double normaliser = Vectors.logSumExp(logOdds);
    for (int k = 1; k < components; k++) {
      mixing.globals().get(k - 1).gradient()[0] +=
          state.prior.concentration() * (1 - components * Math.exp(logOdds[k] - normaliser));
    }
    return state.prior.concentration() * (Vectors.sum(logOdds, 0, components) - components * normaliser);
  }

  @Override
  public void addInformation(Information information) {
    new SurveyScores(data, state, pass, coordinates).addOuterProducts(information, fields().size());
    information.addGlobal(0, CommonOps_DDRM.diag(coordinates.priorCurvature()));
    mixing.addPriorInformation(information, coordinates.values().length);
  }
}
