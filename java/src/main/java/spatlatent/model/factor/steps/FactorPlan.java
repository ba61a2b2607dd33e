package spatlatent.model.factor.steps;

import static spatlatent.mcmc.Entry.draw;
import static spatlatent.mcmc.Entry.group;
import static spatlatent.mcmc.Entry.kernel;
import static spatlatent.mcmc.Entry.shared;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Condition;
import spatlatent.mcmc.Entry;
import spatlatent.mcmc.Plan;
import spatlatent.mcmc.Threshold;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;

/**
 * An iteration of the spatial factor model. Given any true values its indicators are plain, and one
 * of three groups then moves the rest. Each integrates out one index at a time, since steps that
 * hold an index hardly move its parameters.
 */
final class FactorPlan {

  private final FactorSteps steps;
  private final FactorPrior prior;
  private final FactorData data;
  private final Condition spatial;
  private final Condition times;
  private final Condition several;
  private final Condition joint;
  private final Condition separate;

  FactorPlan(FactorSteps steps) {
    this.steps = steps;
    prior = steps.prior();
    data = steps.data();
    spatial = new Condition(prior.field().hasParameter(), "a field with a parameter");
    times = new Condition(data.hasTimes(), "several times");
    several = new Condition(prior.factors() > 1, "several factors");
    joint = new Condition(steps.isJoint(), "one factor; few indicators, all nearly exact");
    separate = joint.otherwise("several factors, or many or inexact indicators");
  }

  Plan whole() {
    var tabulated =
        new Condition(isTabulated(prior, data), "one factor; plain indicators of the same areas");
    var inexact = new Condition(data.hasTrueValues(), "counts, known errors or times");
    Entry core =
        group(
            group(hamiltonian(), centredSweep()).when(times.otherwise("one time")),
            overTime().when(times));
    // With one time the sweep leaves the true values of missing cells behind, so they follow it.
    Stream<Entry> first = Stream.of(group(core, trueValues()).inEveryCycle());
    return Plan.of(
        kernel("surrogate", "everything, by way of a table of the map", () -> collapsed(0))
            .when(tabulated),
        shared(this::watched, hamiltonian().inEveryIteration(), roughParts(), centredSweep())
            .when(inexact.otherwise("plain indicators"))
            .when(tabulated.otherwise("several factors, or patchy indicators")),
        shared(this::watched, Stream.concat(first, indicators()).toList()).when(inexact));
  }

  /** Returns all that moves the indicators' parameters and true values, given the indices. */
  Entry givenIndex() {
    return group(trueValues(), group(indicators().toList()));
  }

  private Stream<Entry> indicators() {
    return IntStream.range(0, prior.indicators()).boxed().flatMap(this::indicator);
  }

  /**
   * Without a field or times the factors rotate freely, and only the variances show any progress.
   */
  private double[] watched() {
    FactorState state = steps.state();
    boolean rotates = several.holds() && !spatial.holds() && !times.holds();
    return Vectors.concatenate(
        rotates ? new double[0] : state.loadingsByIndicator(),
        Arrays.stream(state.variances()).map(Math::log).toArray(),
        state.persistences(),
        state.factors().stream()
            .flatMapToDouble(
                own -> Arrays.stream(Vectors.concatenate(own.logit(), own.persistence())))
            .toArray());
  }

  private Entry hamiltonian() {
    return kernel(
        "hamiltonian",
        "all loadings and sigma2, with the indices carried along",
        steps.nonCentred()::orElseThrow);
  }

  /** The indices' rough parts hold back the angles and variances, and these steps are cheap. */
  private Entry roughParts() {
    return group(
        givenIndices(),
        draw(
            "area by area",
            "each area's indices, given its neighbours'",
            new AreaGibbsStep(data, steps.state(), steps.precisions())::update));
  }

  static boolean isTabulated(FactorPrior prior, FactorData data) {
    return prior.factors() == 1 && data.masks().size() == 1 && !data.hasTrueValues();
  }

  private Entry trueValues() {
    TrueValueSet values = steps.trueValues();
    double enough = steps.thresholds().of(Threshold.ENOUGH_INFORMATION);
    return group(
        group(
                kernel("true values", "the indicators' true values", () -> values::update),
                forEachFactor(
                    f ->
                        kernel(
                            "single areas",
                            "weakly measured areas' indices, with their true values",
                            () ->
                                new IndexShiftStep(
                                    data,
                                    steps.state(),
                                    values.all(),
                                    steps.precisions().get(f),
                                    enough))))
            .when(values.anyInexact(), "some value inexact or missing"),
        forEachFactor(
                f ->
                    kernel(
                        "levels",
                        "the whole map's moves, against the indicators' shifts",
                        () -> new LevelTradeStep(prior, data, steps.state(), f, values.all())))
            .when(prior.shifts().count() > 0, "shifts"));
  }

