package spatlatent.model.mixture.prediction;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.RowUnits;
import spatlatent.latent.Terms;
import spatlatent.latent.UnseenUnits;
import spatlatent.math.Intervals;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Table;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureSpec;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.observation.Family;
import spatlatent.observation.Measurement;
import spatlatent.observation.Recorder;
import spatlatent.summary.Averages;
import spatlatent.summary.Feature;
import spatlatent.summary.Predictor;
import spatlatent.threads.Workers;

/** Functions of new rows' distributions: their intervals, or the draws of their averages. */
public final class MixturePredictor implements Predictor {
  /** The values that may wait in memory to be summarised. */
  private static final int MOST_WAITING = 500_000;

  private final MixturePrior prior;
  private final Feature feature;
  private final NamedArrays query;
  private final Table regressors;
  private final Table mixingRegressors;
  private final RowUnits units;
  private final UnseenUnits unseen;
  private final Recorder recorder;

  /** By row and target. */
  private final Table scales;

  private final int[] targets;
  private final int results;
  private final int threads;
  private final List<RowDistribution> draws = new ArrayList<>();
  private final List<Rng> generators = new ArrayList<>();

  /** Takes one draw's values of one result, for the rows of a block. */
  @FunctionalInterface
  private interface Sink {
    void take(int draw, int result, double[] values);
  }

  /**
   * Reads from the query the rows (their {@link RowUnits}, {@link UnseenUnits} and the two
   * regressors), the "targets" among the outcomes, each outcome's "given" value or NaN, the {@link
   * Intervals.Request} or {@link Averages}, whether to "averageGroups", the "threads", and what the
   * feature needs.
   */
  public MixturePredictor(MixtureSpec spec, NamedArrays model, Feature feature, NamedArrays query) {
    prior = MixturePrior.from(spec, model);
    this.feature = feature;
    this.query = query;
    units = RowUnits.from(query);
    unseen = new UnseenUnits(query);
    recorder = Recorder.from(model, prior.outcomes());
    regressors = Terms.regressorsFrom(query.within("means"), units.rows());
    mixingRegressors = query.within("mixing").table("regressors", units.rows());
    targets = query.integers("targets");
    results = (int) query.scalar("results");
    threads = (int) query.scalar("threads");
    scales = Measurement.scalesFrom(query, units.rows(), targets.length);
  }

  @Override
  public void observe(NamedArrays batch) {
    Table given = query.table("given", 1);
    for (DoubleBuffer in = DoubleBuffer.wrap(batch.get("draws")); in.hasRemaining(); ) {
      Workers.stopIfCancelled();
      var state = new MixtureState(prior);
      state.read(in);
      state.components().forEach(own -> unseen.draw(own.means(), own.fields()));
      state.mixing().logOdds().forEach(own -> unseen.draw(own, own.fields()));
      GroupEffects groups =
          query.has("averageGroups") ? GroupEffects.averagedOut(state) : GroupEffects.none(state);
      draws.add(new RowDistribution(state, groups, targets, given, recorder));
    }
    generators.addAll(Predictor.generators(batch));
  }

  @Override
  public double[] summaries() {
    return Averages.from(query).map(this::averaged).orElseGet(this::intervals);
  }

  private double[] averaged(Averages averages) {
    int rowsAtOnce = RegressorBlock.CAPACITY;
    Workers.inRanges(
        draws.size(),
        threads,
        (from, to) -> {
          for (int first = 0; first < units.rows(); first += rowsAtOnce) {
            int[] rows = rowsFrom(first, rowsAtOnce);
            Sink sink = (draw, j, values) -> averages.add(draw, j, rows[0], values, rows.length);
            evaluate(rows, from, to, sink);
          }
        });
    return averages.totals();
  }

  private double[] intervals() {
    var intervals = Intervals.Request.from(query);
    int rowsAtOnce =
        Math.max(1, Math.min(RegressorBlock.CAPACITY, MOST_WAITING / (draws.size() * results)));
    double[][] waiting = new double[Math.min(rowsAtOnce, units.rows()) * results][draws.size()];
    DoubleBuffer out = DoubleBuffer.allocate(units.rows() * results * intervals.width());
    for (int first = 0; first < units.rows(); first += rowsAtOnce) {
      int[] rows = rowsFrom(first, rowsAtOnce);
      Sink sink =
          (draw, result, values) -> {
            for (int i = 0; i < rows.length; i++) {
              waiting[i * results + result][draw] = values[i];
            }
          };
      Workers.inRanges(draws.size(), threads, (from, to) -> evaluate(rows, from, to, sink));
      out.put(intervals.ofEach(rows.length * results, threads, element -> waiting[element]));
    }
    return out.array();
  }

