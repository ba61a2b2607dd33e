package spatlatent.model.survey.prediction;

import java.nio.DoubleBuffer;
import spatlatent.allocation.RowWeights;
import spatlatent.latent.RowUnits;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.survey.data.SurveyCovariates;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.summary.Replicator;

/** Simulates each row's component, traits and answers. An answer is a number, or a level from 0. */
public final class SurveyReplicator implements Replicator {
  private final SurveyState state;
  private final RowWeights weights;
  private final SurveyCovariates covariates;
  private final boolean averagesGroups;

  public SurveyReplicator(SurveySpec spec, NamedArrays arrays) {
    state = new SurveyState(SurveyPrior.from(spec, arrays));
    weights = new RowWeights(state.mixing, arrays);
    covariates = SurveyCovariates.from(arrays, weights.rows());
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
      state.averageOverGroups();
    }
  }

  @Override
  public double[] replicate(Rng rng) {
    double[] answers = new double[rows() * state.prior.items().size()];
    weights.forEach(
        (own, row) -> {
          int component = rng.category(own);
          double[] traits = drawTraits(component, row, rng);
          double[] difRegressors = covariates.dif().row(row);
          for (Item item : state.prior.items()) {
            double[] latent = new double[item.dims()];
            for (int i = 0; i < latent.length; i++) {
              int dim = item.firstDim() + i;
              latent[i] =
                  state.items.mean(component, dim, traits)
                      + state.shift(dim, difRegressors)
                      + Math.sqrt(state.items.variances[dim]) * rng.normal();
            }
            answers[item.index() * rows() + row] = answer(item, latent);
          }
        });
    return answers;
  }

  /** The items' means are the loadings on a constant, which comes before the traits. */
  private double[] drawTraits(int component, int row, Rng rng) {
    double[] traits = Vectors.concatenate(new double[] {1}, rng.normals(state.prior.factors()));
    RowUnits units = weights.units();
    for (int f = 0; state.prior.traits().isPresent() && f < traits.length - 1; f++) {
      traits[f + 1] =
          Math.sqrt(state.traits.variance(component)) * traits[f + 1]
              + state.traits.mean(
                  component, f, covariates.trait().row(row), units.area(row), units.group(row));
    }
    return traits;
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
