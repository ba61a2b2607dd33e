package spatlatent.model.mixture;

import java.nio.DoubleBuffer;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spatlatent.allocation.MixingWeights;
import spatlatent.latent.LinearPredictor;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.model.mixture.steps.MixtureSteps;
import spatlatent.testing.Claims;

/** Writes what each step of a mixture claims to update. */
final class MixtureClaims {
  private MixtureClaims() {}

  /** The leading components that have tuned steps. */
  static int leading(MixturePrior prior) {
    return prior.mixing().allocation().hasSpares() ? 2 : prior.components();
  }

  private static List<Component> leadingComponents(MixtureSteps steps) {
    return steps.state().components().subList(0, leading(steps.prior()));
  }

  static void errors(MixtureSteps steps, DoubleBuffer out) {
    if (steps.prior().shape().family().hasErrors()) {
      leadingComponents(steps)
          .forEach(own -> Claims.free(own.errors(), steps.prior().errors(), out));
    }
  }

  static void coefficients(MixtureSteps steps, DoubleBuffer out) {
    for (Component own : leadingComponents(steps)) {
      IntStream.range(0, steps.prior().outcomes())
          .forEach(j -> out.put(own.means().response(j).coefficients()));
    }
  }

  static void meanFields(MixtureSteps steps, DoubleBuffer out) {
    leadingComponents(steps).forEach(own -> Claims.all(own.means().field().orElseThrow(), out));
  }

  static void mixingCoefficientsAndValues(MixtureSteps steps, DoubleBuffer out) {
    for (LinearPredictor own :
        steps.state().mixing().logOdds().subList(0, leading(steps.prior()) - 1)) {
      out.put(own.response(0).coefficients());
      own.field().ifPresent(field -> Claims.values(field, out));
    }
  }

  static void mixingHyperparameters(MixtureSteps steps, DoubleBuffer out) {
    steps.state().mixing().fields().forEach(field -> Claims.hyperparameters(field, out));
  }

  static void mixingScales(MixtureSteps steps, DoubleBuffer out) {
    steps.state().mixing().fields().forEach(field -> Claims.valuesAndCovariance(field, out));
  }

  /** Every level, and all of the spare components' weights. */
  static void levels(MixtureSteps steps, DoubleBuffer out) {
    MixingWeights mixing = steps.state().mixing();
    mixing.logOdds().forEach(own -> out.put(own.response(0).coefficients()[0]));
    mixing.logOdds().stream().skip(leading(steps.prior()) - 1).forEach(own -> Claims.all(own, out));
  }

  /** The mean fields' covariances, and their values in the areas that have rows. */
  static void reflected(MixtureSteps steps, DoubleBuffer out) {
    leadingComponents(steps)
        .forEach(own -> Claims.covariance(own.means().field().orElseThrow(), out));
    areaEffects(steps, out);
  }

  static void areaEffects(MixtureSteps steps, DoubleBuffer out) {
    for (Component own : leadingComponents(steps)) {
      for (double[] values : own.means().field().orElseThrow().values()) {
        IntStream.range(0, Simulated.ROWS)
            .map(Simulated::area)
            .distinct()
            .forEach(area -> out.put(values[area]));
      }
    }
  }

  static double[] slopes(MixtureState state) {
    return Stream.concat(
            state.components().stream()
                .flatMap(own -> Stream.of(own.means().response(0), own.means().response(1))),
            state.mixing().logOdds().stream().map(own -> own.response(0)))
        .mapToDouble(predictor -> predictor.coefficients()[1])
        .toArray();
  }

  /** All of the leading but its fields' hyperparameters. */
  static void joint(MixtureSteps steps, DoubleBuffer out) {
    errors(steps, out);
    coefficients(steps, out);
    mixingCoefficientsAndValues(steps, out);
    for (Component own : leadingComponents(steps)) {
      own.fields().forEach(field -> Claims.values(field, out));
      out.put(own.shape().skewness());
      if (own.shape().family().hasDf()) {
        out.put(own.shape().df());
      }
    }
  }

  /** All that the joint step or a sweep moves. */
  static void everything(MixtureSteps steps, DoubleBuffer out) {
    joint(steps, out);
    steps.state().mixing().logOdds().forEach(own -> Claims.all(own, out));
    for (Component own : steps.state().components()) {
      steps.components().otherFields(own).forEach(field -> Claims.hyperparameters(field, out));
      if (steps.prior().isNormal()) {
        own.errors().write(out, steps.prior().errors().diagonal());
        Claims.all(own.means(), out);
      }
    }
  }

  static void otherFieldsScales(MixtureSteps steps, DoubleBuffer out) {
    for (Component own : leadingComponents(steps)) {
      steps.components().otherFields(own).forEach(field -> Claims.valuesAndCovariance(field, out));
    }
  }
}
