package spatlatent.model.factor.parameters;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import spatlatent.layout.Axes;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;
import spatlatent.layout.Values;
import spatlatent.math.Rng;
import spatlatent.mcmc.SliceSampler;

/**
 * The live shifts of the indicators, and their scale. Given a weight, a shift's t prior is normal,
 * so that it can be drawn or integrated out with the coefficients. The weights are scratch: a step
 * draws them before it uses them.
 */
public final class Shifts {
  /** The log scale's posterior is seldom much wider than its exponential prior, which has 1.3. */
  private static final double SLICE_WIDTH = 2;

  private final ShiftPrior prior;
  private final double[] values;
  private final double[] weights;
  private double scale;

  Shifts(ShiftPrior prior) {
    this.prior = prior;
    values = new double[prior.count()];
    weights = new double[prior.count()];
    scale = prior.shape() / prior.rate();
    setExpectedWeights();
  }

  public double[] values() {
    return values;
  }

  public double scale() {
    return scale;
  }

  /** Returns a shift's prior precision, given its weight. */
  public double precision(int shift) {
    double deviation = scale * prior.units()[shift];
    return weights[shift] / (deviation * deviation);
  }

  /** Adds an indicator's shifts to its cells. */
  void addTo(int indicator, double[] cells, int areas) {
    for (int k : prior.of(indicator)) {
      for (int cell = prior.times()[k] * areas; cell < (prior.times()[k] + 1) * areas; cell++) {
        cells[cell] += values[k];
      }
    }
  }

  public void drawFromPrior(Rng rng) {
    if (values.length > 0) {
      scale = rng.chiSquared(2 * prior.shape()) / (2 * prior.rate());
      Arrays.setAll(weights, k -> rng.chiSquared(prior.df()) / prior.df());
      Arrays.setAll(values, k -> rng.normal() / Math.sqrt(precision(k)));
    }
  }

  public void drawWeights(Rng rng) {
    IntStream.range(0, values.length).forEach(k -> drawWeight(k, rng));
  }

  public void drawWeight(int shift, Rng rng) {
    weights[shift] = rng.chiSquared(prior.df() + 1) / scatter(shift);
  }

  public void setExpectedWeights() {
    Arrays.setAll(weights, k -> (prior.df() + 1) / scatter(k));
  }

  private double scatter(int shift) {
    return prior.df() + Math.pow(values[shift] / (scale * prior.units()[shift]), 2);
  }

  /** Moves the scale given the shifts, with their weights integrated out. */
  public void updateScale(Rng rng) {
    slideScale(
        () ->
            IntStream.range(0, values.length)
                .mapToDouble(k -> prior.logDensity(k, values[k], scale))
                .sum(),
        rng);
  }

  /** Takes a slice step in the log scale, under a likelihood that reads the live scale. */
  public void slideScale(DoubleSupplier logLikelihood, Rng rng) {
    if (values.length == 0) {
      return;
    }
    double logScale =
        SliceSampler.step(
            x -> {
              scale = Math.exp(x);
              return prior.logScaleDensity(scale) + logLikelihood.getAsDouble();
            },
            Math.log(scale),
            SLICE_WIDTH,
            rng);
    scale = Math.exp(logScale);
  }

  List<ParameterBlock> blocks() {
    List<ParameterBlock> blocks = new ArrayList<>();
    for (int k = 0; k < values.length; k++) {
      int own = k;
      Axes axes = Axes.at("outcome", prior.indicators()[k]).then(Axes.at("time", prior.times()[k]));
      Values value = Values.scalar(() -> values[own], x -> values[own] = x);
      blocks.add(new ParameterBlock("shift", Role.MAIN, axes, value));
    }
    if (values.length > 0) {
      Values value = Values.scalar(() -> scale, x -> scale = x);
      blocks.add(new ParameterBlock("shift_scale", Role.MAIN, Axes.NONE, value).above(0));
    }
    return blocks;
  }
}
