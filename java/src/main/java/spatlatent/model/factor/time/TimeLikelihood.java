package spatlatent.model.factor.time;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.field.Precision;
import spatlatent.math.CholeskyPattern.Entries;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.indicators.ErrorConditional;
import spatlatent.model.factor.indicators.SerialPrecision;
import spatlatent.model.factor.parameters.FactorPrior;
import spatlatent.model.factor.parameters.FactorState;
import spatlatent.model.factor.parameters.FactorState.Factor;
import spatlatent.model.factor.parameters.IndexPrecision;
import spatlatent.model.factor.time.MeanSeries.Column;
import spatlatent.threads.Work;

/**
 * The {@link CollapsedLikelihood} of one factor over time, given the other factors, when every cell
 * has all indicators.
 *
 * <p>With Q the field's precision and R the index's correlation over time, the index has posterior
 * precision R^-1 (x) Q + C (x) I, where C sums the errors' precisions times the squared loadings.
 * One change of basis over time diagonalises both R^-1 and C, after which {@link TimeContrasts}
 * integrates out the differences between areas, and {@link MeanSeries} all that is left.
 *
 * <p>The field's mean then has a dense covariance over time, which would cost the cube of the
 * times. Most of it is the autoregression R / 1'Q1, the doubt that known differences would leave.
 * The <em>excess</em> is not integrated out but held, as a standard normal value for each time. So
 * this is the likelihood given those values, and its mean over them is the whole likelihood.
 */
public final class TimeLikelihood {
  private final FactorData data;
  private final FactorState state;
  private final TimeContrasts contrasts;
  private final MeanSeries means;
  private final int times;
  private final List<TimeColumn> regressors;
  private final List<TimeColumn> indexRegressors;
  private final TimeColumn[] indicators;
  private final SerialPrecision[] errors;

  // The terms that differ between areas, and the places of their unknowns and then of the data.
  private final int[] varying;
  private final int[] varyingOfIndex;
  private final int[] places;

  private IndexPrecision precision;
  private Factor factor;
  private double[] excess;

  // What the last evaluation left once the differences were integrated out.
  private final DMatrixRMaj gram;
  private final List<Column> ofFieldMeans = new ArrayList<>();
  private SerialPrecision serial;
  private SerialAxes axes = new SerialAxes(new DMatrixRMaj(0, 0), new double[0]);
  private double meanWeight;
  private double ofDeterminants;

  public TimeLikelihood(FactorPrior prior, FactorData data, FactorState state) {
    this.data = data;
    this.state = state;
    contrasts = new TimeContrasts(prior, data);
    means = new MeanSeries(prior, data, state);
    times = data.times().count();
    regressors =
        Arrays.stream(data.regressors()).map(column -> TimeColumn.of(column, times)).toList();
    indexRegressors = TimeColumn.ofIndex(data, 0);
    indicators = new TimeColumn[prior.indicators()];
    errors = new SerialPrecision[indicators.length];
    varying = varyingAmong(regressors);
    varyingOfIndex = varyingAmong(indexRegressors);
    IntStream.Builder all = IntStream.builder();
    for (int j = 0; j < indicators.length; j++) {
      for (int term : varying) {
        all.add(means.place(j, term));
      }
    }
    Arrays.stream(varyingOfIndex).map(means::indexPlace).forEach(all);
    places = all.add(means.dataPlace()).build().toArray();
    gram = new DMatrixRMaj(places.length, places.length);
    excess = new double[times];
    serial = SerialPrecision.none(times);
  }

  private static int[] varyingAmong(List<TimeColumn> columns) {
    return IntStream.range(0, columns.size()).filter(a -> columns.get(a).varies()).toArray();
  }

  /** Chooses the factor to evaluate, on the data's current values and with an excess of zero. */
  public void select(IndexPrecision chosen) {
    precision = chosen;
    factor = chosen.factor();
    Arrays.setAll(indicators, j -> TimeColumn.of(state.withoutOthers(j, factor), times));
    excess = new double[times];
  }

  /** Returns the log likelihood of the state's loadings, variances and correlations. */
  public double evaluate() {
    Work.add(data.cells() * (3.0 * indicators.length + (3 + 0.4 * times) * places.length));
    gram.zero();
    SerialPrecision fromData = SerialPrecision.none(times);
    List<TimeColumn> projections = new ArrayList<>();
    var ofData = new TimeColumn(new double[times], new double[times][data.areas()]);
    double twice = 0;
    for (int j = 0; j < indicators.length; j++) {
      errors[j] = state.errorPrecision(j);
      twice += data.areas() * errors[j].logDeterminant();
      fromData.add(factor.loadings()[j] * factor.loadings()[j], errors[j]);
      addIndicator(j, projections, ofData);
    }
    addIndexTerms(fromData, projections, ofData);
    projections.add(ofData);
    serial = precision.overTime();
    axes = SerialAxes.of(serial, fromData);
    Precision field = precision.overMap();
    double[] ones = new double[data.areas()];
    Arrays.fill(ones, 1);
    meanWeight = Vectors.sum(field.times(ones), 0, ones.length);
    twice += times * Math.log(meanWeight) + serial.logDeterminant();
    ofDeterminants = 0.5 * twice + contrasts.integrate(field, axes, projections, gram::add);
    regressFieldMeans();
    return reevaluate();
  }

