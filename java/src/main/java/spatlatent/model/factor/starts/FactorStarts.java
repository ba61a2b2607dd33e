package spatlatent.model.factor.starts;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.math.Vectors;
import spatlatent.model.factor.data.ColumnProducts;
import spatlatent.model.factor.data.FactorData;
import spatlatent.model.factor.parameters.FactorPrior;

/**
 * The plausible modes of the loadings. Indicators that measure several things give one for each,
 * and the first principal component need not lie in the heaviest.
 */
public final class FactorStarts {
  /** As many as there are chains by default, each of which can start in only one. */
  private static final int MOST_MODES = 4;

  /** The logit of a strong dependence, at which the indicators are smoothed. */
  private static final double SMOOTH_LOGIT = 3;

  /** They are smoothed as if their errors were this precise, beside a factor of variance 1. */
  private static final double SMOOTHING_PRECISION = 0.1;

  private FactorStarts() {}

  /**
   * Fits the model without its field from every indicator, and adds what the field would favour.
   */
  public static List<SpatialStart> find(FactorPrior prior, FactorData data) {
    double[][] columns = standardised(prior, data);
    DMatrixRMaj correlations = ColumnProducts.of(columns);
    List<FactorAnalysis> modes = modes(prior, correlations);
    if (data.hasTimes()) {
      return modes.stream()
          .map(mode -> SpatialStart.scoredWithoutField(mode, correlations, data))
          .toList();
    }
    if (prior.field().hasParameter()) {
      // A weak but smooth factor can be no mode at all without the field, and the heaviest with it.
      DMatrixRMaj smooth = smoothedProducts(prior, columns);
      int first = FactorAnalysis.largestColumn(smooth);
      addIfNew(FactorAnalysis.pivoted(smooth, first, prior.factors()), modes, MOST_MODES + 1);
    }
    return modes.size() == 1
        ? List.of(SpatialStart.unscored(modes.get(0), data))
        : modes.stream().map(mode -> SpatialStart.scored(mode, prior, data)).toList();
  }

  private static List<FactorAnalysis> modes(FactorPrior prior, DMatrixRMaj correlations) {
    List<FactorAnalysis> modes = new ArrayList<>();
    IntStream.range(0, prior.indicators())
        .mapToObj(j -> FactorAnalysis.pivoted(correlations, j, prior.factors()))
        .map(start -> start.maximised(correlations))
        .sorted(Comparator.comparingDouble(mode -> -mode.logLikelihood(correlations)))
        .forEachOrdered(mode -> addIfNew(mode, modes, MOST_MODES));
    return modes;
  }

  private static void addIfNew(FactorAnalysis mode, List<FactorAnalysis> modes, int most) {
    if (modes.size() < most && modes.stream().noneMatch(mode::resembles)) {
      modes.add(mode);
    }
  }

  private static double[][] standardised(FactorPrior prior, FactorData data) {
    double[][] columns = new double[prior.indicators()][data.cells()];
    for (int j = 0; j < columns.length; j++) {
      double[] values = data.values(j);
      double length = Math.sqrt(Vectors.dot(values, values, values.length));
      Vectors.scale(1 / length, values, columns[j], values.length);
    }
    return columns;
  }

  /** The result's largest variance is 1. */
  private static DMatrixRMaj smoothedProducts(FactorPrior prior, double[][] columns) {
    var solver = prior.newSolver();
    double[] noise = new double[columns[0].length];
    Arrays.fill(noise, SMOOTHING_PRECISION);
    // A decay, unlike a dependence, is smoothest at its lower end.
    double logit = prior.field().range().logarithmic() ? -1 : SMOOTH_LOGIT;
    solver.factor(prior.newPrecision().at(logit), noise);
    DMatrixRMaj products = ColumnProducts.under(solver, columns);
    CommonOps_DDRM.divide(products, CommonOps_DDRM.elementMax(products));
    return products;
  }
}
