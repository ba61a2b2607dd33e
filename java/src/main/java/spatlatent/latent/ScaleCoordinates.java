package spatlatent.latent;

import java.util.Arrays;
import java.util.function.Consumer;
import spatlatent.math.CorrelationCoordinates;
import spatlatent.math.Covariance;
import java.nio.DoubleBuffer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import spatlatent.math.InverseWishartMixture;
import java.util.List;
import spatlatent.math.NumericalException;
import spatlatent.field.ParameterRange;
import java.util.stream.Stream;
import java.util.function.Supplier;

/** Some covariances and their fields' dependences, as one unconstrained point. */
public final class ScaleCoordinates {
  /** A live covariance, such as that of the errors. */
  public record LiveCovariance(
      InverseWishartMixture prior, Supplier<Covariance> get, Consumer<Covariance> set) {}

  private final List<LiveCovariance> covariances;
  private final List<CorrelationCoordinates> coordinates;
  private final List<MultivariateField> dependent;

  public ScaleCoordinates(List<MultivariateField> fields, List<LiveCovariance> others) {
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
    return dependent.size() + coordinates.stream().mapToInt(own -> own.free().length).sum();
  }

  double[] read() {
    DoubleBuffer out = DoubleBuffer.allocate(size());
    for (int i = 0; i < coordinates.size(); i++) {
      CorrelationCoordinates own = coordinates.get(i);
      own.set(covariances.get(i).get.get());
      Arrays.stream(own.free()).forEach(at -> out.put(own.values()[at]));
    }
    dependent.forEach(field -> out.put(range(field).logit(field.dependence())));
    return out.array();
  }

  /** Throws a {@link NumericalException} if the point is too extreme to use. */
  void moveTo(double[] point) {
    if (!Arrays.stream(point, point.length - dependent.size(), point.length)
        .allMatch(logit -> Math.abs(logit) <= ParameterRange.FURTHEST)) {
      throw new NumericalException("a dependence is out of range");
    }
    DoubleBuffer in = DoubleBuffer.wrap(point);
    for (int i = 0; i < coordinates.size(); i++) {
      CorrelationCoordinates own = coordinates.get(i);
      Arrays.stream(own.free()).forEach(at -> own.values()[at] = in.get());
      covariances.get(i).set.accept(own.covariance());
    }
    dependent.forEach(field -> field.setDependence(range(field).value(in.get())));
  }

  /** Returns the log prior of the live values, in these coordinates. */
  double logPrior() {
    double sum = 0;
    for (int i = 0; i < coordinates.size(); i++) {
      Covariance live = covariances.get(i).get.get();
      coordinates.get(i).set(live);
      sum += coordinates.get(i).logPrior(live, new double[coordinates.get(i).values().length]);
    }
    for (MultivariateField field : dependent) {
      sum += ParameterRange.logPrior(range(field).logit(field.dependence()));
    }
    return sum;
  }

  /** Returns the live values themselves, which a trip through the coordinates would round. */
  double[] exactly() {
    return DoubleStream.concat(
            covariances.stream().flatMapToDouble(own -> Arrays.stream(own.get.get().matrix().data)),
            dependent.stream().mapToDouble(MultivariateField::dependence))
        .toArray();
  }

  /** Returns what puts the live values back as they are now. */
  Runnable snapshot() {
    List<Covariance> saved = covariances.stream().map(own -> own.get.get()).toList();
    double[] dependences = dependent.stream().mapToDouble(MultivariateField::dependence).toArray();
    return () -> {
      IntStream.range(0, saved.size()).forEach(i -> covariances.get(i).set.accept(saved.get(i)));
      IntStream.range(0, dependences.length)
          .forEach(i -> dependent.get(i).setDependence(dependences[i]));
    };
  }

  private static ParameterRange range(MultivariateField field) {
    return field.prior().structure().range();
  }
}
