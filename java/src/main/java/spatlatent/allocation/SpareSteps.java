package spatlatent.allocation;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import spatlatent.latent.JointStep;
import spatlatent.latent.LinearPredictor;
import spatlatent.math.NumericalException;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.Kernel;
import spatlatent.mcmc.Move;

/**
 * Empties and founds a sparse mixture's components with the labels summed out, as unequal weights
 * require.
 *
 * <p>A component's level is measured here from the highest, which no proposal changes. One is
 * vacant if it is expected to hold hardly any part of a row. The data then say nothing of it, so
 * proposals from the prior are nearly always taken. Below any ceiling, the prior of a level is
 * nearly that of the log of a uniform variate over the concentration.
 */
final class SpareSteps {
  /** Were the highest component to hold all the rows, a vacant one would hold fewer than this. */
  private static final double VACANT_ROWS = 0.01;

  /** No larger a component is founded or emptied in one jump; trajectories lead on from there. */
  private static final double SMALL_ROWS = 50;

  private final DirichletPrior prior;
  private final MixingSteps steps;
  private final LiveMixture mixture;
  private final List<LinearPredictor> logOdds;
  private final double vacantLevel;
  private final double smallLevel;

  SpareSteps(DirichletPrior prior, MixingSteps steps, LiveMixture mixture) {
    this.prior = prior;
    this.steps = steps;
    this.mixture = mixture;
    logOdds = steps.weights().logOdds();
    vacantLevel = Math.log(VACANT_ROWS / steps.regressors().totalWeight());
    smallLevel = Math.min(0, Math.log(SMALL_ROWS / steps.regressors().totalWeight()));
  }

  /** Proposes every vacant component anew, still vacant. */
  Move renew(Rng rng) {
    double[] levels = levels();
    IntPredicate vacant = k -> levels[k] < vacantLevel;
    if (IntStream.range(0, levels.length).noneMatch(vacant)) {
      return Move.NONE;
    }
    return propose(
        () -> {
          mixture.drawPrior().accept(vacant, rng);
          for (int k = 1; k < levels.length; k++) {
            if (vacant.test(k)) {
              prior.drawSlopes(coefficients(k), rng);
              steps.effects().drawPrior(logOdds.get(k - 1), rng);
            }
          }
          Arrays.setAll(levels, k -> vacant.test(k) ? drawBelow(vacantLevel, rng) : levels[k]);
          setLevels(levels);
        },
        rng);
  }

  /** Proposes a new level for each small component, unless it would stay vacant. */
  Move foundOrEmpty(Rng rng) {
    Move all = Move.NONE;
    for (int k = 0; k <= logOdds.size(); k++) {
      double[] levels = levels();
      double current = levels[k];
      levels[k] = drawBelow(smallLevel, rng);
      if (current < smallLevel && Math.max(current, levels[k]) >= vacantLevel) {
        all = all.plus(propose(() -> setLevels(levels), rng));
      }
    }
    return all;
  }

  /** Returns a Hamiltonian step on the components after the leading ones, unless all are vacant. */
  Kernel trajectories() {
    int leading = steps.leading();
    return new ConfinedKernel(
        new JointStep(mixture.likelihood().part(k -> k >= leading, true)),
        mixture.state(),
        () -> Arrays.stream(levels()).skip(leading).anyMatch(level -> level >= vacantLevel));
  }

  private double drawBelow(double ceiling, Rng rng) {
    return ceiling + Math.log1p(-rng.uniform()) / prior.concentration();
  }

  private Move propose(Runnable change, Rng rng) {
    double before = logExcess();
    Runnable restore = mixture.state().snapshot();
    boolean accepted;
    try {
      change.run();
      accepted = Math.log(rng.uniform()) < logExcess() - before;
    } catch (NumericalException extremeDraw) {
      accepted = false;
    }
    if (!accepted) {
      restore.run();
    }
    return Move.of(accepted);
  }

  /** Returns the log of the posterior over the proposals' density, up to a constant. */
  private double logExcess() {
    double[] levels = levels();
    return mixture.likelihood().logLikelihood()
        - levels.length * prior.concentration() * Vectors.logSumExp(levels);
  }

  private double[] coefficients(int component) {
    return logOdds.get(component - 1).response(0).coefficients();
  }

  private double[] levels() {
    double[] levels = prior.levels(steps.weights().coefficients());
    Vectors.shift(-Vectors.largest(levels, levels.length), levels, levels.length);
    return levels;
  }

  private void setLevels(double[] levels) {
    for (int k = 1; k < levels.length; k++) {
      prior.setLevel(coefficients(k), levels[k] - levels[0]);
    }
  }
}
