package spatlatent.model.partition.steps;

import static spatlatent.mcmc.Entry.draw;
import static spatlatent.mcmc.Entry.group;
import static spatlatent.mcmc.Entry.kernel;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import spatlatent.mcmc.Condition;
import spatlatent.mcmc.Entry;
import spatlatent.mcmc.Plan;
import spatlatent.mcmc.Threshold;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.partition.labels.ContiguousRegions;
import spatlatent.model.partition.labels.LabelSampler;
import spatlatent.model.partition.labels.OneCluster;
import spatlatent.model.partition.labels.ProductPartition;
import spatlatent.model.partition.labels.StickBreaking;
import spatlatent.model.partition.parameters.PartitionState;

/**
 * A sweep of a partition model: the labels, with the clusters' coefficients integrated out; any
 * mass; and then all else given the labels. An iteration is several {@link Sweeps}.
 */
public final class PartitionPlan {
  /** This many rounds of proposals move a few more sites than one of Gibbs steps, in less time. */
  private static final int LABEL_PROPOSALS = 3;

  /** Moving the field with the labels doubles the cost of a sweep, so most sweeps leave it. */
  private static final int SWEEPS_PER_FIELD_MOVE = 3;

  /** Steps that multiply by the precisions take half a sweep each, and soon reach their limit. */
  private static final int SWEEPS_PER_LATENT_STEP = 10;

  /** Fitted proposals take several factorisations, and the labels mix more slowly than they do. */
  private static final int SWEEPS_PER_FITTED_STEP = 30;

  /** A guided one alone takes two factorisations, so these cost about as much as the sweeps. */
  private static final int SWEEPS_PER_GUIDED_STEP = 10;

  private final PartitionSteps steps;
  private final PartitionState state;
  private final Sweeps sweeps;
  private final Thresholds thresholds;
  private final Condition global;
  private final Condition local;
  private final Condition sharedErrors;
  private final Condition severalOutcomes;

  public PartitionPlan(PartitionSteps steps, Sweeps sweeps, Thresholds thresholds) {
    this.steps = steps;
    this.sweeps = sweeps;
    this.thresholds = thresholds;
    state = steps.state();
    global = new Condition(steps.global().isPresent(), "a field over the whole map");
    local = new Condition(steps.local().isPresent(), "a field in each cluster");
    sharedErrors = new Condition(state.errors.isShared(), "one Sigma");
    severalOutcomes = new Condition(state.data.outcomes > 1, "several outcomes");
  }

  /** Returns a sweep under a cohesion and no outcomes. */
  public static Plan ofCohesion(ProductPartition sampler) {
    return Plan.of(cohesionMoves(sampler, false, () -> false));
  }

  public Plan whole() {
    return sweep(
        kernel("mass", "the cohesion's mass", steps.mass()::orElseThrow)
            .when(steps.mass().isPresent(), "a cohesion with a learned mass"));
  }

  public Plan withoutMass() {
    return sweep(group());
  }

  private Plan sweep(Entry mass) {
    if (steps.measured().isEmpty()) {
      return Plan.of(labels(), mass, givenLabels());
    }
    var inexact = new MeasuredPlan(steps, sweeps, thresholds);
    return Plan.of(
        inexact.centred(labels()),
        mass,
        givenLabels().when(inexact.hasErrors()),
        inexact.around(heldLabels()));
  }

  /** The labels again, with the errors of any inexact outcomes held. */
  public Entry heldLabels() {
    if (steps.measured().isEmpty()) {
      return group();
    }
    LabelSampler sampler = steps.measured().orElseThrow().labels();
    return group(
        cohesionMoves(sampler, false, () -> false)
            .when(sampler instanceof ProductPartition, "a cohesion"),
        stickMoves(sampler).when(sampler instanceof StickBreaking, "stick-breaking"),
        regionMoves(sampler).when(sampler instanceof ContiguousRegions, "contiguous regions"));
  }

  /** The labels, and any sticks. */
  public Entry labels() {
    LabelSampler sampler = steps.labels();
    BooleanSupplier withField = () -> global.holds() && sweeps.wasDue(SWEEPS_PER_FIELD_MOVE);
    return group(
        draw(
            "totals",
            "nothing: it sums each cluster's rows for the steps that follow",
            rng -> steps.evidence().refresh()),
        draw(
                "field release",
                "nothing: it lets each site's effect move with its label",
                steps.evidence()::freeLatent)
            .times(onlyIf(withField))
            .when(global)
            .when(!(sampler instanceof OneCluster), "clusters"),
        cohesionMoves(sampler, global.holds(), withField)
            .when(sampler instanceof ProductPartition, "a cohesion"),
        stickMoves(sampler).when(sampler instanceof StickBreaking, "stick-breaking"),
        regionMoves(sampler).when(sampler instanceof ContiguousRegions, "contiguous regions"));
  }

