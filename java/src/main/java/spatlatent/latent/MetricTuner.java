package spatlatent.latent;

import java.util.Arrays;
import java.util.List;
import spatlatent.math.NamedArrays;
import spatlatent.math.Vectors;

/**
 * Learns a {@link SparseMetric} in warm-up, and then supplies it as a function of the fields'
 * scales alone, which keeps valid any step that holds those fixed.
 */
final class MetricTuner {
  private final FieldLikelihood likelihood;
  private final List<MultivariateField> fields;
  private final Information information;
  private final Information informationSum;
  private final SparseMetric metric;
  private final double[] scalesSum;
  private int samples;
  private FieldScales usualScales;
  private boolean learned;
  private boolean factoredAtUsual;

  MetricTuner(FieldLikelihood likelihood) {
    this.likelihood = likelihood;
    var variables = new JointCoordinates(likelihood);
    fields = variables.fields();

    information = variables.newInformation();
    informationSum = variables.newInformation();
    usualScales = FieldScales.of(fields);
    scalesSum = new double[usualScales.toArray().length];
    metric =
        new SparseMetric(variables.fieldColumns(), variables.globals(), information, usualScales);
  }

  /** Adds the current state to what the next metric will average. */
  void observe() {
    likelihood.unconstrain();
    likelihood.addInformation(informationSum);
    Vectors.addScaled(1, FieldScales.of(fields).toArray(), scalesSum, scalesSum.length);
    samples++;
  }

  /** Adopts the average of the current state and those observed since the last adoption. */
  void adopt() {
    observe();
    double[] sum = informationSum.values();
    Vectors.scale(1.0 / samples, sum, information.values(), sum.length);
    Vectors.scale(1.0 / samples, scalesSum, scalesSum, scalesSum.length);
    usualScales = FieldScales.fromArray(scalesSum, fields);
    forget();
    learned = true;
  }

  /** Discards all that was learned, after the state has jumped. */
  void forget() {
    informationSum.clear();
    Arrays.fill(scalesSum, 0);
    samples = 0;
    learned = false;
    factoredAtUsual = false;
  }

  /** Returns the metric, refactored only if the scales are far from usual or just were. */
  SparseMetric metric() {
    adoptIfForgotten();
    FieldScales current = FieldScales.of(fields);
    boolean usual = current.isNear(usualScales);
    if (!(usual && factoredAtUsual)) {
      metric.factor(information, usual ? usualScales : current);
    }
    factoredAtUsual = usual;
    return metric;
  }

  /** Returns the length of the metric's points. */
  int size() {
    return metric.size();
  }

  /** Returns the log volume of the metric at exactly the current scales. */
  double logVolume() {
    adoptIfForgotten();
    FieldScales current = FieldScales.of(fields);
    metric.factor(information, current);
    factoredAtUsual = false;
    return metric.logVolume(current);
  }

  void save(NamedArrays out) {
    adoptIfForgotten();
    out.put("information", information.values().clone());
    out.put("scales", usualScales.toArray());
  }

  void restore(NamedArrays in) {
    forget();
    double[] saved = in.get("information");
    System.arraycopy(saved, 0, information.values(), 0, saved.length);
    usualScales = FieldScales.fromArray(in.get("scales"), fields);
    learned = true;
  }

  private void adoptIfForgotten() {
    if (!learned) {
      adopt();
    }
  }
}
