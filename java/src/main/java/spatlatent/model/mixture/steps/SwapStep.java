package spatlatent.model.mixture.steps;

import java.util.List;
import spatlatent.math.NormalPrior;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.model.mixture.data.IndicatorTerm;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.likelihood.MarginalLikelihood;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureState;

/**
 * Proposes that two components swap their means and weights in the rows of one level of a factor.
 *
 * <p>Little but their variances says which component in one level goes with which in another, so
 * several pairings can hold real mass, and steps that move smoothly never cross between them. The
 * swap is its own inverse and keeps volume, so Metropolis's ratio applies; the labels are summed
 * out.
 */
public final class SwapStep implements Kernel {
  private final MixturePrior prior;
  private final List<IndicatorTerm> indicators;
  private final MixtureState state;
  private final MarginalLikelihood likelihood;
  private final int leading;

  SwapStep(
      MixturePrior prior,
      List<IndicatorTerm> indicators,
      MixtureState state,
      MarginalLikelihood likelihood,
      int leading) {
    this.leading = leading;
    this.prior = prior;
    this.indicators = indicators;
    this.state = state;
    this.likelihood = likelihood;
  }

  /**
   * Tells whether the step applies. Fields in the means already tie a component's levels together.
   */
  static boolean suits(MixturePrior prior, MixtureData data) {
    return prior.field().isEmpty() && !data.indicators().isEmpty();
  }

  @Override
  public Move step(Rng rng) {
    IndicatorTerm indicator = indicators.get(rng.index(indicators.size()));
    int one = rng.index(leading);
    int other = (one + 1 + rng.index(leading - 1)) % leading;
    double before = logDensity();
    swap(indicator, one, other);
    boolean accepted = Math.log(rng.uniform()) < logDensity() - before;
    if (!accepted) {
      swap(indicator, one, other);
    }
    return Move.of(accepted);
  }

  private void swap(IndicatorTerm indicator, int one, int other) {
    double[] centre = indicator.centre();
    for (int j = 0; j < prior.outcomes(); j++) {
      double[] first = state.component(one).means().response(j).coefficients();
      double[] second = state.component(other).means().response(j).coefficients();
      double gap =
          Vectors.dot(second, centre, centre.length) - Vectors.dot(first, centre, centre.length);
      first[indicator.term()] += gap;
      second[indicator.term()] -= gap;
    }
    if (indicator.mixingTerm().isPresent()) {
      double gap = logOdds(other, indicator) - logOdds(one, indicator);
      shiftLogOdds(one, indicator.mixingTerm().getAsInt(), gap);
      shiftLogOdds(other, indicator.mixingTerm().getAsInt(), -gap);
    }
  }

  private double logOdds(int component, IndicatorTerm indicator) {
    double[] centre = indicator.mixingCentre();
    return component == 0 ? 0 : Vectors.dot(mixingTerms(component), centre, centre.length);
  }

  /**
   * Shifts one component's log odds. The reference has no coefficients, so the others' shift the
   * opposite way.
   */
  private void shiftLogOdds(int component, int term, double change) {
    if (component > 0) {
      mixingTerms(component)[term] += change;
      return;
    }
    for (int k = 1; k < prior.components(); k++) {
      mixingTerms(k)[term] -= change;
    }
  }

  private double[] mixingTerms(int component) {
    return state.mixing().logOdds().get(component - 1).response(0).coefficients();
  }

  /**
   * Returns the log posterior, without the priors of the parameters that a swap leaves unchanged.
   */
  private double logDensity() {
    double sum = likelihood.logLikelihood();
    for (Component component : state.components()) {
      for (int j = 0; j < prior.outcomes(); j++) {
        sum += logPrior(prior.coefficients().get(j), component.means().response(j).coefficients());
      }
    }
    return sum + state.mixing().logPrior();
  }

  private static double logPrior(NormalPrior prior, double[] terms) {
    return prior.logDensity(terms, new double[terms.length]);
  }
}
