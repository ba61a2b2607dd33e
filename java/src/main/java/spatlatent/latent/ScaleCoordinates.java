package spatlatent.latent;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.FastMath;
import spatlatent.field.Field;
import spatlatent.field.ParameterRange;
import spatlatent.layout.Values;
import spatlatent.math.CorrelationCoordinates;
import spatlatent.math.Covariance;
import spatlatent.math.InverseWishartMixture;
import spatlatent.math.NumericalException;
import spatlatent.math.Vectors;

/**
 * Some covariances and their fields' dependences, as one point: the logs of the variances, the
 * correlations, and then the dependences' logits.
 *
 * <p>The data fix a field's typical innovation better than its variance, so that takes the
 * variance's place. And a variance that may be near zero, or a dependence near its limit, has a
 * long tail that no fitted proposal covers. So on that side of an <em>anchor</em> its coordinate
 * bends, as an inverse hyperbolic sine, to follow the standard deviation or the distance from the
 * limit. At the anchor the two agree in value and slope.
 */
public final class ScaleCoordinates {
  /** A live covariance, such as that of the errors. */
  public record LiveCovariance(
      InverseWishartMixture prior, Supplier<Covariance> get, Consumer<Covariance> set) {}

  private static final double AT_ANCHOR = FastMath.asinh(1);
  private static final double SLOPE = Math.sqrt(0.5);

  private final List<MultivariateField> fields;

  /** The fields' first. */
  private final List<LiveCovariance> covariances;

  private final List<CorrelationCoordinates> coordinates;
  private final List<MultivariateField> dependent;
  private final Values slopes;
  private final int slopeCount;

  /** A point, or empty until there is one. */
  private double[] anchors = new double[0];

  /** By coordinate, the multiple of it whose exponential it bends to follow; or 0. */
  private double[] rates = new double[0];

  public ScaleCoordinates(List<MultivariateField> fields, List<LiveCovariance> others) {
    this(fields, others, Values.of());
  }

  /**
   * Takes slopes on a field too, which change its curvature as a variance does. They come before
   * the dependences, and their prior is the likelihood's to add.
   */
  public ScaleCoordinates(
      List<MultivariateField> fields, List<LiveCovariance> others, Values slopes) {
    this.fields = fields;
    this.slopes = slopes;
    slopeCount = slopes.get().length;
    covariances =
        Stream.concat(fields.stream().map(ScaleCoordinates::covarianceOf), others.stream())
            .toList();
    coordinates = covariances.stream().map(own -> new CorrelationCoordinates(own.prior)).toList();
    dependent = fields.stream().filter(own -> own.prior().structure().hasParameter()).toList();
  }

  private static LiveCovariance covarianceOf(MultivariateField field) {
    return new LiveCovariance(field.prior().covariance(), field::covariance, field::setCovariance);
  }

  public int size() {
    return dependent.size()
        + slopeCount
        + coordinates.stream().mapToInt(own -> own.values().length).sum();
  }

  double[] anchors() {
    return anchors.clone();
  }

  void anchorAt(double[] point) {
    anchors = point.clone();
    rates = new double[size()];
    int at = 0;
    for (CorrelationCoordinates own : coordinates) {
      Arrays.fill(rates, at, at + own.freeVariances(), 0.5);
      at += own.values().length;
    }
    at += slopeCount;
    for (int i = 0; anchors.length > 0 && i < dependent.size(); i++) {
      rates[at + i] = range(dependent.get(i)).logarithmic() || anchors[at + i] < 0 ? 1 : -1;
    }
  }

  private IntStream bent() {
    return IntStream.range(0, anchors.length).filter(at -> rates[at] != 0);
  }

  /** Returns what a bent coordinate follows, over its value at the anchor. */
  private double ratio(double[] unbent, int at) {
    return Math.exp(rates[at] * (unbent[at] - anchors[at]));
  }

  double[] read() {
    double[] point = readUnbent();
    bent()
        .forEach(
            at ->
                point[at] =
                    anchors[at]
                        + (FastMath.asinh(ratio(point, at)) - AT_ANCHOR) / (SLOPE * rates[at]));
    return point;
  }

