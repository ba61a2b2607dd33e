package spatlatent.model.survey.steps;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import spatlatent.latent.FieldLikelihood;
import spatlatent.math.DifferentiableDensity;
import spatlatent.math.Rng;
import spatlatent.math.StandardNormal;
import spatlatent.math.Vectors;
import spatlatent.mcmc.ModeSample;
import spatlatent.mcmc.TrialStarts;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyLikelihood;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitAccuracy;
import spatlatent.optimise.Lbfgs;

/**
 * Looks for modes by maximising the posterior density: from several random starts on a sample of
 * the rows, and from the best distinct maxima on all of them. Any field, and any shift of an item,
 * stays at zero.
 */
public final class ModeSearch {
  /** Enough rows to tell the main modes apart, at a small part of a large survey's cost. */
  private static final int SAMPLE_ROWS = 2500;

  /** Starts for each chain. One component has few modes, and needs fewer. */
  private static final int STARTS = 10;

  private static final int ONE_COMPONENT_STARTS = 4;

  /** The sample can rank two close modes wrongly, so this many go on to all the rows. */
  private static final int FINALISTS = 2;

  /** A gain in log density that is small beside its spread between posterior draws. */
  private static final double TOLERANCE = 0.5;

  /** Limits on the optimiser's steps; a start need not lie at the very top. */
  private static final int SAMPLE_STEPS = 100;

  private static final int FINAL_STEPS = 200;

  /** A loading at which a trait explains two thirds of a latent coordinate's variance. */
  private static final double ANCHOR_LOADING = 1.5;

  /** Random starts depart from the overall answers by at least this, on the probit scale. */
  private static final double LEAST_DEPARTURE = 0.3;

  /** A probit coefficient is about this multiple of a logit one. */
  private static final double PROBIT_PER_LOGIT = 0.6;

  /** Coarse quadrature ranks modes as fine quadrature does. */
  private static final TraitAccuracy ROUGH = new TraitAccuracy(0.02, 0.02, 400, true);

  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPrior prior;
  private final Rng rng;

  public ModeSearch(SurveyData data, SurveyPrior prior, Rng rng) {
    this.data = data;
    this.prior = prior;
    this.rng = rng;
    state = new SurveyState(prior);
  }

  /** Returns the modes found; one is adopted by handing its state to {@code start}. */
  public TrialStarts search(Consumer<SurveyState> start) {
    var modes = new TrialStarts();
    Optimiser sample = new Optimiser(data.thinned(SAMPLE_ROWS));
    for (int trial = 0; trial < starts(); trial++) {
      guess();
      if (prior.factors() > 0 && (prior.components() == 1 ? trial > 0 : trial % 3 == 2)) {
        anchorTraits();
      }
      modes.add(sample.findMode(SAMPLE_STEPS, found -> {}));
    }
    var finalists = new TrialStarts();
    Optimiser whole = new Optimiser(data);
    for (TrialStarts.Trial mode : modes.trials().stream().limit(FINALISTS).toList()) {
      mode.adopt().run();
      finalists.add(whole.findMode(FINAL_STEPS, start));
    }
    return finalists;
  }

  private int starts() {
    if (prior.components() > 1) {
      return STARTS / Math.max(1, prior.factors());
    }
    return prior.factors() == 0 ? 1 : ONE_COMPONENT_STARTS;
  }

  /**
   * Makes each trait a copy of one random coordinate. From small loadings every search would follow
   * the first principal component, which need not lead to the heaviest mode.
   */
  private void anchorTraits() {
    for (int factor = 1; factor <= prior.factors(); factor++) {
      int anchor = rng.index(prior.dims());
      for (double[][] component : state.items.coefficients) {
        for (int dim = 0; dim < component.length; dim++) {
          component[dim][factor] = dim == anchor ? ANCHOR_LOADING : 0;
        }
      }
    }
  }

