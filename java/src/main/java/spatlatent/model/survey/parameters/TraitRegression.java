package spatlatent.model.survey.parameters;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spatlatent.allocation.EffectSteps;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.MultivariateField;
import spatlatent.layout.Axes;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;
import spatlatent.math.Rng;

/** The coefficients (alpha) and any effects that give each component's traits their means. */
public final class TraitRegression {
  private final TraitPrior prior;
  private final int factors;

  /** By component, with a response for each factor; empty if all means are 0. */
  private final List<LinearPredictor> means;

  private boolean averagesGroups;

  TraitRegression(SurveyPrior survey) {
    prior = survey.traits();
    factors = survey.factors();
    means =
        Stream.generate(() -> new LinearPredictor(prior.terms(), factors))
            .limit(prior.isPresent() ? survey.components() : 0)
            .toList();
  }

  public List<LinearPredictor> means() {
    return means;
  }

  public List<MultivariateField> fields() {
    return means.stream().flatMap(own -> own.fields().stream()).toList();
  }

  /** Returns the live coefficients of one of a component's traits. */
  public double[] coefficients(int component, int factor) {
    return means.isEmpty() ? new double[0] : means.get(component).response(factor).coefficients();
  }

  /** Returns one row's mean of one of a component's traits. */
  public double mean(int component, int factor, double[] covariates, int area, int group) {
    return means.isEmpty() ? 0 : means.get(component).response(factor).at(covariates, area, group);
  }

  /** Returns the variance of a component's traits about their means. */
  public double variance(int component) {
    if (!averagesGroups) {
      return 1;
    }
    return 1 + means.get(component).groupField().orElseThrow().covariance().matrix().get(0);
  }

  /** See {@link SurveyState#averageOverGroups}. Their variance joins that of the rows. */
  void averageOverGroups() {
    averagesGroups = prior.groupField().isPresent();
    means.forEach(own -> own.groupField().ifPresent(MultivariateField::clear));
  }

  public void reset() {
    means.forEach(own -> own.coefficients().set(new double[factors * prior.variances().length]));
    fields().forEach(MultivariateField::reset);
  }

  /** Takes another's regressions, its component order[k] becoming component k. */
  void copyFrom(TraitRegression other, int[] order) {
    for (int k = 0; k < means.size(); k++) {
      means.get(k).copyFrom(other.means.get(order[k]));
    }
  }

  public void drawPrior(IntPredicate components, EffectSteps effects, Rng rng) {
    double[] variances = prior.variances();
    for (int k : IntStream.range(0, means.size()).filter(components).toArray()) {
      for (int factor = 0; factor < factors; factor++) {
        Arrays.setAll(coefficients(k, factor), term -> Math.sqrt(variances[term]) * rng.normal());
      }
      effects.drawPrior(means.get(k), rng);
    }
  }

  public List<ParameterBlock> blocks() {
    List<ParameterBlock> blocks = new ArrayList<>();
    int terms = prior.variances().length;
    for (int k = 0; k < means.size(); k++) {
      Axes component = Axes.at("component", k);
      if (terms > 0) {
        Axes axes = component.then(Axes.of("factor", factors)).then(Axes.of("trait_term", terms));
        blocks.add(new ParameterBlock("alpha", Role.MAIN, axes, means.get(k).coefficients()));
      }
      blocks.addAll(means.get(k).fieldBlocks(component, Axes.NONE));
    }
    return blocks;
  }
}
