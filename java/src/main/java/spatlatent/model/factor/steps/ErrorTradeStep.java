package spatlatent.model.factor.steps;

import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.factor.indicators.ErrorConditional;
import spatlatent.model.factor.indicators.SerialPrecision;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.IndexPrecision;

/**
 * Moves one indicator's sigma2 and kappa over time, and lets the indices take up the change in its
 * errors. A precise indicator fixes the indices, which in turn fix its errors, so steps that hold
 * the indices hardly move these parameters.
 *
 * <p>The errors e trade against one direction among the factors, and the rest of the model then
 * gives them the log density b'e - e'He / 2. The step holds their standardised departures from a
 * normal approximation, in which each field's precision is replaced by that of its innovation.
 */
final class ErrorTradeStep {
  private final FactorState state;
  private final List<IndexPrecision> precisions;
  private final int indicator;
  private final int cells;

  /** By factor, how far the index rises when the error falls by 1. */
  private final double[] direction;

  // The other indicators' part of H, and all of its approximation. Both are the same in all areas.
  private final SerialPrecision fromOthers;
  private final SerialPrecision approximation;

  private final double[] errors;
  private final double[] linear;
  private final double[] standard;

  private ErrorTradeStep(FactorSteps steps, int indicator) {
    this.indicator = indicator;
    state = steps.state();
    precisions = steps.precisions();
    cells = steps.data().cells();
    direction = cheapestDirection();
    fromOthers = SerialPrecision.none(steps.data().times().count());
    approximation = SerialPrecision.none(fromOthers.size());
    errors = steps.trueValues().of(indicator).errors();
    linear = new double[cells];
    for (int j = 0; j < state.variances().length; j++) {
      if (j != indicator) {
        double rate = Vectors.dot(loadings(j), direction, direction.length);
        SerialPrecision own = state.errorPrecision(j);
        fromOthers.add(rate * rate, own);
        Vectors.addScaled(-rate, own.times(steps.trueValues().of(j).errors()), linear, cells);
      }
    }
    approximation.add(1, fromOthers);
    for (int f = 0; f < direction.length; f++) {
      IndexPrecision own = precisions.get(f);
      approximation.add(
          direction[f] * direction[f] * Math.exp(2 * own.overMap().logScale()), own.overTime());
      Vectors.addScaled(direction[f], own.times(state.fieldValues(own.factor())), linear, cells);
    }
    Vectors.addScaled(1, restTimes(errors), linear, cells);
    ErrorConditional conditional = conditional();
    standard = conditional.whiten(Vectors.difference(errors, conditional.solve(linear)));
  }

  static void update(FactorSteps steps, int indicator, Rng rng) {
    var step = new ErrorTradeStep(steps, indicator);
    var slices =
        new ErrorSlices(steps.prior(), steps.data(), steps.state(), indicator, step::logLikelihood);
    slices.moveVariance(rng);
    slices.movePersistence(rng);
    slices.moveAlongRidge(rng);
    step.moveIndices();
  }

  private double[] loadings(int j) {
    return state.factors().stream().mapToDouble(factor -> factor.loadings()[j]).toArray();
  }

  /** Returns the direction of which the rest of the model's innovations say least. */
  private double[] cheapestDirection() {
    DMatrixRMaj information = CommonOps_DDRM.diag(FactorScores.innovationPrecisions(precisions));
    for (int j = 0; j < state.variances().length; j++) {
      if (j != indicator) {
        SerialPrecision own = state.errorPrecision(j);
        double[] scaled = loadings(j);
        Vectors.scale(
            Math.exp(own.logDeterminant() / (2 * own.size())), scaled, scaled, scaled.length);
        Dense.addOuter(scaled, information);
      }
    }
    double[] own = loadings(indicator);
    double[] cheapest = Dense.times(Dense.inverse(information), own);
    double gain = Vectors.dot(cheapest, own, own.length);
    return Arrays.stream(cheapest).map(x -> x / gain).toArray();
  }

  /** Multiplies by H. */
  private double[] restTimes(double[] values) {
    double[] product = fromOthers.times(values);
    for (int f = 0; f < direction.length; f++) {
      Vectors.addScaled(
          direction[f] * direction[f], precisions.get(f).times(values), product, cells);
    }
    return product;
  }

  private ErrorConditional conditional() {
    SerialPrecision sum = state.errorPrecision(indicator);
    sum.add(1, approximation);
    return new ErrorConditional(sum, new double[cells]);
  }

  private double[] carried(ErrorConditional conditional) {
    double[] carried = conditional.colour(standard);
    Vectors.addScaled(1, conditional.solve(linear), carried, cells);
    return carried;
  }

  private double logLikelihood() {
    SerialPrecision own = state.errorPrecision(indicator);
    ErrorConditional conditional = conditional();
    double[] carried = carried(conditional);
    double squares =
        Vectors.dot(carried, own.times(carried), cells)
            + Vectors.dot(carried, restTimes(carried), cells);
    double determinants = own.logDeterminant() * cells / own.size() - conditional.logDeterminant();
    return Vectors.dot(linear, carried, cells) + 0.5 * (determinants - squares);
  }

  private void moveIndices() {
    double[] fall = Vectors.difference(errors, carried(conditional()));
    for (int f = 0; f < direction.length; f++) {
      Vectors.addScaled(direction[f], fall, state.factors().get(f).index(), cells);
    }
  }
}
