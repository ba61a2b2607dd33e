package spatlatent.allocation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import spatlatent.latent.FieldLikelihood;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.RegressorBlock;
import spatlatent.layout.Axes;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;

/**
 * The state of multinomial logit mixing weights: for each component after the first, which is the
 * reference, coefficients (gamma) and perhaps a field (psi, with variance tau2).
 */
public final class MixingWeights {
  /** A weight this small is never drawn, and yet its logarithm stays finite. */
  private static final double NEGLIGIBLE_LOG_ODDS = -100;

  private final MixingPrior prior;
  private final List<LinearPredictor> logOdds;
  private Optional<AveragedWeights> average = Optional.empty();

  public MixingWeights(MixingPrior prior) {
    this.prior = prior;
    logOdds =
        Stream.generate(() -> new LinearPredictor(prior.logOdds(), 1))
            .limit(prior.components() - 1)
            .toList();
  }

  public MixingPrior prior() {
    return prior;
  }

  /** Returns the log odds of the components after the first. */
  public List<LinearPredictor> logOdds() {
    return logOdds;
  }

  /** Returns their live coefficients. */
  public List<double[]> coefficients() {
    return logOdds.stream().map(own -> own.response(0).coefficients()).toList();
  }

  /** Returns the log prior of those coefficients. */
  public double logPrior() {
    return prior
        .allocation()
        .logPrior(
            coefficients().stream()
                .map(own -> new FieldLikelihood.Block(own, new double[own.length]))
                .toList());
  }

  public List<MultivariateField> fields() {
    return logOdds.stream().flatMap(predictor -> predictor.fields().stream()).toList();
  }

  /** Sets the unnormalised log weights, by component and cell. */
  public void predict(RegressorBlock regressors, double[][] out) {
    Arrays.fill(out[0], 0, regressors.size(), 0);
    for (int k = 1; k < prior.components(); k++) {
      logOdds.get(k - 1).response(0).predict(regressors, out[k]);
    }
    for (int cell = 0; average.isPresent() && cell < regressors.size(); cell++) {
      average.get().apply(out, cell);
    }
  }

  /** Sets one row's unnormalised log weights. */
  public void predict(double[] covariates, int area, int group, double[] out) {
    out[0] = 0;
    for (int k = 1; k < out.length; k++) {
      out[k] = logOdds.get(k - 1).response(0).at(covariates, area, group);
    }
    average.ifPresent(weights -> weights.apply(out));
  }

  /**
   * Drops the groups' own effects, and from now on predicts the average weights of all groups. It
   * is for results, and must follow each new draw.
   */
  public void averageOverGroups() {
    List<MultivariateField> groups =
        logOdds.stream().flatMap(predictor -> predictor.groupField().stream()).toList();
    groups.forEach(MultivariateField::clear);
    double[] variances =
        groups.stream().mapToDouble(field -> field.covariance().matrix().get(0, 0)).toArray();
    average = groups.isEmpty() ? Optional.empty() : Optional.of(new AveragedWeights(variances));
  }

  /** Makes all weights equal. */
  public void reset() {
    logOdds.forEach(predictor -> predictor.response(0).clear());
    fields().forEach(MultivariateField::reset);
  }

  /** Takes the weights of a mixture that may have fewer components, and gives the others none. */
  public void takeLeading(MixingWeights other) {
    reset();
    for (int k = 0; k < logOdds.size(); k++) {
      if (k < other.logOdds.size()) {
        logOdds.get(k).copyFrom(other.logOdds.get(k));
      } else {
        logOdds.get(k).response(0).coefficients()[0] = NEGLIGIBLE_LOG_ODDS;
      }
    }
  }

  /**
   * Takes another's weights, its component order[k] becoming component k. Every weight is kept
   * exactly. A field's variance has no exact counterpart under a new reference: it stays with its
   * component, and the old reference takes over that of the new.
   */
  public void copyFrom(MixingWeights other, int[] order) {
    int reference = order[0];
    for (int k = 1; k < order.length; k++) {
      LinearPredictor predictor = logOdds.get(k - 1);
      predictor.copyFrom(other.logOdds.get((order[k] == 0 ? reference : order[k]) - 1));
      if (order[k] == 0) {
        predictor.response(0).clear();
      }
      if (reference != 0) {
        predictor.response(0).add(-1, other.logOdds.get(reference - 1).response(0));
      }
    }
  }

  /** Declares the coefficients, in the given role, and any fields. */
  public List<ParameterBlock> blocks(Role role) {
    List<ParameterBlock> blocks = new ArrayList<>();
    for (int k = 1; k < prior.components(); k++) {
      LinearPredictor predictor = logOdds.get(k - 1);
      Axes component = Axes.at("component", k);
      blocks.add(
          new ParameterBlock(
              "gamma",
              role,
              component.then(Axes.of("mixing_term", prior.terms())),
              predictor.coefficients()));
      blocks.addAll(predictor.fieldBlocks(component, Axes.NONE));
    }
    return blocks;
  }
}
