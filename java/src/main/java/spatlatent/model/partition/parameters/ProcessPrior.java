package spatlatent.model.partition.parameters;

import java.util.Optional;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.field.Field;
import spatlatent.field.FieldMap;
import spatlatent.field.FieldSpec;
import spatlatent.field.ParameterRange;
import spatlatent.field.PointField;
import spatlatent.graph.Sites;
import spatlatent.math.Covariance;
import spatlatent.math.InverseWishart;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;

/**
 * The priors of a linear model of coregionalisation, which has one latent process for each outcome.
 * Each outcome also loads on the others' processes. Those loadings (gamma) are uniform over the
 * correlation matrices.
 *
 * @param shape of each process's variance, which is gamma
 * @param field what every process follows, at scale 1. Its first areas are the fitted sites, and a
 *     field on a graph goes on to those without rows.
 * @param units the outcomes' units, in which the loadings are measured
 */
public record ProcessPrior(double shape, double[] rates, Field field, double[] units) {
  /** Reads any map of the field's own within "field". */
  static ProcessPrior from(PartitionSpec spec, NamedArrays arrays, Sites sites) {
    FieldSpec chosen = spec.field().isPresent() ? spec.field() : FieldSpec.of("iid");
    NamedArrays own = arrays.within("field");
    FieldMap map = own.has("areas") ? new FieldMap(own) : FieldMap.of(sites);
    Field field = chosen.on(map, ParameterRange.from(arrays));
    return spec.field().isPresent()
        ? new ProcessPrior(
            arrays.scalar("processShape"),
            arrays.get("processRate"),
            field,
            arrays.get("outcomeUnits"))
        : new ProcessPrior(1, new double[0], field, new double[0]);
  }

  /** Returns the field, unless it is defined only on the areas of a graph. */
  public Optional<PointField> atPoints() {
    return field instanceof PointField own ? Optional.of(own) : Optional.empty();
  }

  public ParameterRange decays() {
    return field.range();
  }

  /** Returns the number of latent processes, which is 0 without a field. */
  int count() {
    return rates.length;
  }

  public ProcessParameters[] drawProcesses(Rng rng) {
    ProcessParameters[] processes = new ProcessParameters[count()];
    for (int j = 0; j < processes.length; j++) {
      double variance = rng.chiSquared(2 * shape) / (2 * rates[j]);
      processes[j] = new ProcessParameters(variance, decays().value(ParameterRange.drawLogit(rng)));
    }
    return processes;
  }

  /** Returns the parameters at a log variance and a decay's logit. */
  public ProcessParameters parametersAt(double logVariance, double logit) {
    return new ProcessParameters(Math.exp(logVariance), decays().value(logit));
  }

  /** Returns the log density of a process's log variance and its decay's logit. */
  public double logDensity(int process, double logVariance, double logit) {
    return shape * logVariance
        - rates[process] * Math.exp(logVariance)
        + ParameterRange.logPrior(logit);
  }

  /** The correlations of a Wishart matrix with one spare degree of freedom are uniform. */
  public Coregionalisation drawCoregionalisation(Rng rng) {
    DMatrixRMaj wishart =
        new InverseWishart(count() + 1, CommonOps_DDRM.identity(count()), false)
            .draw(rng)
            .precision();
    DMatrixRMaj correlations = new DMatrixRMaj(count(), count());
    for (int a = 0; a < count(); a++) {
      for (int b = a; b < count(); b++) {
        correlations.set(
            a,
            b,
            a == b ? 1 : wishart.get(a, b) / Math.sqrt(wishart.get(a, a) * wishart.get(b, b)));
      }
    }
    return new Coregionalisation(new Covariance(correlations), units);
  }
}
