package spatlatent.model.outcome;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.MultivariateField;
import spatlatent.layout.Axes;
import spatlatent.layout.ModelState;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;
import spatlatent.layout.Values;
import spatlatent.math.Covariance;

/** The parameters of an outcome's regression. They begin with those of a mixture's component. */
final class OutcomeState extends ModelState {
  final OutcomePrior prior;
  final LinearPredictor means;

  /** The mean of an index or a trait, or the log odds of each component after the first. */
  final List<LinearPredictor> latent;

  /** The log of a trait's deviation about that mean; otherwise empty. */
  final double[] logSpread;

  private Covariance errors = Covariance.identity(1);

  OutcomeState(OutcomePrior prior) {
    this.prior = prior;
    means = new LinearPredictor(prior.means(), 1);
    latent =
        Stream.generate(() -> new LinearPredictor(prior.latent(), 1))
            .limit(prior.spec().levels() - 1)
            .toList();
    logSpread = new double[prior.logSpread().mean().length];
  }

  Covariance errors() {
    return errors;
  }

  void setErrors(Covariance errors) {
    this.errors = errors;
  }

  List<MultivariateField> fields() {
    return Stream.concat(Stream.of(means), latent.stream())
        .flatMap(own -> own.fields().stream())
        .toList();
  }

  @Override
  protected List<ParameterBlock> declare() {
    Axes outcome = Axes.of("outcome", 1);
    Values variance = Values.covariance(1, false, this::errors, this::setErrors);
    Axes terms = Axes.of("term", prior.coefficients().mean().length);
    List<ParameterBlock> blocks = new ArrayList<>();
    blocks.add(
        new ParameterBlock("Sigma", Role.MAIN, outcome.covariance(false), variance).above(0));
    blocks.add(new ParameterBlock("beta", Role.MAIN, outcome.then(terms), means.coefficients()));
    blocks.addAll(means.fieldBlocks(Axes.NONE, outcome));
    Axes latentTerms = Axes.of("latent_term", prior.latentCoefficients().mean().length);
    for (int k = 0; k < latent.size(); k++) {
      Axes owner =
          prior.spec().latent() == OutcomeSpec.Kind.COMPONENT
              ? Axes.at("component", k + 1)
              : Axes.NONE;
      blocks.add(
          new ParameterBlock(
              "latent_beta", Role.MAIN, owner.then(latentTerms), latent.get(k).coefficients()));
      blocks.addAll(latent.get(k).fieldBlocks(owner, Axes.NONE));
    }
    if (logSpread.length > 0) {
      blocks.add(
          new ParameterBlock("latent_sd", Role.MAIN, Axes.NONE, Values.of(logSpread))
              .reportedAs((i, log) -> Math.exp(log), (i, value) -> Math.log(value))
              .above(0));
    }
    return blocks;
  }
}
