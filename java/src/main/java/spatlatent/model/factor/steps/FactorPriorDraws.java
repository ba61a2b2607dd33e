package spatlatent.model.factor.steps;

import java.util.Arrays;
import spatlatent.field.ParameterRange;
import spatlatent.field.Precision;
import spatlatent.layout.ModelState;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.IndependentDraws;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;

/** Exact draws from the prior of the spatial factor model. */
public final class FactorPriorDraws implements IndependentDraws.Source {
  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final Precision precision;

  public FactorPriorDraws(FactorPrior prior, FactorData data) {
    this.prior = prior;
    this.data = data;
    state = new FactorState(prior, data);
    precision = prior.newPrecision();
  }

  @Override
  public ModelState state() {
    return state;
  }

  @Override
  public void draw(Rng rng) {
    for (int j = 0; j < prior.indicators(); j++) {
      prior.coefficients().get(j).draw(state.coefficients(j), rng);
      state.variances()[j] = 2 * prior.errorRates()[j] / rng.chiSquared(2 * prior.errorShape());
      state.persistences()[j] = drawPersistence(rng);
    }
    state.shifts().drawFromPrior(rng);
    for (Factor factor : state.factors()) {
      for (int j = 0; j < prior.indicators(); j++) {
        factor.loadings()[j] = Math.sqrt(prior.loadingVariances()[j]) * rng.normal();
      }
      prior.indexCoefficients().draw(factor.coefficients(), rng);
      factor.logit()[0] = prior.field().hasParameter() ? ParameterRange.drawLogit(rng) : 0;
      factor.persistence()[0] = drawPersistence(rng);
      double[][] maps = new double[data.times().count()][];
      Arrays.setAll(maps, t -> precision.at(factor.logit()[0]).draw(rng));
      state.setFieldValues(factor, state.indexPrecision(factor).colour(Vectors.concatenate(maps)));
    }
  }

  private double drawPersistence(Rng rng) {
    return data.hasTimes() ? ParameterRange.drawLogit(rng) : 0;
  }
}
