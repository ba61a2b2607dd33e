package spatlatent.model.survey.prediction;

import java.nio.DoubleBuffer;
import spatlatent.allocation.RowWeights;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.summary.Replicator;

/** Simulates each row's component, traits and answers. An answer is a number, or a level from 0. */
public final class SurveyReplicator implements Replicator {
  private final SurveyState state;
  private final RowWeights weights;
  private final boolean averagesGroups;

  public SurveyReplicator(SurveySpec spec, NamedArrays arrays) {
    state = new SurveyState(SurveyPrior.from(spec, arrays));
    weights = new RowWeights(state.mixing, arrays);
    averagesGroups = arrays.has("averageGroups");
  }

  @Override
  public int rows() {
    return weights.rows();
  }

  @Override
  public void read(DoubleBuffer draw) {
    state.read(draw);
    if (averagesGroups) {
      state.mixing.averageOverGroups();
    }
  }

  @Override
  public double[] replicate(Rng rng) {
    double[] answers = new double[rows() * state.prior.items().size()];
    weights.forEach(
        (own, row) -> {
          int component = rng.category(own);
          // The means are the loadings on a constant that comes before the traits.
          double[] traits =
              Vectors.concatenate(new double[] {1}, rng.normals(state.prior.factors()));
          for (Item item : state.prior.items()) {
            double[] latent = new double[item.dims()];
            for (int i = 0; i < latent.length; i++) {
              int dim = item.firstDim() + i;
              latent[i] =
                  state.items.mean(component, dim, traits)
                      + Math.sqrt(state.items.variances[dim]) * rng.normal();
            }
            answers[item.index() * rows() + row] = answer(item, latent);
          }
        });
    return answers;
  }

  private double answer(Item item, double[] latent) {
    int dim = item.firstDim();
    return switch (item.kind()) {
      case NUMERIC -> state.prior.centres()[dim] + state.prior.scales()[dim] * latent[0];
      case ORDINAL -> thresholdsBelow(state.items.thresholds[item.index()], latent[0]);
      case NOMINAL -> chosenLevel(latent);
    };
  }

  private static int thresholdsBelow(double[] thresholds, double latent) {
    int level = 0;
    while (level < thresholds.length && thresholds[level] <= latent) {
      level++;
    }
    return level;
  }

  /** The level with the highest utility, where that of the first is 0. */
  private static int chosenLevel(double[] utilities) {
    int level = 0;
    for (int i = 0; i < utilities.length; i++) {
      level = utilities[i] > (level == 0 ? 0 : utilities[level - 1]) ? i + 1 : level;
    }
    return level;
  }
}