  private int[] rowsFrom(int first, int most) {
    return IntStream.range(first, Math.min(units.rows(), first + most)).toArray();
  }

  /** A draw takes several rows in turn, while it is in the cache. */
  private void evaluate(int[] rows, int firstDraw, int endDraw, Sink sink) {
    boolean oneChance =
        feature == Feature.PROBABILITY
            && targets.length == 1
            && recorder.families().get(targets[0]) == Family.NORMAL
            && prior.shape().family().hasErrors();
    if (draws.get(0).isNormalAndUnconditional() && (feature == Feature.MEAN || oneChance)) {
      evaluateTogether(rows, firstDraw, endDraw, sink);
    } else {
      evaluateInTurn(rows, firstDraw, endDraw, sink);
    }
  }

  private void evaluateTogether(int[] rows, int firstDraw, int endDraw, Sink sink) {
    var means = new RegressorBlock(regressors, units, rows);
    var mixing = new RegressorBlock(mixingRegressors, units, rows);
    var block = new NormalBlock(prior.components(), recorder);
    double[] values = new double[rows.length];
    for (int draw = firstDraw; draw < endDraw; draw++) {
      Workers.stopIfCancelled();
      MixtureState state = draws.get(draw).state();
      block.weigh(state, mixing);
      for (int result = 0; result < results; result++) {
        if (feature == Feature.MEAN) {
          block.means(state, means, targets[result], values);
        } else {
          double[] ends = {query.scalar("lower"), query.scalar("upper")};
          block.chances(state, means, targets[0], ends, values);
        }
        sink.take(draw, result, values);
      }
    }
  }

  private void evaluateInTurn(int[] rows, int firstDraw, int endDraw, Sink sink) {
    double[][] covariates = rowsOf(regressors, rows);
    double[][] mixing = rowsOf(mixingRegressors, rows);
    double[][] ownScales = rowsOf(scales, rows);
    double[][] values = new double[results][rows.length];
    Evaluation evaluation = evaluation();
    double[] own = new double[results];
    for (int draw = firstDraw; draw < endDraw; draw++) {
      for (int i = 0; i < rows.length; i++) {
        Workers.stopIfCancelled();
        draws.get(draw).locate(covariates[i], mixing[i], units.area(rows[i]), units.group(rows[i]));
        evaluation.set(draw, ownScales[i], own);
        for (int result = 0; result < results; result++) {
          values[result][i] = own[result];
        }
      }
      for (int result = 0; result < results; result++) {
        sink.take(draw, result, values[result]);
      }
    }
  }

  private static double[][] rowsOf(Table table, int[] rows) {
    return Arrays.stream(rows).mapToObj(table::row).toArray(double[][]::new);
  }

  /** Sets the results of the row that a draw is at, given its counts' totals or exposures. */
  @FunctionalInterface
  private interface Evaluation {
    void set(int draw, double[] ownScales, double[] out);
  }

  private Evaluation evaluation() {
    return switch (feature) {
      case MEAN -> (draw, own, out) -> Arrays.setAll(out, draws.get(draw)::mean);
      case PROBABILITY -> {
        double[] lower = query.get("lower");
        double[] upper = query.get("upper");
        yield (draw, own, out) -> out[0] = draws.get(draw).probability(own, lower, upper);
      }
      case DENSITY -> {
        double[][] points = new double[results][targets.length];
        Arrays.stream(points).forEach(DoubleBuffer.wrap(query.get("points"))::get);
        yield (draw, own, out) -> Arrays.setAll(out, i -> draws.get(draw).density(points[i]));
      }
      case REPLICATE -> (draw, own, out) -> draws.get(draw).draw(own, generators.get(draw), out);
      case OBSERVATION, OWN_MEAN, SHARE ->
          throw new IllegalArgumentException("a mixture's new rows have no " + feature);
    };
  }
}
