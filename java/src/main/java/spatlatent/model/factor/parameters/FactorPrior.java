package spatlatent.model.factor.parameters;

import java.util.List;
import java.util.stream.IntStream;
import spatlatent.field.Field;
import spatlatent.field.FieldMap;
import spatlatent.field.FieldSolver;
import spatlatent.field.ParameterRange;
import spatlatent.field.Precision;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalPrior;

/**
 * The priors of the spatial factor model. They are alike for all factors and symmetric in sign, so
 * the chains ignore the constraint on the first loading and aligning the draws imposes it
 * afterwards.
 *
 * @param coefficients one for each indicator
 * @param loadingVariances of normals with mean zero, by indicator
 * @param errorRates of the error variances' inverse gammas, by indicator
 * @param indexCoefficients of each factor's regression on the index covariates, and then of its
 *     levels
 * @param indexPersistence the range of the index's correlation over time (rho)
 * @param errorPersistence that of each indicator's errors (kappa)
 */
public record FactorPrior(
    int factors,
    List<NormalPrior> coefficients,
    double[] loadingVariances,
    double errorShape,
    double[] errorRates,
    NormalPrior indexCoefficients,
    Field field,
    ParameterRange indexPersistence,
    ParameterRange errorPersistence,
    ShiftPrior shifts) {

  public static FactorPrior from(FactorSpec spec, NamedArrays arrays) {
    double[] rates = arrays.get("errorRates");
    NamedArrays structure = arrays.within("structure");
    return new FactorPrior(
        spec.factors(),
        IntStream.range(0, rates.length)
            .mapToObj(j -> NormalPrior.from(arrays.within("outcome" + j), "coefficient"))
            .toList(),
        arrays.get("loadingVariances"),
        arrays.scalar("errorShape"),
        rates,
        NormalPrior.from(arrays.within("index"), "coefficient"),
        spec.field().on(new FieldMap(structure), ParameterRange.from(structure)),
        ParameterRange.from(arrays.within("rho")),
        ParameterRange.from(arrays.within("kappa")),
        ShiftPrior.from(arrays.within("shift")));
  }

  public Precision newPrecision() {
    return new Precision(field);
  }

  /** Returns room for the factor of the field's precision plus a diagonal. */
  public FieldSolver newSolver() {
    return new FieldSolver(field);
  }

  public int indicators() {
    return errorRates.length;
  }

  public int terms() {
    return coefficients.get(0).mean().length;
  }

  public int indexTerms() {
    return indexCoefficients.mean().length;
  }

  /** Returns the log prior of one factor's loadings and of the log error variances. */
  public double logDensity(double[] loadings, double[] variances) {
    double sum = 0;
    for (int j = 0; j < variances.length; j++) {
      sum -= 0.5 * loadings[j] * loadings[j] / loadingVariances[j];
      sum += logVarianceDensity(j, variances[j]);
    }
    return sum;
  }

  /** Returns the log prior of one indicator's log error variance. */
  public double logVarianceDensity(int indicator, double variance) {
    return -errorShape * Math.log(variance) - errorRates[indicator] / variance;
  }
}