  /** Where observations are weak, true values hold all else still, so these carry them along. */
  private Stream<Entry> indicator(int j) {
    boolean traded = times.holds() && separate.holds() && data.measurements().get(j).isExact();
    return Stream.of(
        kernel(
            "carried regressions",
            "an indicator's coefficients, loadings and shifts, with its true values",
            () -> steps.trueValues().of(j)::updateRegression),
        carriedErrors(j).when(!traded, "an inexact indicator, or no `errors` kernel"),
        draw(
                "errors",
                "an indicator's sigma2 and kappa, with the indices carried along",
                rng -> ErrorTradeStep.update(steps, j, rng))
            .when(times)
            .when(separate));
  }

  private Entry carriedErrors(int j) {
    TrueValueSet values = steps.trueValues();
    return group(
        draw(
            "carried variances",
            "an indicator's sigma2, with its true values",
            rng -> values.of(j).updateVariance(rng)),
        draw(
                "carried persistences",
                "an indicator's kappa, with its true values",
                rng -> values.of(j).updatePersistence(rng))
            .when(times),
        draw(
                "ridge",
                "an indicator's kappa and sigma2 together, with its true values",
                rng -> values.of(j).updateAlongRidge(rng))
            .when(times));
  }

  Entry centredSweep() {
    return group(
        givenIndices(),
        // Without a field every rotation is equally likely, and aligning the draws picks one.
        rotation().when(several).when(spatial),
        forEachFactor(
            f ->
                group(
                    index(f),
                    kernel(
                            "dependence",
                            "a spatial parameter, with its index integrated out",
                            () -> collapsed(f))
                        .when(spatial))));
  }

  private Entry givenIndices() {
    var indicators = new IndicatorSteps(prior, data, steps.state());
    return group(
        expansion(),
        draw("regressions", "coefficients and loadings", indicators::updateRegressions),
        draw("variances", "sigma2", indicators::updateVariances));
  }

  private Entry overTime() {
    return group(group(expansion(), rotation()).when(several), forEachFactor(this::overTime));
  }

  private Entry overTime(int f) {
    return group(
        index(f),
        kernel("joint", "everything, with the index integrated out", () -> collapsed(f))
            .when(joint),
        kernel(
                "persistence",
                "rho and any spatial parameter, with their index integrated out",
                () -> collapsed(f))
            .when(separate),
        draw(
                "lone persistence",
                "rho, given the loadings",
                rng -> steps.overTime(f).slidePersistence(rng))
            .when(several),
        kernel("jump", "a spatial parameter, between modes", () -> steps.overTime(f)::jump)
            .atRate(DependenceStep.JUMP_SHARE)
            .when(spatial));
  }

  /** A second factor would shift the joint proposal's narrow target, as weak true values do. */
  static boolean canBeJoint(FactorSteps steps) {
    return steps.data().hasTimes()
        && steps.prior().factors() == 1
        && !steps
            .thresholds()
            .isOver(Threshold.JOINT_INDICATORS_OVER_TIME, steps.prior().indicators());
  }

  static boolean littleIsMissing(FactorSteps steps) {
    double missing =
        steps.trueValues().all().stream().mapToDouble(TrueValueSteps::missingInformation).sum();
    return steps.thresholds().isUnder(Threshold.LITTLE_MISSING, missing);
  }

  private Entry expansion() {
    return kernel(
        "expansion",
        "the indices' scales and mixtures, against the loadings",
        () -> rng -> ExpansionStep.expand(prior, data, steps.state(), steps.precisions(), rng));
  }

  private Entry rotation() {
    return draw(
        "rotation",
        "each pair of factors, into one another",
        new RotationStep(steps.state(), steps.precisions())::update);
  }

  private Entry index(int factor) {
    return draw(
        "index",
        "a whole index, with the coefficients and any levels and shifts",
        rng -> collapsed(factor).redraw(rng));
  }

  private CollapsedStep collapsed(int factor) {
    return steps.collapsed().get(factor);
  }

  private Entry forEachFactor(IntFunction<Entry> entry) {
    return group(IntStream.range(0, prior.factors()).mapToObj(entry).toList());
  }
}
