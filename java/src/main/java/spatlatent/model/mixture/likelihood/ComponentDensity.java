package spatlatent.model.mixture.likelihood;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import spatlatent.latent.RegressorBlock;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.observation.ErrorDensity;
import spatlatent.observation.ErrorPattern;
import spatlatent.observation.MeasuredDensity;
import spatlatent.observation.Measurement;

/** Gives a component's {@link ErrorDensity} the residuals and slants of a block's rows. */
public final class ComponentDensity {
  private final Component component;
  private final List<Measurement> measurements;

  // By outcome and row.
  private final double[][] residuals;
  private final double[][] slants;

  private final double[] byCell = new double[RegressorBlock.CAPACITY];

  /** By whether the rows are censored, and made when first needed. */
  private final Map<Boolean, ErrorDensity> densities = new HashMap<>();

  public ComponentDensity(Component component, MixtureData data) {
    measurements = data.measurements();
    this.component = component;
    residuals = new double[component.errors().dimension()][RegressorBlock.CAPACITY];
    slants = new double[component.shape().skewness().length][RegressorBlock.CAPACITY];
  }

  /**
   * Adds the rows' log densities to the logs, given the cells' locations, and returns the scores.
   */
  ErrorDensity evaluate(RowBlock block, double[][] locations, ErrorPattern pattern, double[] logs) {
    ErrorDensity density = densityOf(block, pattern);
    density.evaluate(rowsOf(block, locations, pattern), logs);
    return density;
  }

  /** Draws the errors beneath measured outcomes, by outcome and row, given the observations. */
  public double[][] draw(RowBlock block, double[][] locations, ErrorPattern pattern, Rng rng) {
    return densityOf(block, pattern) instanceof MeasuredDensity density
        ? density.draw(rowsOf(block, locations, pattern), rng)
        : new double[residuals.length][block.rows()];
  }

  private ErrorDensity densityOf(RowBlock block, ErrorPattern pattern) {
    ErrorDensity density =
        densities.computeIfAbsent(
            pattern.censored().isPresent(),
            censored -> ErrorDensity.of(component.shape().family(), censored, measurements));
    density.moveTo(block.range());
    return density;
  }

  private ErrorDensity.Rows rowsOf(RowBlock block, double[][] locations, ErrorPattern pattern) {
    int rows = block.rows();
    for (int j = 0; j < residuals.length; j++) {
      block.cells().expand(locations[j], residuals[j]);
      Vectors.scale(-1, residuals[j], residuals[j], rows);
      Vectors.addScaled(1, block.outcomes()[j], residuals[j], rows);
    }
    for (int j = 0; j < slants.length; j++) {
      setSlants(block, j);
    }
    return new ErrorDensity.Rows(rows, residuals, slants, pattern, component.shape().df());
  }

  private void setSlants(RowBlock block, int outcome) {
    double[] own = slants[outcome];
    Arrays.fill(byCell, 0);
    component
        .shape()
        .field()
        .ifPresent(field -> block.regressors().expandByArea(field.values()[outcome], byCell));
    block.cells().expand(byCell, own);
    Vectors.shift(component.shape().skewness()[outcome], own, block.rows());
    Vectors.scale(
        1 / Math.sqrt(component.errors().matrix().get(outcome, outcome)), own, own, block.rows());
  }
}