  private static Entry cohesionMoves(
      LabelSampler sampler, boolean hasField, BooleanSupplier withField) {
    Supplier<ProductPartition> own = () -> (ProductPartition) sampler;
    var additive =
        new Condition(
            sampler.clustering().isAdditive(),
            "an auxiliary or double dipper one, and clusters that differ only in coefficients");
    BooleanSupplier proposes = () -> additive.holds() && !withField.getAsBoolean();
    return group(
        group(
                kernel(
                        "nearby labels",
                        "each site, to the cluster of one near it",
                        () -> own.get()::proposeLabels)
                    .times(LABEL_PROPOSALS),
                draw(
                    "lone sites",
                    "sites into and out of clusters of their own",
                    rng -> own.get().openAndClose(rng)))
            .times(onlyIf(proposes))
            .when(additive),
        draw(
                "labels",
                "each site among the clusters near it, with any field there",
                rng -> own.get().drawLabels(rng))
            .times(unless(proposes))
            .when(!additive.holds() || hasField, "a field, or no nearby labels"),
        kernel("split-merge", "whole clusters, apart or together", () -> own.get().splitMerge()));
  }

  private Entry stickMoves(LabelSampler sampler) {
    Supplier<StickBreaking> own = () -> (StickBreaking) sampler;
    return group(
        draw("stick labels", "each site among all the sticks", rng -> own.get().drawLabels(rng)),
        kernel("sticks", "each stick's share and knot", () -> own.get().steps()::updateSticks),
        kernel("stick order", "the order of the sticks", () -> own.get().steps()::updateOrder),
        draw("bandwidth", "the sticks' bandwidth", rng -> own.get().steps().updateBandwidth(rng))
            .when(state.sticks.learnsBandwidth(), "a learned bandwidth"),
        draw("stick mass", "the sticks' mass", rng -> own.get().steps().updateMass(rng))
            .when(state.learnsMass, "a learned mass"));
  }

  private static Entry regionMoves(LabelSampler sampler) {
    Supplier<ContiguousRegions> own = () -> (ContiguousRegions) sampler;
    var additive =
        new Condition(
            sampler.clustering().isAdditive(), "regions that differ only in coefficients");
    return group(
        draw("tree", "the tree that links the sites", sampler::drawAuxiliary),
        draw(
            "borders",
            "small branches of the tree, between regions",
            rng -> own.get().moveBorders(rng)),
        draw("cuts", "whether each link of the tree is cut", rng -> own.get().drawCuts(rng))
            .when(additive),
        kernel("births", "whether a few links of the tree are cut", () -> own.get().births())
            .when(additive.otherwise("regions with their own Sigma or field")));
  }

  /** All but the labels, their sticks and their mass. */
  public Entry givenLabels() {
    if (steps.regression().isEmpty()) {
      return draw(
              "prior", "all but the partition, afresh from the prior", new PriorDraws(state)::draw)
          .times(onlyIf(sweeps::isLast));
    }
    RegressionSteps regression = steps.regression().orElseThrow();
    Condition given = local.otherwise("no field in each cluster");
    // An overrelaxed step hardly changes the distance from the centre, so some must be ordinary.
    BooleanSupplier ordinary =
        () ->
            !(given.holds() && sharedErrors.holds())
                || (global.holds() ? sweeps.isDue(SWEEPS_PER_LATENT_STEP) : sweeps.isLast());
    return group(
        clusterFields().when(local),
        // These integrate out the clusters' coefficients, which are drawn next.
        loadings().when(global).when(severalOutcomes),
        draw(
                "coefficients",
                "all the coefficients, and the scale of T",
                regression::updateCoefficients)
            .when(given),
        draw("spread", "T", regression::updateBetweenCovariance),
        draw("errors", "Sigma", regression::updateErrors).times(onlyIf(ordinary)),
        draw(
                "reflected errors",
                "Sigma, to the far side of its posterior",
                regression::overrelaxErrors)
            .times(unless(ordinary))
            .when(sharedErrors)
            .when(given),
        globalField().when(global));
  }

