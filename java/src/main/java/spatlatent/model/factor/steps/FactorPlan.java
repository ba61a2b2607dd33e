package spatlatent.model.factor.steps;

import static spatlatent.mcmc.Entry.draw;
import static spatlatent.mcmc.Entry.group;
import static spatlatent.mcmc.Entry.kernel;

import java.util.function.IntFunction;
import java.util.stream.IntStream;
import spatlatent.mcmc.Condition;
import spatlatent.mcmc.Entry;
import spatlatent.mcmc.Plan;
import spatlatent.mcmc.Threshold;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;

/**
 * An iteration of the spatial factor model. Given any true values its indicators are plain, and one
 * of three groups then moves the rest. Each integrates out one index at a time, since steps that
 * hold an index hardly move its parameters.
 */
final class FactorPlan {
  /** So many cycles cost about as much as the other steps, beyond which the logits are slowest. */
  private static final int MOST_CYCLES = 6;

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
    return Plan.of(
        trueValues().when(data.hasTrueValues(), "counts, known errors or times"),
        kernel("surrogate", "everything, by way of a table of the map", () -> collapsed(0))
            .when(tabulated),
        sweep()
            .when(times.otherwise("one time"))
            .when(tabulated.otherwise("several factors, or inexact or patchy indicators")),
        overTime().when(times));
  }

  static boolean isTabulated(FactorPrior prior, FactorData data) {
    return prior.factors() == 1 && data.masks().size() == 1 && !data.hasTrueValues();
  }

  /**
   * Where observations are weak, true values hold all else still, so these kernels carry them
   * along. With one time the sweep leaves those of missing cells behind, so they are drawn first.
   */
  Entry trueValues() {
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
        group(IntStream.range(0, prior.indicators()).mapToObj(this::indicator).toList()),
        forEachFactor(
                f ->
                    kernel(
                        "levels",
                        "the whole map's moves, against the indicators' shifts",
                        () -> new LevelTradeStep(prior, data, steps.state(), f, values.all())))
            .when(prior.shifts().count() > 0, "shifts"));
  }

  private Entry indicator(int j) {
    boolean traded = times.holds() && separate.holds() && data.measurements().get(j).isExact();
    return group(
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
                .when(separate))
        .atRate(() -> carryingRate(j));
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

  /** It falls with the missing information, unless no other kernel moves these parameters. */
  private double carryingRate(int indicator) {
    double missing = steps.trueValues().learnedMissingInformation(indicator);
    double much = steps.thresholds().of(Threshold.MUCH_MISSING);
    boolean needed = missing >= much || (times.holds() && separate.holds());
    return needed ? 1 : Math.pow(missing / much, 2);
  }

  /** Where the indices' rough parts mix slowly, the cheaper steps are repeated. */
  private Entry sweep() {
    return group(
        kernel(
            "hamiltonian",
            "all loadings and sigma2, with the indices carried along",
            steps.nonCentred()::orElseThrow),
        group(
                givenIndices(),
                draw(
                    "area by area",
                    "each area's indices, given its neighbours'",
                    new AreaGibbsStep(data, steps.state(), steps.precisions())::update))
            .times(() -> steps.cycles().get() - 1),
        centredSweep());
  }

  /** Drawn true values mix more slowly than any step of a cycle. */
  static int mostCycles(FactorData data) {
    return data.hasTrueValues() ? 1 : MOST_CYCLES;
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
