package spatlatent.model.mixture.parameters;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import spatlatent.latent.MultivariateField;
import spatlatent.layout.Axes;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;
import spatlatent.layout.Values;
import spatlatent.math.Rng;
import spatlatent.observation.ErrorFamily;

/** A component's skewness (alpha), perhaps with a field, and its degrees of freedom (nu). */
public final class Shape {
  /** Near enough to normal that a chain can start from a normal fit. */
  private static final double STARTING_DF = 10;

  /** Keeps a draw of the degrees of freedom from rounding to their bound of 1. */
  private static final double LEAST_EXCESS_DF = 1e-10;

  private static final MultivariateField.Names FIELD =
      new MultivariateField.Names("skew_Lambda", "skew_xi", "skew_decay", "skew");

  private final ShapePrior prior;
  private final double[] skewness;
  private final Optional<MultivariateField> field;
  private double df;

  Shape(ShapePrior prior) {
    this.prior = prior;
    skewness = new double[prior.skewnessVariance().length];
    field = prior.field().map(MultivariateField::new);
    reset();
  }

  /** Makes the shape nearly normal. */
  void reset() {
    Arrays.fill(skewness, 0);
    field.ifPresent(MultivariateField::reset);
    df = prior.family().hasDf() ? STARTING_DF : Double.POSITIVE_INFINITY;
  }

  public ErrorFamily family() {
    return prior.family();
  }

  /** Returns the live skewness where the field is zero; it is empty in a symmetric family. */
  public double[] skewness() {
    return skewness;
  }

  public double[] skewnessIn(int area, int outcomes) {
    double[] own = Arrays.copyOf(skewness, outcomes);
    field.ifPresent(present -> Arrays.setAll(own, j -> own[j] + present.values()[j][area]));
    return own;
  }

  public Optional<MultivariateField> field() {
    return field;
  }

  /** Returns the degrees of freedom, which are infinite unless the family has them. */
  public double df() {
    return df;
  }

  public void setDf(double df) {
    this.df = df;
  }

  /** Draws all but the field. */
  public void drawPrior(Rng rng) {
    Arrays.setAll(skewness, j -> Math.sqrt(prior.skewnessVariance()[j]) * rng.normal());
    if (family().hasDf()) {
      df =
          1 + Math.max(rng.chiSquared(2 * prior.dfShape()) / (2 * prior.dfRate()), LEAST_EXCESS_DF);
    }
  }

  List<ParameterBlock> blocks(Axes component, Axes outcomes) {
    List<ParameterBlock> blocks = new ArrayList<>();
    if (family().isSkewed()) {
      blocks.add(
          new ParameterBlock("alpha", Role.MAIN, component.then(outcomes), Values.of(skewness)));
    }
    field.ifPresent(own -> blocks.addAll(own.blocks(FIELD, component, outcomes, Axes.NONE)));
    if (family().hasDf()) {
      blocks.add(
          new ParameterBlock("nu", Role.MAIN, component, Values.scalar(this::df, this::setDf))
              .above(1));
    }
    return blocks;
  }

  /** Takes another's values, or starts anew if that one is of another family. */
  void copyFrom(Shape other) {
    if (other.family() != family()) {
      reset();
      return;
    }
    System.arraycopy(other.skewness, 0, skewness, 0, skewness.length);
    field.ifPresent(own -> own.copyFrom(other.field.orElseThrow()));
    df = other.df;
  }
}
