package spatlatent.model.factor;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.field.Precision;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.math.SparseCholesky;
import spatlatent.math.Vectors;
import spatlatent.model.factor.FactorState.Factor;
import spatlatent.model.factor.indicators.SerialPrecision;
import spatlatent.threads.Workers;

/**
 * The {@link CollapsedLikelihood} of a lone factor over time, when every cell has all indicators.
 *
 * <p>With Q the field's precision and R the index's correlation over time, the index has posterior
 * precision R^-1 (x) Q + C (x) I, where C sums the errors' precisions times the squared loadings.
 * One change of basis over time diagonalises both R^-1 and C, and leaves as many separate maps as
 * there are times. So the cost is that of one sparse factorisation for each time, where the whole
 * matrix would cost the cube of their number.
 */
final class TimeLikelihood {
  private final FactorPrior prior;
  private final FactorData data;
  private final FactorState state;
  private final Factor factor;
  private final LinearUnknowns linear;
  private final Precision precision;
  private final int areas;
  private final int times;
  private final int unknowns;
  private final List<TimeColumn> design;
  private final List<TimeColumn> indexDesign;
  private final TimeColumn[] indicators;
  private final SparseCholesky[] choleskys;

  /** What each unknown's column, and then the data, say of the index. Their rests are whitened. */
  private final TimeColumn[] projections;

  /** A column of ones, whitened for each of the separate maps. */
  private final double[][] ones;

  private DMatrixRMaj toAxes = new DMatrixRMaj(0, 0);

  // What the last evaluation left once the index was integrated out.
  private DMatrixRMaj gram = new DMatrixRMaj(0, 0);
  private double ofDeterminants;

  TimeLikelihood(FactorPrior prior, FactorData data, FactorState state) {
    this.prior = prior;
    this.data = data;
    this.state = state;
    factor = state.factors().get(0);
    linear = new LinearUnknowns(prior, data, state);
    precision = prior.newPrecision();
    areas = data.areas();
    times = data.times().count();
    unknowns = prior.indicators() * prior.terms() + prior.shifts().count() + prior.indexTerms();
    design = Arrays.stream(data.design()).map(column -> TimeColumn.of(column, times)).toList();
    indexDesign = TimeColumn.ofIndex(data, state.levels());
    indicators = new TimeColumn[prior.indicators()];
    choleskys = Stream.generate(prior::newCholesky).limit(times).toArray(SparseCholesky[]::new);
    projections = new TimeColumn[unknowns + 1];
    ones = new double[times][areas];
  }

  /** Takes up the data's current values. */
  void readIndicators() {
    Arrays.setAll(indicators, j -> TimeColumn.of(data.values(j), times));
  }

  /** Returns the log likelihood of the state's loadings, variances and correlations. */
  double evaluate() {
    gram = new DMatrixRMaj(unknowns + 1, unknowns + 1);
    SerialPrecision fromData = SerialPrecision.none(times);
    projections[unknowns] = new TimeColumn(new double[times], new double[times][areas]);
    double sum = 0;
    for (int j = 0; j < indicators.length; j++) {
      SerialPrecision errors = state.errorPrecision(j);
      sum += areas * errors.logDeterminant();
      fromData.add(factor.loadings()[j] * factor.loadings()[j], errors);
      addIndicator(j, errors);
    }
    addIndexTerms(fromData);
    Covariance.CommonAxes axes =
        new Covariance(state.indexPrecision(factor).dense()).commonAxes(fromData.dense());
    toAxes = axes.toAxes();
    Arrays.setAll(projections, a -> projections[a].times(toAxes));
    precision.at(factor.position()[0]);
    for (int axis = 0; axis < times; axis++) {
      Workers.stopIfCancelled();
      double[] diagonal = new double[areas];
      Arrays.fill(diagonal, Math.max(0, axes.variances()[axis]));
      precision.factorWith(diagonal, choleskys[axis]);
      sum += precision.logDeterminant() - choleskys[axis].logDeterminant();
      subtractExplained(axis);
    }
    ofDeterminants = 0.5 * sum;
    return reevaluate();
  }

