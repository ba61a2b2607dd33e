package spatlatent.model.mixture.prediction;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.RowUnits;
import spatlatent.latent.Terms;
import spatlatent.math.Intervals;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Table;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureSpec;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.observation.Family;
import spatlatent.observation.Limits;
import spatlatent.observation.Measurement;
import spatlatent.summary.Feature;
import spatlatent.summary.Predictor;
import spatlatent.threads.Workers;

/** Posterior means and intervals of functions of a new row's distribution. */
public final class MixturePredictor implements Predictor {
  /** The values that may wait in memory to be summarised. */
  private static final int MOST_WAITING = 500_000;

  private final MixturePrior prior;
  private final Feature feature;
  private final NamedArrays query;
  private final Table regressors;
  private final Table mixingRegressors;
  private final RowUnits units;
  private final Limits limits;
  private final List<Family> families;

  /** By row and target. */
  private final Table scales;

  private final int[] targets;
  private final Intervals.Request intervals;
  private final List<RowDistribution> draws = new ArrayList<>();

  /**
   * Reads from the query the rows (their {@link RowUnits} and the two regressors), the "targets"
   * among the outcomes, each outcome's "given" value or NaN, the {@link Intervals.Request}, whether
   * to "averageGroups", the "threads", and what the feature needs.
   */
  public MixturePredictor(MixtureSpec spec, NamedArrays model, Feature feature, NamedArrays query) {
    prior = MixturePrior.from(spec, model);
    this.feature = feature;
    this.query = query;
    units = RowUnits.from(query);
    limits = Limits.from(model, prior.outcomes());
    regressors = Terms.regressorsFrom(query.within("means"), units.rows());
    mixingRegressors = query.within("mixing").table("regressors", units.rows());
    targets = query.integers("targets");
    intervals = Intervals.Request.from(query);
    families = Family.from(model, prior.outcomes());
    scales = Measurement.scalesFrom(query, units.rows(), targets.length);
  }

  @Override
  public void observe(NamedArrays batch) {
    Table given = query.table("given", 1);
    for (DoubleBuffer in = DoubleBuffer.wrap(batch.get("draws")); in.hasRemaining(); ) {
      Workers.stopIfCancelled();
      var state = new MixtureState(prior);
      state.read(in);
      drawUnseenEffects(state, new Rng(draws.size(), 0));
      GroupEffects groups =
          query.has("averageGroups") ? GroupEffects.averagedOut(state) : GroupEffects.none(state);
      draws.add(new RowDistribution(state, groups, targets, given, families, limits));
    }
  }

  /**
   * Any "unseenArea" or "unseenGroup" was not among the fitted ones, so its effects follow their
   * prior.
   */
  private void drawUnseenEffects(MixtureState state, Rng rng) {
    for (MultivariateField field : state.fields()) {
      double[] effects = field.covariance().draw(rng);
      String name = field.prior().byGroup() ? "unseenGroup" : "unseenArea";
      for (int j = 0; query.has(name) && j < effects.length; j++) {
        field.values()[j][(int) query.scalar(name)] = effects[j];
      }
    }
  }

  /** One result of a row, given its counts' totals or exposures. */
  private interface Result extends ToDoubleBiFunction<RowDistribution, double[]> {}

  private Result function(int result) {
    return switch (feature) {
      case MEAN -> (distribution, own) -> distribution.mean(result);
      case PROBABILITY -> {
        double[] lower = query.get("lower");
        double[] upper = query.get("upper");
        yield (distribution, own) -> distribution.probability(own, lower, upper);
      }
      case DENSITY -> {
        int start = result * targets.length;
        double[] point = Arrays.copyOfRange(query.get("points"), start, start + targets.length);
        yield (distribution, own) -> distribution.density(point);
      }
      case OBSERVATION, OWN_MEAN ->
          throw new IllegalArgumentException("a mixture's new rows have no " + feature);
    };
  }

  @Override
  public double[] summaries() {
    List<Result> functions =
        IntStream.range(0, (int) query.scalar("results")).mapToObj(this::function).toList();
    int threads = (int) query.scalar("threads");
    int results = functions.size();
    int rowsAtOnce = Math.max(1, MOST_WAITING / (draws.size() * results));
    double[][] values = new double[Math.min(rowsAtOnce, units.rows()) * results][draws.size()];
    DoubleBuffer out = DoubleBuffer.allocate(units.rows() * results * intervals.width());
    for (int first = 0; first < units.rows(); first += rowsAtOnce) {
      int[] rows = IntStream.range(first, Math.min(units.rows(), first + rowsAtOnce)).toArray();
      Workers.inRanges(
          draws.size(), threads, (from, to) -> fill(values, rows, functions, from, to));
      out.put(intervals.ofEach(rows.length * results, threads, element -> values[element]));
    }
    return out.array();
  }

  /** A draw takes several rows in turn, while it is in the cache. */
  private void fill(
      double[][] values, int[] rows, List<Result> functions, int firstDraw, int endDraw) {
    double[][] covariates = Arrays.stream(rows).mapToObj(regressors::row).toArray(double[][]::new);
    double[][] mixing =
        Arrays.stream(rows).mapToObj(mixingRegressors::row).toArray(double[][]::new);
    double[][] ownScales = Arrays.stream(rows).mapToObj(scales::row).toArray(double[][]::new);
    for (int i = firstDraw; i < endDraw; i++) {
      RowDistribution draw = draws.get(i);
      for (int row = 0, element = 0; row < rows.length; row++) {
        draw.locate(covariates[row], mixing[row], units.area(rows[row]), units.group(rows[row]));
        for (Result function : functions) {
          Workers.stopIfCancelled();
          values[element++][i] = function.applyAsDouble(draw, ownScales[row]);
        }
      }
    }
  }
}
