package spatlatent.model.factor.starts;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.ejml.data.DMatrixRMaj;
import spatlatent.field.ParameterRange;
import spatlatent.math.NumericalException;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.likelihood.CollapsedLikelihood;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.optimise.LaplaceFit;
import spatlatent.threads.Workers;

/**
 * An ordinary factor analysis, taken to the data's units and scored with the field, which can
 * reverse the order of two modes.
 *
 * @param loadings by factor and indicator
 * @param logits of each factor's spatial parameter, or NaN if they are left to the chain
 * @param score the log likelihood, up to a constant
 * @param error how far the score may fall short because the variances ignore the field
 */
public record SpatialStart(
    double[][] loadings, double[] variances, double[] logits, double score, double error) {
  /** Refitting the variances is taken to add up to about a tenth to what the field gains. */
  private static final double ERROR_SHARE = 0.03;

  /** Leaves the score out, as it is costly and a lone start needs none. */
  static SpatialStart unscored(FactorAnalysis analysis, FactorData data) {
    FactorAnalysis turned = analysis.canonical();
    double[] variances = turned.uniquenesses().clone();
    Arrays.setAll(variances, j -> variances[j] * data.scale(j) * data.scale(j));
    double[][] loadings = new double[turned.loadings().numCols][variances.length];
    for (int f = 0; f < loadings.length; f++) {
      int factor = f;
      Arrays.setAll(loadings[f], j -> turned.loadings().get(j, factor) * data.scale(j));
    }
    double[] logits = new double[loadings.length];
    Arrays.fill(logits, Double.NaN);
    return new SpatialStart(loadings, variances, logits, 0, 0);
  }

  /**
   * Scores a start for data over time, as if there were one time and no field. That is so rough
   * that every mode gets a chain, and warm-up decides between them.
   */
  static SpatialStart scoredWithoutField(
      FactorAnalysis analysis, DMatrixRMaj correlations, FactorData data) {
    SpatialStart start = unscored(analysis, data);
    double score = data.areas() * analysis.logLikelihood(correlations);
    return new SpatialStart(start.loadings, start.variances, start.logits, score, data.areas());
  }

  /** In the canonical rotation, the factors' gains in log likelihood add up. */
  static SpatialStart scored(FactorAnalysis analysis, FactorPrior prior, FactorData data) {
    SpatialStart start = unscored(analysis, data);
    var state = new FactorState(prior, data);
    var likelihood = new CollapsedLikelihood(prior, data, state);
    likelihood.select(state.factors().get(0));
    var precision = prior.newPrecision();
    double[] scaled = new double[prior.indicators()];
    double without = likelihood.evaluate(scaled, start.variances, precision.at(0));
    double score = without;
    double fromField = 0;
    for (int f = 0; f < prior.factors(); f++) {
      double[] loadings = start.loadings[f];
      ToDoubleFunction<double[]> ofLogLengthAndLogit =
          point -> {
            Workers.stopIfCancelled();
            Vectors.scale(Math.exp(point[0]), loadings, scaled, scaled.length);
            try {
              return Math.abs(point[1]) > ParameterRange.FURTHEST
                  ? Double.NEGATIVE_INFINITY
                  : likelihood.evaluate(scaled, start.variances, precision.at(point[1]))
                      + ParameterRange.logPrior(point[1]);
            } catch (NumericalException extreme) {
              return Double.NEGATIVE_INFINITY;
            }
          };
      double[] peak = new LaplaceFit(ofLogLengthAndLogit, new double[2], 0.1).mode();
      double height = ofLogLengthAndLogit.applyAsDouble(peak);
      score += height - without;
      fromField += height - ofLogLengthAndLogit.applyAsDouble(new double[2]);
      Vectors.scale(Math.exp(peak[0]), loadings, loadings, loadings.length);
      start.logits[f] = peak[1];
    }
    return new SpatialStart(
        start.loadings, start.variances, start.logits, score, ERROR_SHARE * fromField);
  }
}
