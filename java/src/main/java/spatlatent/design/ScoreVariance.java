package spatlatent.design;

import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.latent.FieldResponse;
import spatlatent.latent.JointCoordinates;
import spatlatent.math.Dense;

/**
 * The design's variance of the globals' score total with the fields integrated out, averaged over
 * some states. An area's effect is a fixed feature of the population, and its prior counts as
 * prior. A sampled unit's effect came with its rows, and its prior's score is part of theirs.
 */
final class ScoreVariance {
  private final SamplingDesign design;
  private final ScoredLikelihood likelihood;
  private final JointCoordinates coordinates;
  private final FieldResponse response;
  private final InformingUnits informing;

  /** By field value: whether it is a sampled unit's, its prior's weight, and its rows' weight. */
  private final boolean[] sampled;

  private final double[] priorWeights;
  private final double[] rowTotals;
  private final DMatrixRMaj sum;
  private int states;

  ScoreVariance(
      SamplingDesign design,
      ScoredLikelihood likelihood,
      JointCoordinates coordinates,
      FieldResponse response) {
    this.design = design;
    this.likelihood = likelihood;
    this.coordinates = coordinates;
    this.response = response;
    informing = new InformingUnits(design, coordinates.globals());
    sum = new DMatrixRMaj(coordinates.globals(), coordinates.globals());
    priorWeights = coordinates.priorWeights();
    sampled = new boolean[coordinates.fieldValues()];
    rowTotals = new double[coordinates.fieldValues()];
    for (int column = 0; column < coordinates.columns(); column++) {
      int first = coordinates.offset(column);
      boolean own = coordinates.isByGroup(column) ? design.sampledGroups() : design.sampledAreas();
      Arrays.fill(sampled, first, first + coordinates.units(column), own);
      for (int row = 0; row < design.units().rows(); row++) {
        rowTotals[coordinates.index(column, design.units().pair(row))] += design.weight(row);
      }
    }
  }

  /** Adds the model's current state. */
  void observe() {
    observe(design.variance().of(coordinates.globals(), this::forEachScore));
  }

  /** Adds a variance that was measured in another way. */
  void observe(DMatrixRMaj variance) {
    CommonOps_DDRM.addEquals(sum, variance);
    states++;
  }

  /** Hands over each row's score with the fields integrated out, and counts the informing units. */
  void forEachScore(ObjIntConsumer<double[]> action) {
    double[] values = coordinates.read();
    double[] projected = new double[coordinates.globals()];
    likelihood.forEachScore(
        (score, row) -> {
          int pair = design.units().pair(row);
          response.project(score, pair, projected);
          informing.add(row, projected);
          for (int column = 0; column < coordinates.columns(); column++) {
            int at = coordinates.index(column, pair);
            if (sampled[at]) {
              response.addPriorScore(at, values[at] / rowTotals[at], projected);
            }
          }
          action.accept(projected, row);
        });
    informing.endPass();
  }

  /**
   * Returns the sandwich.
   *
   * @param information about the globals, from the likelihood and the fields' priors
   * @param prior the curvature of the globals' own prior
   * @param fewestUnits that can show a parameter's design effect
   */
  Sandwich sandwich(DMatrixRMaj information, DMatrixRMaj prior, double fewestUnits) {
    DMatrixRMaj fixed = response.priorInformation(at -> sampled[at] ? 0 : 1);
    // A prior that counts twice has twice the curvature, but four times the variance of its score.
    DMatrixRMaj ofWeights = response.priorInformation(at -> sampled[at] ? 0 : priorWeights[at] - 1);
    return new Sandwich(
            Dense.plus(information, -1, fixed),
            Dense.plus(ofWeights, 1.0 / states, sum),
            Dense.plus(prior, 1, fixed))
        .withTypicalEffects(global -> informing.count(global) < fewestUnits);
  }
}