  /** Repeats the last evaluation, with no sparse algebra, when only the shifts' prior is new. */
  double reevaluate() {
    return ofDeterminants + linear.integrate(gram);
  }

  /** Draws all that the last evaluation integrated out. */
  void draw(Rng rng) {
    double[] drawn = linear.draw(factor, rng);
    TimeColumn rest = projections[unknowns].zero().add(1, projections[unknowns]);
    for (int a = 0; a < unknowns; a++) {
      rest.add(-drawn[a], projections[a]);
    }
    for (int axis = 0; axis < times; axis++) {
      double[] own = rest.rest()[axis];
      Vectors.addScaled(rest.means()[axis], ones[axis], own, areas);
      Vectors.addScaled(1, rng.normals(areas), own, areas);
      choleskys[axis].backward(own, own);
    }
    state.setFieldValues(factor, Vectors.concatenate(rest.times(Dense.transpose(toAxes)).rest()));
  }

  /** Adds an indicator's products under its errors alone, and its projections. */
  private void addIndicator(int j, SerialPrecision errors) {
    TimeColumn weighted = indicators[j].times(errors);
    gram.add(unknowns, unknowns, weighted.dot(indicators[j], areas));
    projections[unknowns].add(factor.loadings()[j], weighted);
    int[] shifts = prior.shifts().of(j);
    List<TimeColumn> columns = new ArrayList<>(design);
    Arrays.stream(shifts)
        .forEach(k -> columns.add(TimeColumn.level(prior.shifts().times()[k], times)));
    int[] places =
        IntStream.concat(
                IntStream.range(j * design.size(), (j + 1) * design.size()),
                Arrays.stream(shifts).map(k -> indicators.length * design.size() + k))
            .toArray();
    for (int a = 0; a < places.length; a++) {
      TimeColumn column = columns.get(a).times(errors);
      gram.set(places[a], unknowns, column.dot(indicators[j], areas));
      for (int b = a; b < places.length; b++) {
        gram.set(places[a], places[b], column.dot(columns.get(b), areas));
      }
      projections[places[a]] = column.zero().add(factor.loadings()[j], column);
    }
  }

  private void addIndexTerms(SerialPrecision fromData) {
    int first = unknowns - indexDesign.size();
    for (int b = first; b < unknowns; b++) {
      TimeColumn column = indexDesign.get(b - first);
      projections[b] = column.times(fromData);
      for (int a = 0; a <= b; a++) {
        gram.set(a, b, column.dot(projections[a], areas));
      }
      gram.set(b, unknowns, column.dot(projections[unknowns], areas));
    }
  }

  /** Whitens the projections on one of the separate maps, and subtracts their products. */
  private void subtractExplained(int axis) {
    Arrays.fill(ones[axis], 1);
    choleskys[axis].forward(ones[axis], ones[axis]);
    double squaredOnes = Vectors.dot(ones[axis], ones[axis], areas);
    int size = projections.length;
    double[] means = Arrays.stream(projections).mapToDouble(own -> own.means()[axis]).toArray();
    double[] withOnes = new double[size];
    int[] varying = IntStream.range(0, size).filter(b -> projections[b].varies()).toArray();
    for (int k = 0; k < varying.length; k++) {
      double[] rest = projections[varying[k]].rest()[axis];
      choleskys[axis].forward(rest, rest);
      withOnes[varying[k]] = Vectors.dot(ones[axis], rest, areas);
      for (int a = 0; a <= k; a++) {
        double[] other = projections[varying[a]].rest()[axis];
        gram.add(varying[a], varying[k], -Vectors.dot(other, rest, areas));
      }
    }
    // A long series has hundreds of shifts, so this loop reads nothing but flat arrays.
    double[] products = gram.data;
    for (int a = 0; a < size; a++) {
      double mean = means[a];
      double withMeans = mean * squaredOnes + withOnes[a];
      for (int b = a; b < size; b++) {
        products[a * size + b] -= withMeans * means[b] + mean * withOnes[b];
      }
    }
  }
}