  /** Adds the products of an indicator's differences under its errors alone, and projections. */
  private void addIndicator(int j, List<TimeColumn> projections, TimeColumn ofData) {
    int last = places.length - 1;
    TimeColumn weighted = indicators[j].times(errors[j]);
    gram.add(last, last, weighted.dotOfRests(indicators[j]));
    ofData.add(factor.loadings()[j], weighted);
    int first = projections.size();
    for (int a = 0; a < varying.length; a++) {
      TimeColumn column = regressors.get(varying[a]).times(errors[j]);
      gram.set(first + a, last, column.dotOfRests(indicators[j]));
      for (int b = a; b < varying.length; b++) {
        gram.set(first + a, first + b, column.dotOfRests(regressors.get(varying[b])));
      }
      projections.add(column.zero().add(factor.loadings()[j], column));
    }
  }

  private void addIndexTerms(
      SerialPrecision fromData, List<TimeColumn> projections, TimeColumn ofData) {
    for (int term : varyingOfIndex) {
      TimeColumn column = indexRegressors.get(term);
      int own = projections.size();
      projections.add(column.times(fromData));
      for (int a = 0; a <= own; a++) {
        gram.set(a, own, column.dotOfRests(projections.get(a)));
      }
      gram.set(own, places.length - 1, column.dotOfRests(ofData));
    }
  }

  /** Finds what the differences and the excess say of the field's means. */
  private void regressFieldMeans() {
    ofFieldMeans.clear();
    int last = places.length - 1;
    for (int a = 0; a < last; a++) {
      ofFieldMeans.add(new Column(places[a], axes.toTimes(contrasts.expectedMeans(a))));
    }
    double[] expected = onAxes(serial.colour(excess));
    Arrays.setAll(
        expected, a -> contrasts.expectedMeans(last)[a] + excessDeviation(a) * expected[a]);
    ofFieldMeans.add(new Column(places[last], axes.toTimes(expected)));
  }

  private double[] onAxes(double[] series) {
    return Dense.times(axes.vectors(), serial.timesSeries(series));
  }

  private double excessDeviation(int axis) {
    return Math.sqrt(Math.max(0, 1 / contrasts.meanPrecisions()[axis] - 1 / meanWeight));
  }

  /** Repeats the last evaluation's work on the means, when only the shifts' prior is new. */
  public double reevaluate() {
    Work.add(300.0 * times * (indicators.length + 1));
    return ofDeterminants + means.integrate(this::listProducts);
  }

  private void listProducts(Entries out) {
    for (int a = 0; a < places.length; a++) {
      for (int b = a; b < places.length; b++) {
        out.put(places[a], places[b], gram.get(a, b));
      }
    }
    means.listField(meanWeight, serial, ofFieldMeans, out);
    for (int j = 0; j < indicators.length; j++) {
      double loading = factor.loadings()[j];
      List<Column> columns = new ArrayList<>();
      for (int term = 0; term < regressors.size(); term++) {
        columns.add(new Column(means.place(j, term), regressors.get(term).means()));
      }
      for (int term = 0; term < indexRegressors.size(); term++) {
        double[] series = new double[times];
        Vectors.scale(loading, indexRegressors.get(term).means(), series, times);
        columns.add(new Column(means.indexPlace(term), series));
      }
      columns.add(new Column(means.dataPlace(), indicators[j].means()));
      means.listIndicator(j, loading, errors[j], columns, out);
    }
  }

  /**
   * Draws the excess given the state's coefficients and field's means, once that state has been
   * evaluated. The differences are integrated out of this step, so a {@link #draw} must follow.
   */
  public void drawExcess(Rng rng) {
    double[] gaps = onAxes(TimeColumn.of(state.fieldValues(factor), times).means());
    double[] multiples = multiples(means.coefficients(factor));
    for (int a = 0; a < multiples.length; a++) {
      Vectors.addScaled(-multiples[a], contrasts.expectedMeans(a), gaps, times);
    }
    double[] drawn = new double[times];
    for (int axis = 0; axis < times; axis++) {
      double slope = meanWeight * excessDeviation(axis);
      double precision = 1 + slope * excessDeviation(axis);
      drawn[axis] = slope * gaps[axis] / precision + rng.normal() / Math.sqrt(precision);
    }
    // The axes' signs and order are arbitrary, so the excess is held by time.
    hold(new ErrorConditional(serial, new double[times]).whiten(axes.toTimes(drawn)));
  }

  /** Sets the excess, after an evaluation. */
  public void hold(double[] standard) {
    excess = standard;
    regressFieldMeans();
  }

  /** Returns how much of each projection is in the residuals. */
  private double[] multiples(double[] unknowns) {
    return Arrays.stream(places)
        .mapToDouble(a -> a == means.dataPlace() ? 1 : -unknowns[a])
        .toArray();
  }

  /** Draws all that the last evaluation integrated out. */
  public void draw(Rng rng) {
    Work.add(data.cells() * (10 + 0.4 * times));
    double[] drawn = means.draw(factor, rng);
    double[] fieldMeans = onAxes(means.fieldMeans(drawn));
    state.setFieldValues(factor, contrasts.draw(axes, multiples(drawn), fieldMeans, rng));
  }
}
