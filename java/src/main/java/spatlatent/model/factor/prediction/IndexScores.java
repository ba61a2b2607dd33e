package spatlatent.model.factor.prediction;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import spatlatent.field.FieldSolver;
import spatlatent.field.Precision;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorSpec;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.summary.IndexRanks;
import spatlatent.summary.RowDraws;

/** Scores areas by their indicators, under stored draws of the measurement parameters. */
public final class IndexScores implements RowDraws {
  /**
   * Several factors take turns. Each turn is only a solve, so there are enough to forget the start.
   */
  private static final int SWEEPS = 20;

  /** Keeps the variance that a reliability stands for above zero. */
  private static final double MOST_RELIABILITY = 1 - 1e-9;

  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final IndicatorEvidence evidence;
  private final double[] spreads;
  private final NamedArrays arrays;
  private final List<FactorDraw> factors = new ArrayList<>();

  /**
   * Reads a "typicalDraw", and each index's standard deviation over the fitted areas as "spreads".
   * Scores need each field's "fieldDeviations", and evidence its "time".
   */
  public IndexScores(FactorSpec spec, NamedArrays arrays) {
    this.arrays = arrays;
    prior = FactorPrior.from(spec, arrays);
    data = new FactorData(arrays);
    state = new FactorState(prior, data);
    state.read(DoubleBuffer.wrap(arrays.get("typicalDraw")));
    spreads = arrays.get("spreads");
    evidence = new IndicatorEvidence(data, state, spreads);
  }

  @Override
  public int rows() {
    return data.areas();
  }

  @Override
  public void read(DoubleBuffer draw) {
    state.read(draw);
    evidence.update();
  }

  @Override
  public Map<String, Supplier<double[]>> quantities() {
    return Map.of("evidence", this::standardEvidence, "score", this::scores);
  }

  /**
   * Returns each area's mean of a single standardised index, and then its reliability, as they
   * would be under a standard normal prior. Unlike a precision, both are bounded.
   */
  private double[] standardEvidence() {
    int areas = rows();
    int first = areas * (int) arrays.scalar("time");
    double[] index = Arrays.copyOfRange(state.factors().get(0).index(), first, first + areas);
    double[] moments = IndexRanks.centresAndScales(new Table(index, areas));
    double[] out = new double[2 * areas];
    for (int area = 0; area < areas; area++) {
      double precision = evidence.precision[0][0][first + area];
      double linear = evidence.linear[0][first + area] + precision * (index[area] - moments[0]);
      double total = 1 + precision * moments[1] * moments[1];
      out[area] = linear * moments[1] / total;
      out[areas + area] = Math.min(MOST_RELIABILITY, 1 - 1 / total);
    }
    return out;
  }

  /** Draws the indices of one time's areas. The state holds their prior means. */
  private double[] scores() {
    while (factors.size() < spreads.length) {
      factors.add(new FactorDraw(factors.size()));
    }
    // Seeded by the draw, so that no result depends on the batches or the threads.
    var rng =
        new Rng(Arrays.hashCode(state.variances()) + 31L * Arrays.hashCode(evidence.linear[0]), 0);
    factors.forEach(FactorDraw::prepare);
    for (int sweep = 0; sweep < (factors.size() == 1 ? 1 : SWEEPS); sweep++) {
      factors.forEach(own -> own.draw(rng));
    }
    double[][] scores = new double[spreads.length][];
    for (int f = 0; f < scores.length; f++) {
      scores[f] = state.factors().get(f).index().clone();
      Vectors.addScaled(1, factors.get(f).departures, scores[f], rows());
    }
    return Vectors.concatenate(scores);
  }

  /**
   * One index's departures from its prior means: the field, plus a level that all the areas share,
   * so that a move of the whole map is not shrunk as if each area had moved by chance.
   */
  private final class FactorDraw {
    private final int factor;
    private final Precision field = prior.newPrecision();
    private final FieldSolver solver = prior.newSolver();
    private final double[] multipliers = new double[rows()];
    private final double[] departures = new double[rows()];

    /** How far the field falls as the level rises. */
    private final double[] response = new double[rows()];

    private double levelPrecision;

    FactorDraw(int factor) {
      this.factor = factor;
      Arrays.setAll(
          multipliers, area -> arrays.get("fieldDeviations")[factor] / data.roots()[area]);
    }

    void prepare() {
      int areas = rows();
      double[] own = evidence.precision[factor][factor];
      double[] cross = new double[areas];
      Vectors.multiply(own, multipliers, cross, areas);
      Vectors.multiply(cross, multipliers, response, areas);
      solver.factor(field.at(state.factors().get(factor).logit()[0]), response);
      System.arraycopy(cross, 0, response, 0, areas);
      solver.solve(response);
      levelPrecision =
          Math.pow(spreads[factor], -2)
              + Vectors.sum(own, 0, areas)
              - Vectors.dot(cross, response, areas);
      Arrays.fill(departures, 0);
    }

    void draw(Rng rng) {
      int areas = rows();
      double[] linear = evidence.linear[factor].clone();
      for (FactorDraw other : factors) {
        double share = other.factor == factor ? 0 : -1;
        Vectors.addProduct(
            share, evidence.precision[factor][other.factor], other.departures, linear, areas);
      }
      double total = Vectors.sum(linear, 0, areas);
      Vectors.multiply(linear, multipliers, linear, areas);
      double level =
          (total - Vectors.dot(response, linear, areas)) / levelPrecision
              + rng.normal() / Math.sqrt(levelPrecision);
      solver.drawCanonical(linear, rng);
      Vectors.addScaled(-level, response, linear, areas);
      Vectors.multiply(linear, multipliers, departures, areas);
      Vectors.shift(level, departures, areas);
    }
  }
}
