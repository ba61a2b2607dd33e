package spatlatent.model.outcome;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.observation.Measurement;
import spatlatent.summary.Replicator;
import spatlatent.summary.RowDraws;

/**
 * Evaluates stored draws on the fitted rows. A trait or a component follows the first fit's data
 * and the covariates, but not the row's own outcome. An index is the draw's.
 */
public final class OutcomeRows implements RowDraws, Replicator {
  private final OutcomeData data;
  private final OutcomeState state;
  private final OutcomePass pass;
  private final Measurement measurement;
  private final double[][] locations;

  public OutcomeRows(OutcomeSpec spec, NamedArrays arrays) {
    data = new OutcomeData(spec, arrays);
    state = new OutcomeState(OutcomePrior.from(spec, arrays));
    pass = new OutcomePass(data, state);
    measurement = data.measurements.get(0);
    locations = new double[pass.probabilities.length][RegressorBlock.CAPACITY];
  }

  @Override
  public int rows() {
    return data.rows;
  }

  @Override
  public void read(DoubleBuffer draw) {
    state.read(draw);
  }

  @Override
  public Map<String, Supplier<double[]>> quantities() {
    return Map.of(
        "logLikelihood", this::logLikelihoods,
        "expectation", () -> means(measurement::countPerRate),
        "ownMean", () -> means(row -> 1),
        "evidenceScore", () -> data.index.map(this::indexScores).orElseGet(this::nodeScores));
  }

  private double[] logLikelihoods() {
    double[] logs = new double[rows()];
    for (OutcomeData.Block block : data.blocks) {
      pass.evaluate(block);
      for (int i = 0; i < block.rows(); i++) {
        logs[block.range()[i]] = pass.logLikelihood(i);
      }
      pass.weighWithoutOutcome(block);
      for (int i = 0; i < block.rows(); i++) {
        logs[block.range()[i]] -= pass.logLikelihood(i);
      }
    }
    return logs;
  }

  private void locate(OutcomeData.Block block) {
    pass.weighWithoutOutcome(block);
    IntStream.range(0, locations.length)
        .forEach(node -> pass.latent.locate(block, node, locations[node]));
  }

  private double errorVariance() {
    return state.prior.spec().family().hasErrors() ? state.errors().matrix().get(0, 0) : 0;
  }

  private double[] means(IntToDoubleFunction scale) {
    double[] means = new double[rows()];
    double variance = errorVariance();
    for (OutcomeData.Block block : data.blocks) {
      locate(block);
      for (int i = 0; i < block.rows(); i++) {
        double rate = 0;
        for (int node = 0; node < locations.length; node++) {
          rate +=
              pass.probabilities[node][i]
                  * measurement.family().meanRate(locations[node][i], variance);
        }
        means[block.range()[i]] = rate * scale.applyAsDouble(block.range()[i]);
      }
    }
    return means;
  }

  @Override
  public double[] replicate(Rng rng) {
    double[] values = new double[rows()];
    double[] weights = new double[locations.length];
    for (OutcomeData.Block block : data.blocks) {
      locate(block);
      for (int i = 0; i < block.rows(); i++) {
        for (int node = 0; node < weights.length; node++) {
          weights[node] = pass.probabilities[node][i];
        }
        double value =
            locations[rng.category(weights)][i] + Math.sqrt(errorVariance()) * rng.normal();
        values[block.range()[i]] = measurement.draw(block.range()[i], value, rng);
      }
    }
    return values;
  }

  /** Returns the gradient of the log posterior in the evidence, in its shape. */
  private double[] nodeScores() {
    double[] scores = new double[locations.length * rows()];
    for (OutcomeData.Block block : data.blocks) {
      pass.evaluate(block);
      for (int node = 0; node < locations.length; node++) {
        Vectors.multiply(pass.probabilities[node], block.weights(), locations[node], block.rows());
        System.arraycopy(
            locations[node], 0, scores, node * rows() + block.range()[0], block.rows());
      }
    }
    return scores;
  }

  private double[] indexScores(IndexEvidence evidence) {
    LinearPredictor index = state.latent.get(0);
    MultivariateField field = index.field().orElseThrow();
    double[][] slopes = new double[1][field.prior().areas()];
    double[] curvatures = new double[slopes[0].length];
    field.logDensity(slopes);
    Arrays.setAll(
        curvatures,
        area -> field.precision().diagonal(area) * field.covariance().precision().get(0, 0));
    double[] own = pass.latent.predictorScores[0];
    double[] work = locations[0];
    for (OutcomeData.Block block : data.blocks) {
      pass.evaluate(block);
      Vectors.multiply(own, block.weights(), work, block.rows());
      block.latent().addByArea(work, slopes[0]);
      pass.takeRootsOfCurvatures(block);
      Vectors.multiply(own, block.weights(), work, block.rows());
      Vectors.multiply(own, work, work, block.rows());
      block.latent().addByArea(work, curvatures);
    }
    return evidence.scores(index.response(0), slopes[0], curvatures);
  }
}