  private double[] readUnbent() {
    DoubleBuffer out = DoubleBuffer.allocate(size());
    for (int i = 0; i < coordinates.size(); i++) {
      CorrelationCoordinates own = coordinates.get(i);
      own.set(covariances.get(i).get.get());
      double[] values = own.values().clone();
      Vectors.shift(logInnovation(i), values, own.freeVariances());
      out.put(values);
    }
    out.put(slopes.get());
    dependent.forEach(field -> out.put(range(field).logit(field.dependence())));
    return out.array();
  }

  /** That of a covariance's field at unit scale. Hidden nodes come with a scaled field. */
  private double logInnovation(int covariance) {
    if (covariance >= fields.size()) {
      return 0;
    }
    Field structure = fields.get(covariance).prior().structure();
    return structure.hasParameter() && structure.hidden() == 0
        ? -2 * fields.get(covariance).precision().logScale()
        : 0;
  }

  /** Throws a {@link NumericalException} if the point is too extreme to use. */
  void moveTo(double[] point) {
    double[] unbent = point.clone();
    for (int at : bent().toArray()) {
      double ratio = Math.sinh(AT_ANCHOR + SLOPE * rates[at] * (point[at] - anchors[at]));
      unbent[at] = anchors[at] + Math.log(ratio) / rates[at];
    }
    double[] logits = Arrays.copyOfRange(unbent, size() - dependent.size(), size());
    if (!Arrays.stream(unbent).allMatch(Double::isFinite)
        || Arrays.stream(logits).anyMatch(logit -> Math.abs(logit) > ParameterRange.FURTHEST)) {
      throw new NumericalException("a variance or dependence is out of range");
    }
    for (int i = 0; i < logits.length; i++) {
      dependent.get(i).setDependence(range(dependent.get(i)).value(logits[i]));
    }
    DoubleBuffer in = DoubleBuffer.wrap(unbent);
    for (int i = 0; i < coordinates.size(); i++) {
      CorrelationCoordinates own = coordinates.get(i);
      in.get(own.values());
      Vectors.shift(-logInnovation(i), own.values(), own.freeVariances());
      covariances.get(i).set.accept(own.covariance());
    }
    slopes.set(Arrays.copyOfRange(unbent, in.position(), in.position() + slopeCount));
  }

  /** Returns the log prior of the live values, in these coordinates. */
  double logPrior() {
    double[] unbent = readUnbent();
    double sum = bent().mapToDouble(at -> 0.5 * Math.log1p(Math.pow(ratio(unbent, at), -2))).sum();
    for (int i = 0; i < coordinates.size(); i++) {
      CorrelationCoordinates own = coordinates.get(i);
      sum += own.logPrior(covariances.get(i).get.get(), new double[own.values().length]);
    }
    for (MultivariateField field : dependent) {
      sum += ParameterRange.logPrior(range(field).logit(field.dependence()));
    }
    return sum;
  }

  /** Returns the live values themselves, which a trip through the coordinates would round. */
  double[] exactly() {
    return Vectors.concatenate(
        covariances.stream()
            .flatMapToDouble(own -> Arrays.stream(own.get.get().matrix().data))
            .toArray(),
        slopes.get(),
        dependent.stream().mapToDouble(MultivariateField::dependence).toArray());
  }

  /** Returns what puts the live values back as they are now. */
  Runnable snapshot() {
    List<Covariance> saved = covariances.stream().map(own -> own.get.get()).toList();
    double[] dependences = dependent.stream().mapToDouble(MultivariateField::dependence).toArray();
    double[] savedSlopes = slopes.get();
    return () -> {
      slopes.set(savedSlopes);
      IntStream.range(0, saved.size()).forEach(i -> covariances.get(i).set.accept(saved.get(i)));
      IntStream.range(0, dependences.length)
          .forEach(i -> dependent.get(i).setDependence(dependences[i]));
    };
  }

  private static ParameterRange range(MultivariateField field) {
    return field.prior().structure().range();
  }
}
