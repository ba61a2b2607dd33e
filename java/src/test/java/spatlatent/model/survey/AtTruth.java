package spatlatent.model.survey;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.MultivariateField;
import spatlatent.layout.Layout;
import spatlatent.layout.Role;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Thresholds;
import spatlatent.mcmc.Tunable;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitAccuracy;
import spatlatent.model.survey.steps.SurveySteps;
import spatlatent.testing.Fault;

/** The steps of a chain that stands at the truth, and what an invariance test reads of it. */
final class AtTruth {
  static final TraitAccuracy ACCURACY = new TraitAccuracy(0.01, 1500);

  final Simulated truth;
  final Rng rng;

  /** Whether each row is split into two weighted ones. */
  boolean weighted;

  Thresholds thresholds = Thresholds.USUAL;

  private final Fault fault;
  private final SurveyModel correct;
  private SurveyModel model;
  private SurveySteps steps;
  private SurveyChain chain;

  AtTruth(Simulated truth, Fault fault, Rng rng) {
    this.truth = truth;
    this.fault = fault;
    this.rng = rng;
    correct = truth.model(1);
  }

  /**
   * Builds them at the first call, which exact draws never make. A sparse mixture has one spare.
   */
  SurveySteps steps() {
    if (steps == null) {
      model = truth.model(fault, weighted);
      int leading = truth.spec.components() - (truth.spec.sparse() ? 1 : 0);
      steps = new SurveySteps(model.chooseConditions(thresholds), ACCURACY, leading);
      moveTo(truth.draw);
    }
    return steps;
  }

  SurveyData data() {
    steps();
    return model.data();
  }

  SurveyState state() {
    return steps().state();
  }

  RotationConstraint rotation() {
    return rotationOf(state());
  }

  static RotationConstraint rotationOf(SurveyState state) {
    var rotation = new RotationConstraint(state, true);
    rotation.recover();
    return rotation;
  }

  private void moveTo(double[] draw) {
    steps.state().read(DoubleBuffer.wrap(draw));
    steps.refresh();
  }

  /** Tunes it somewhere unrelated, since no tuning may depend on the state that is tested. */
  <K extends Tunable> K tunedElsewhere(K part) {
    steps();
    moveTo(truth.drawPrior(rng).toArray());
    part.beginTuning();
    part.endTuning();
    // Saving settles whatever a step would otherwise learn at its first use.
    part.saveTuning(new NamedArrays());
    moveTo(truth.draw);
    return part;
  }

  SurveyChain tunedChain() {
    if (chain == null) {
      SurveySteps own = steps();
      chain = tunedElsewhere(new SurveyChain(model, own, rng));
      var rows = new NamedArrays();
      rows.put("stale", 0);
      rows.put("labels", Arrays.stream(truth.rows.labels()).asDoubleStream().toArray());
      rows.put("traits", Vectors.concatenate(truth.rows.traits()));
      own.rows().ifPresent(augmented -> augmented.restore(rows));
    }
    return chain;
  }

  /** Makes a step at its first use. */
  Runnable lazily(Function<AtTruth, Consumer<Rng>> maker) {
    List<Consumer<Rng>> made = new ArrayList<>();
    return () -> {
      if (made.isEmpty()) {
        made.add(maker.apply(this));
      }
      made.get(0).accept(rng);
    };
  }

  /** Returns a copy of the parameters, under the correct prior. */
  SurveyState current() {
    var copy = new SurveyState(correct.prior());
    copy.read(DoubleBuffer.wrap(steps == null ? truth.draw : steps.state().toArray()));
    return copy;
  }

  SurveyData correctData() {
    return correct.data();
  }

  /** The parameters, and functions that tie the items and the weights to the correct answers. */
  double[] statistics(SurveyState state) {
    DoubleStream.Builder values = parameterStatistics(state);
    var pass = new SurveyPass(correct.data(), state, ACCURACY);
    double logLikelihood = pass.totalLogLikelihood();
    if (state.prior.components() > 1) {
      state.mixing.reset();
      values.add(logLikelihood - pass.totalLogLikelihood());
    }
    return values.add(logLikelihood).build().toArray();
  }

  /** Loadings enter by their inner products, which no rotation or change of sign alters. */
  static DoubleStream.Builder parameterStatistics(SurveyState state) {
    DoubleStream.Builder values = DoubleStream.builder();
    for (double[][] component : state.items.coefficients) {
      for (double[] own : component) {
        values.add(own[0]);
        if (own.length > 1) {
          values
              .add(Vectors.dot(own, own, 1, own.length))
              .add(Vectors.dot(own, component[1], 1, own.length));
        }
      }
    }
    Arrays.stream(state.items.thresholds)
        .forEach(own -> Arrays.stream(own).skip(1).forEach(values));
    state.prior.numericItems().forEach(item -> values.add(state.items.variances[item.firstDim()]));
    Arrays.stream(new Layout(state.mixing.blocks(Role.MAIN)).draw()).forEach(values);
    Arrays.stream(state.dif).map(Math::atan).forEach(values);
    for (int k = 0; k < state.traits.means().size(); k++) {
      addTraitStatistics(state.traits.means().get(k), state.items.coefficients[k][0], values);
    }
    return values;
  }

  /** The regression enters by what it does to the first item, and by its sizes. */
  private static void addTraitStatistics(
      LinearPredictor means, double[] item, DoubleStream.Builder values) {
    double[] slopes = means.coefficients().get();
    values.add(Vectors.dot(slopes, slopes, slopes.length));
    values.add(Vectors.dot(slopes, Arrays.copyOfRange(item, 1, item.length), slopes.length));
    for (MultivariateField field : means.fields()) {
      values.add(field.covariance().matrix().get(0));
      Arrays.stream(field.values()[0]).limit(2).forEach(v -> values.add(v * item[1]).add(v * v));
    }
  }
}
