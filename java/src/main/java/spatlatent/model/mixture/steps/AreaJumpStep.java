package spatlatent.model.mixture.steps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import spatlatent.allocation.MixingPrior;
import spatlatent.allocation.MixingRegressors;
import spatlatent.latent.TermValues;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.RunningMoments;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;
import spatlatent.mcmc.Tunable;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.likelihood.RowPass;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.model.mixture.steps.AreaChanges.Effects;

/**
 * Moves each area's effects by the difference between two places where warm-up found them.
 *
 * <p>One area's rows can often be shared out between the components in several ways, with deep
 * valleys between. Chains that settle on different ways thereby teach each other the jump. This is
 * the differential evolution of ter Braak and Vrugt (2008), "Differential evolution Markov chain
 * with snooker updater and fewer chains", Statistics and Computing 18.
 */
public final class AreaJumpStep implements Kernel {
  private final AreaChanges areas;

  /** The effects' means over a round, end to end, in each chain. */
  private List<double[]> places = List.of();

  /** The same in this chain, unless its state has jumped since. */
  private RunningMoments own = new RunningMoments();

  private boolean tuning;

  AreaJumpStep(
      MixturePrior prior, MixtureData data, MixtureState state, RowPass pass, int leading) {
    Stream<Effects> weights =
        state.mixing().logOdds().stream()
            .filter(predictor -> suitsWeights(prior.mixing(), data.mixingRegressors()))
            .map(
                predictor ->
                    new Effects(predictor, List.of(prior.mixing().allocation().normalPrior())));
    areas =
        new AreaChanges(
            state,
            pass,
            Stream.concat(AreaChanges.ofMeans(prior, state, leading).stream(), weights).toList());
  }

  /** An intrinsic field passes a shift on to an intercept, whose prior must be normal. */
  private static boolean suitsWeights(MixingPrior prior, MixingRegressors regressors) {
    return prior.allocation().isNormal()
        && prior
            .field()
            .filter(field -> regressors.hasIntercept() || !field.structure().isIntrinsic())
            .isPresent();
  }

  @Override
  public Move step(Rng rng) {
    if (tuning) {
      own.observe(current());
    }
    if (places.size() < 2) {
      return Move.NONE;
    }
    double[][][] changes = areas.noChanges();
    List<double[]> columns = Arrays.stream(changes).flatMap(Arrays::stream).toList();
    for (int area = 0; area < areas.areas(); area++) {
      int from = rng.index(places.size());
      int to = (from + 1 + rng.index(places.size() - 1)) % places.size();
      for (int column = 0; column < columns.size(); column++) {
        int at = column * areas.areas() + area;
        columns.get(column)[area] = places.get(to)[at] - places.get(from)[at];
      }
    }
    return areas.decide(changes, areas.logLikelihoods(block -> {}), rng);
  }

  /** The intercept trades against all the effects alike, so it is added to them. */
  private double[] current() {
    List<double[]> columns = new ArrayList<>();
    for (Effects effects : areas.effects()) {
      for (int j = 0; j < effects.priors().size(); j++) {
        TermValues response = effects.predictor().response(j);
        columns.add(
            Arrays.stream(response.areas())
                .map(effect -> effect + response.coefficients()[0])
                .toArray());
      }
    }
    return Vectors.concatenate(columns.toArray(double[][]::new));
  }

  @Override
  public void refresh() {
    own = new RunningMoments();
  }

  @Override
  public void beginTuning() {
    tuning = true;
    refresh();
  }

  @Override
  public void endTuning() {
    tuning = false;
  }

  @Override
  public void pool(List<? extends Tunable> counterparts) {
    int length = current().length;
    places =
        counterparts.stream()
            .map(other -> (AreaJumpStep) other)
            .map(other -> other.own.count() > 0 ? other.own.means().clone() : other.current())
            .filter(place -> place.length == length)
            .toList();
  }

  @Override
  public void saveTuning(NamedArrays out) {
    out.put("places", Vectors.concatenate(places.toArray(double[][]::new)));
  }

  @Override
  public void restoreTuning(NamedArrays in) {
    double[] all = in.get("places");
    int length = current().length;
    places =
        IntStream.range(0, all.length / length)
            .mapToObj(i -> Arrays.copyOfRange(all, i * length, (i + 1) * length))
            .toList();
  }
}
