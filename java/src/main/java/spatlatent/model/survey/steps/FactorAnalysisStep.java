package spatlatent.model.survey.steps;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.mcmc.SliceSampler;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.likelihood.ItemRegressions;
import spatlatent.model.survey.likelihood.LatentRows;
import spatlatent.model.survey.likelihood.LatentValues;
import spatlatent.model.survey.parameters.CoefficientPrior;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.threads.Work;

/**
 * Draws the latent values, and then takes many Gibbs sweeps of the normal factor analysis that they
 * follow, given the labels. On {@link LatentRows} a sweep is so cheap that the traits are in effect
 * integrated out.
 *
 * <p>Each sweep also rescales each categorical item's latent values, coefficients and thresholds
 * together, which is how a normal factor analysis would move its error variance. See Liu and Wu
 * (1999), "Parameter expansion for data augmentation", Journal of the American Statistical
 * Association 94.
 */
public final class FactorAnalysisStep {
  /** About the autocorrelation time of the sweeps. */
  private static final int SWEEPS = 20;

  /** Over the root of the number of rows, about four standard deviations of a log scale. */
  private static final double SCALE_WIDTH = 3;

  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPrior prior;
  private final ItemRegressions regressions;
  private final int[] patternOf;

  public FactorAnalysisStep(SurveyData data, SurveyState state) {
    this.data = data;
    this.state = state;
    prior = state.prior;
    regressions = new ItemRegressions(state, prior.items());
    patternOf = data.patternOfRows();
  }

  /** Updates the state and the rows' traits. */
  public void update(RowTraits given, Rng rng) {
    Work.add(
        prior.dims()
            * (data.rows() * (40 + 0.5 * prior.dims()) + 3000.0 * SWEEPS * prior.components()));
    int[] labels = given.labels();
    double[][] traits = given.traits();
    double[][] latent = new double[labels.length][];
    Arrays.setAll(latent, row -> drawLatent(row, labels[row], traits[row], rng));
    List<LatentRows> components =
        IntStream.range(0, prior.components()).mapToObj(k -> reduce(latent, labels, k)).toList();
    double[] multiples = new double[prior.dims() + 1];
    Arrays.fill(multiples, 1);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      components.forEach(rows -> rows.drawTraits(regressions, rng));
      regressions.draw(rng);
      for (Item item : prior.categoricalItems()) {
        double multiple = rescale(item, rng);
        for (int dim = item.firstDim(); dim < item.firstDim() + item.dims(); dim++) {
          multiples[dim + 1] *= multiple;
          for (LatentRows rows : components) {
            rows.rescale(dim, multiple);
          }
        }
      }
    }
    var posteriors = components.stream().map(LatentRows::traitPosterior).toList();
    for (int row = 0; row < labels.length; row++) {
      Vectors.multiply(latent[row], multiples, latent[row], multiples.length);
      posteriors.get(labels[row]).draw(latent[row], traits[row], rng);
    }
  }

  /** Returns 1 and then a row's latent values, those of missing answers too. */
  private double[] drawLatent(int row, int component, double[] traits, Rng rng) {
    double[] values = new double[prior.dims() + 1];
    LatentValues.drawAll(
        data, patternOf[row], state.prior.items(), state.items, component, traits, values, rng);
    for (int dim = prior.dims() - 1; dim >= 0; dim--) {
      values[dim + 1] =
          Double.isNaN(values[dim])
              ? state.items.mean(component, dim, traits)
                  + Math.sqrt(state.items.variances[dim]) * rng.normal()
              : values[dim];
    }
    values[0] = 1;
    return values;
  }

  private LatentRows reduce(double[][] latent, int[] labels, int component) {
    return new LatentRows(
        IntStream.range(0, labels.length)
            .filter(row -> labels[row] == component)
            .mapToObj(row -> latent[row])
            .toList(),
        state.items,
        component);
  }

  /** Multiplies an item's parameters, and returns the multiple that its latent values must take. */
  private double rescale(Item item, Rng rng) {
    double multiple =
        Math.exp(
            SliceSampler.step(
                logScaleDensity(item, rng), 0, SCALE_WIDTH / Math.sqrt(data.rows()), rng));
    for (double[][] component : state.items.coefficients) {
      Arrays.stream(component, item.firstDim(), item.firstDim() + item.dims())
          .forEach(own -> Vectors.scale(multiple, own, own, own.length));
    }
    double[] thresholds = state.items.thresholds[item.index()];
    Vectors.scale(multiple, thresholds, thresholds, thresholds.length);
    return multiple;
  }

  /** The log posterior is a quadratic in the multiple, and each value it scales adds a Jacobian. */
  private DoubleUnaryOperator logScaleDensity(Item item, Rng rng) {
    CoefficientPrior.Variances variances =
        prior.coefficients().draw(item, state.items, k -> true, rng);
    int gaps = Math.max(0, item.thresholds() - 1);
    double linear = gaps == 0 ? 0 : -prior.gapRate() * state.items.thresholds[item.index()][gaps];
    double squares = 0;
    for (int dim = item.firstDim(); dim < item.firstDim() + item.dims(); dim++) {
      for (int component = 0; component < prior.components(); component++) {
        squares += regressions.squaredErrors(component, dim);
        double[] own = state.items.coefficients[component][dim];
        for (int column = 0; column < own.length; column++) {
          double weighted = own[column] / variances.at(dim, column);
          squares += weighted * own[column];
          linear += weighted * prior.coefficients().centre(dim, column);
        }
      }
    }
    double count = item.dims() * (data.rows() + prior.components() * (prior.factors() + 1.0));
    double slope = linear;
    double curvature = squares;
    return log -> (count + gaps) * log + Math.exp(log) * (slope - 0.5 * curvature * Math.exp(log));
  }
}
