package spatlatent.latent;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import spatlatent.field.ParameterRange;
import spatlatent.math.Covariance;

/** A snapshot of the covariance and dependence of several fields. */
record FieldScales(
    List<MultivariateField> fields, List<Covariance> covariances, double[] dependences) {
  /** Precisions within this ratio of one another can share a metric at little loss. */
  private static final double TOLERATED_RATIO = 2.5;

  static FieldScales of(List<MultivariateField> fields) {
    return new FieldScales(
        fields,
        fields.stream().map(MultivariateField::covariance).toList(),
        fields.stream().mapToDouble(MultivariateField::dependence).toArray());
  }

  /** Reads what {@link #toArray} returned, for the same fields. */
  static FieldScales fromArray(double[] values, List<MultivariateField> fields) {
    DoubleBuffer in = DoubleBuffer.wrap(values);
    double[] dependences = new double[fields.size()];
    in.get(dependences);
    return new FieldScales(
        fields,
        fields.stream().map(f -> Covariance.read(in, f.prior().dimension(), false)).toList(),
        dependences);
  }

  double[] toArray() {
    int width =
        covariances.stream().mapToInt(c -> 1 + Covariance.width(c.dimension(), false)).sum();
    DoubleBuffer out = DoubleBuffer.allocate(width).put(dependences);
    covariances.forEach(covariance -> covariance.write(out, false));
    return out.array();
  }

  boolean isNear(FieldScales other) {
    return IntStream.range(0, dependences.length).allMatch(field -> isNear(other, field));
  }

  private boolean isNear(FieldScales other, int field) {
    ParameterRange range = fields.get(field).prior().structure().range();
    double own = dependences[field];
    double theirs = other.dependences[field];
    double[] ratios = covariances.get(field).commonAxes(other.covariances.get(field)).variances();
    return Arrays.stream(ratios).allMatch(FieldScales::isTolerated)
        && (own == theirs
            || (isTolerated((range.upper() - own) / (range.upper() - theirs))
                && isTolerated((own - range.lower()) / (theirs - range.lower()))));
  }

  private static boolean isTolerated(double ratio) {
    return ratio < TOLERATED_RATIO && ratio > 1 / TOLERATED_RATIO;
  }
}
