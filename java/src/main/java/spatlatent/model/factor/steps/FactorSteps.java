package spatlatent.model.factor.steps;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.likelihood.CollapsedLikelihood;
import spatlatent.model.factor.likelihood.FieldTable;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.IndexPrecision;
import spatlatent.model.factor.time.TimeLikelihood;

/** The parts of one chain that its {@link FactorPlan} lists, and that its start needs too. */
final class FactorSteps {
  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final Thresholds thresholds;
  private final List<IndexPrecision> precisions;
  private final TrueValueSet trueValues;

  private Optional<NonCentredStep> nonCentred = Optional.empty();
  private List<? extends CollapsedStep> collapsed = List.of();
  private List<TimeStep> overTime = List.of();
  private boolean joint;

  FactorSteps(
      FactorPrior prior,
      FactorData data,
      FactorState state,
      Supplier<FieldTable> table,
      Thresholds thresholds) {
    this.prior = prior;
    this.data = data;
    this.state = state;
    this.thresholds = thresholds;
    precisions = IndexPrecision.of(prior, state);
    trueValues = new TrueValueSet(prior, data, state);
    if (data.hasTimes()) {
      setJoint(FactorPlan.canBeJoint(this));
    } else if (FactorPlan.isTabulated(prior, data)) {
      collapsed = List.of(new SurrogateStep(prior, data, state, table.get()));
    } else {
      var likelihood = new CollapsedLikelihood(prior, data, state);
      collapsed =
          precisions.stream()
              .map(own -> new DependenceStep(prior, data, state, own, likelihood))
              .toList();
      nonCentred = Optional.of(new NonCentredStep(prior, data, state, precisions));
    }
  }

  /** Tells whether one proposal over time moves all the indicators' parameters. */
  boolean isJoint() {
    return joint;
  }

  /** Makes new steps over time, which are yet to be fitted. */
  void setJoint(boolean movesAll) {
    joint = movesAll;
    var likelihood = new TimeLikelihood(prior, data, state);
    overTime =
        precisions.stream()
            .map(own -> new TimeStep(prior, data, state, own, likelihood, joint))
            .toList();
    collapsed = overTime;
  }

  FactorPrior prior() {
    return prior;
  }

  FactorData data() {
    return data;
  }

  FactorState state() {
    return state;
  }

  Thresholds thresholds() {
    return thresholds;
  }

  List<IndexPrecision> precisions() {
    return precisions;
  }

  TrueValueSet trueValues() {
    return trueValues;
  }

  Optional<NonCentredStep> nonCentred() {
    return nonCentred;
  }

  /** Returns one for each factor. */
  List<? extends CollapsedStep> collapsed() {
    return collapsed;
  }

  TimeStep overTime(int factor) {
    return overTime.get(factor);
  }
}