  private Entry clusterFields() {
    Supplier<LocalSteps> own = steps.local()::orElseThrow;
    return group(
        kernel(
            "cluster processes", "each cluster's tau2 and decay", () -> own.get()::updateProcesses),
        kernel(
            "error scales",
            "the scale of Sigma, with the fields integrated out",
            () -> own.get()::rescaleErrors),
        byPair(
                (one, other) ->
                    kernel(
                        "cluster loadings",
                        "gamma, with the fields integrated out",
                        () -> rng -> own.get().updateLoading(one, other, rng)))
            .when(severalOutcomes),
        draw(
            "cluster fields",
            "all the coefficients, the scale of T, and the fields",
            rng -> own.get().updateCoefficientsAndField(rng)));
  }

  private Entry loadings() {
    return group(
        byPair(
            (one, other) ->
                group(
                    draw(
                        "loadings",
                        "gamma, and the field with it",
                        rng -> field().loadings().givenProcesses(one, other, rng)),
                    draw(
                            "centred loadings",
                            "gamma, given the field",
                            rng -> field().loadings().givenField(one, other, rng))
                        .times(onceIn(SWEEPS_PER_LATENT_STEP)))),
        draw(
                "rotation",
                "variance from one outcome's process to another's",
                rng -> field().rotation().update(rng))
            .times(onceIn(SWEEPS_PER_LATENT_STEP)));
  }

  private Entry globalField() {
    return group(
        kernel(
                "exchange",
                "two outcomes' processes, into each other's place",
                () -> field().exchange())
            .times(onceIn(SWEEPS_PER_FIELD_MOVE))
            .when(severalOutcomes),
        draw(
                "translation",
                "the coefficients against the field",
                rng -> field().translation().update(rng))
            .times(onceIn(SWEEPS_PER_LATENT_STEP)),
        group(IntStream.range(0, state.data.outcomes).mapToObj(this::process).toList()));
  }

  private Entry process(int index) {
    Supplier<GlobalSteps.OfProcess> own = () -> field().processes().get(index);
    String moved = "a process's variance and dependence, with Sigma";
    BooleanSupplier guidedAlone =
        () ->
            own.get()
                .guided()
                .filter(step -> thresholds.isOver(Threshold.ADEQUATE_GUIDANCE, step.acceptance()))
                .isPresent();
    return group(
            draw(
                "factorisation",
                "nothing: it integrates a process out of the steps that follow",
                rng -> own.get().collapsed().integrateOut()),
            kernel("guided process", moved, () -> own.get().guided().orElseThrow())
                .when(sharedErrors)
                .when(state.prior.process().atPoints().isPresent(), "no graph in the field"),
            kernel(
                    "fitted process",
                    moved + ", unless warm-up found guided steps enough",
                    () -> own.get().fitted())
                .times(unless(guidedAlone)),
            draw(
                    "collapsed loadings",
                    "gamma, with Sigma",
                    rng -> own.get().collapsed().updateLoading(rng))
                .when(severalOutcomes)
                .when(sharedErrors)
                .when(state.data.isComplete(), "no missing outcome")
                .when(!state.prior.errors().diagonal(), "correlated errors"),
            draw("field", "a process's values", rng -> own.get().collapsed().drawValues(rng)))
        .times(
            onlyIf(
                () ->
                    sweeps.isDue(
                        guidedAlone.getAsBoolean()
                            ? SWEEPS_PER_GUIDED_STEP
                            : SWEEPS_PER_FITTED_STEP)));
  }

  private GlobalSteps field() {
    return steps.global().orElseThrow();
  }

  /** Lists an entry for each pair of outcomes. One outcome lists that of a first pair, unused. */
  private Entry byPair(BiFunction<Integer, Integer, Entry> entry) {
    List<Entry> entries = new ArrayList<>();
    for (int one = 0; one < state.data.outcomes; one++) {
      for (int other = one + 1; other < Math.max(2, state.data.outcomes); other++) {
        entries.add(entry.apply(one, other));
      }
    }
    return group(entries);
  }

  private IntSupplier onceIn(int period) {
    return onlyIf(() -> sweeps.isDue(period));
  }

  private static IntSupplier onlyIf(BooleanSupplier due) {
    return () -> due.getAsBoolean() ? 1 : 0;
  }

  private static IntSupplier unless(BooleanSupplier replaced) {
    return () -> replaced.getAsBoolean() ? 0 : 1;
  }
}
