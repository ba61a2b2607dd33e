package spatlatent.model.survey.steps;

import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.mcmc.Tunable;
import spatlatent.model.survey.likelihood.SurveyPass;

/** One way of updating a chain's state. */
public interface SurveySampler extends Tunable {
  /** Takes up a state that was set from outside. */
  void refresh();

  void step(Rng rng);

  /**
   * Lets a start leave any minor modes that are quick to leave, before a metric is learned there.
   */
  default void settle(Rng rng) {}

  /** Saves any latent variables that last from one iteration to the next. */
  default void saveLatent(NamedArrays out) {}

  default void restoreLatent(NamedArrays in) {}

  /** Returns its pass over the rows, at the live state. */
  SurveyPass pass();

  default double logLikelihood() {
    return pass().totalLogLikelihood();
  }

  /** See {@link Chain#modeScore}. */
  default double modeScore() {
    return logLikelihood();
  }
}
