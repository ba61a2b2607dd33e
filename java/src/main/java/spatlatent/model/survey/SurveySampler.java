package spatlatent.model.survey;

import spatlatent.math.Rng;
import spatlatent.mcmc.Tunable;

/** One way of updating a chain's state. */
interface SurveySampler extends Tunable {
  /** Takes up a state that was set from outside. */
  void restart();

  void step(Rng rng);

  double logLikelihood();

  /** See {@link Chain#modeScore}. */
  default double modeScore() {
    return logLikelihood();
  }
}