  /** Maximises from the state, on some of the rows. */
  private final class Optimiser {
    private final SurveyPass pass;
    private final SurveyLikelihood likelihood;

    Optimiser(SurveyData rows) {
      pass = new SurveyPass(rows, state, ROUGH);
      likelihood = new SurveyLikelihood(rows, state, pass, new RotationConstraint(state, false));
    }

    TrialStarts.Trial findMode(int steps, Consumer<SurveyState> after) {
      double height = maximise(likelihood, steps);
      double[] draw = state.toArray();
      return new TrialStarts.Trial(
          height,
          0,
          ModeSample.of(pass::describeMode),
          () -> {
            state.read(DoubleBuffer.wrap(draw));
            after.accept(state);
          });
    }
  }

  /** Returns a state in which each component is a random departure from the overall answers. */
  public SurveyState guess() {
    state.mixing.reset();
    state.traits.reset();
    double spread = rng.uniform(LEAST_DEPARTURE, 1);
    for (Item item : prior.items()) {
      double[] means = overallMeans(item);
      for (double[][] component : state.items.coefficients) {
        for (int dim = 0; dim < means.length; dim++) {
          double[] own = component[item.firstDim() + dim];
          Arrays.setAll(own, column -> LEAST_DEPARTURE * rng.normal());
          own[0] = means[dim] + spread * rng.normal();
        }
      }
      state.items.variances[item.firstDim()] = item.isNumeric() ? 0.5 : 1;
    }
    return state;
  }

  /** Returns rough means of an item's coordinates, and sets its thresholds to suit. */
  private double[] overallMeans(Item item) {
    if (item.isNumeric()) {
      return new double[1];
    }
    double[] shares = data.answers(item);
    Vectors.shift(0.5, shares, shares.length);
    Vectors.scale(1 / Vectors.sum(shares, 0, shares.length), shares, shares, shares.length);
    if (item.kind() == Item.Kind.NOMINAL) {
      return IntStream.range(1, shares.length)
          .mapToDouble(
              level ->
                  PROBIT_PER_LOGIT * Math.log(shares[level] / shares[0]) - PROBIT_PER_LOGIT / 2)
          .toArray();
    }
    double first = StandardNormal.quantile(shares[0]);
    Arrays.setAll(
        state.items.thresholds[item.index()],
        cut -> StandardNormal.quantile(Vectors.sum(shares, 0, cut + 1)) - first);
    return new double[] {-first};
  }

  /** Maximises over the items' coordinates, the weights' first term and the traits' regression. */
  private double maximise(SurveyLikelihood likelihood, int steps) {
    likelihood.unconstrain();
    int weights = prior.components() - 1;
    List<FieldLikelihood.Block> blocks =
        likelihood
            .globals()
            .subList(0, 1 + weights + state.traits.means().size() * prior.factors());
    int[] sizes = new int[blocks.size()];
    Arrays.setAll(sizes, b -> b >= 1 && b <= weights ? 1 : blocks.get(b).values().length);
    double[] point =
        IntStream.range(0, sizes.length)
            .mapToObj(b -> Arrays.stream(blocks.get(b).values(), 0, sizes[b]))
            .flatMapToDouble(values -> values)
            .toArray();
    DifferentiableDensity target =
        (at, gradient, valueWanted) -> {
          DoubleBuffer in = DoubleBuffer.wrap(at);
          IntStream.range(0, sizes.length)
              .forEach(b -> in.get(blocks.get(b).values(), 0, sizes[b]));
          likelihood.constrain();
          likelihood.clearGradients();
          double height = likelihood.logDensity(true);
          DoubleBuffer out = DoubleBuffer.wrap(gradient);
          IntStream.range(0, sizes.length)
              .forEach(b -> out.put(blocks.get(b).gradient(), 0, sizes[b]));
          return height;
        };
    Lbfgs.maximise(target, point, steps, TOLERANCE);
    return target.evaluate(point, new double[point.length], true);
  }
}
