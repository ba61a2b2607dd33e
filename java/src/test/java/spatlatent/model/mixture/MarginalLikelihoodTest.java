package spatlatent.model.mixture;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import spatlatent.allocation.MixingLikelihood;
import spatlatent.latent.Derivatives;
import spatlatent.latent.FieldLikelihood;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.NonCentredLikelihood;
import spatlatent.math.Rng;
import spatlatent.mcmc.Thresholds;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.model.mixture.parameters.MixtureSpec;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.model.mixture.prediction.MixtureRows;
import spatlatent.model.mixture.steps.MixtureSteps;

class MarginalLikelihoodTest {

  private static MixtureSteps atTruth(Simulated simulated, int... rows) {
    simulated.putRows(simulated.arrays, rows);
    var steps =
        MixtureSteps.of(
            MixturePrior.from(simulated.spec, simulated.arrays),
            new MixtureData(simulated.arrays),
            Thresholds.USUAL,
            simulated.spec.components());
    steps.state().read(DoubleBuffer.wrap(simulated.truth.toArray()));
    return steps;
  }

  /** The error of the series for Student's distribution function, or of the normal's table. */
  private static double tableError(MixtureSpec spec) {
    return spec.family().isSkewed() || spec.equals(Specs.CROSSED_CENSORED) ? 1e-9 : 0;
  }

  /** Each row many times over, so that cells straddle blocks. */
  private static int[] repeatedRows() {
    return IntStream.range(0, 150 * Simulated.ROWS).map(i -> i / 150).toArray();
  }

  @ParameterizedTest
  @MethodSource("spatlatent.model.mixture.Specs#allKinds")
  void matchesTheFormulaRowByRow(MixtureSpec spec) {
    var simulated = new Simulated(spec, new Rng(1, 0));
    for (int[] rows : new int[][] {IntStream.range(0, Simulated.ROWS).toArray(), repeatedRows()}) {
      double[] expected =
          Arrays.stream(rows)
              .mapToDouble(row -> simulated.logLikelihood(simulated.truth, row))
              .toArray();
      assertEquals(
          Arrays.stream(expected).sum(),
          atTruth(simulated, rows).likelihood().logLikelihood(),
          1e-8 + rows.length * tableError(spec));
      var stored = new MixtureRows(spec, simulated.arrays);
      stored.read(DoubleBuffer.wrap(simulated.truth.toArray()));
      assertArrayEquals(expected, stored.logLikelihoods(), 1e-11 + tableError(spec));
    }
  }

  @ParameterizedTest
  @MethodSource({
    "spatlatent.model.mixture.Specs#allKinds",
    "spatlatent.model.mixture.Specs#censoredShapes"
  })
  void gradientsMatchFiniteDifferences(MixtureSpec spec) {
    var simulated = new Simulated(spec, new Rng(2, 0));
    MixtureSteps steps = atTruth(simulated, repeatedRows());
    Derivatives.assertGradient(steps.likelihood());
    Derivatives.assertGradient(steps.likelihood().leading(1));
    List<MultivariateField> fields = steps.state().component(0).fields();
    if (!fields.isEmpty()) {
      Derivatives.assertGradient(new NonCentredLikelihood(steps.likelihood(), fields));
    }
    var mixing =
        new MixingLikelihood(
            new MixtureData(simulated.arrays).mixingRegressors(), steps.state().mixing());
    mixing.labelTotals().forEach(totals -> Arrays.fill(totals.coefficients(), 3));
    Derivatives.assertGradient(mixing);
  }

  static List<MixtureSpec> withFields() {
    return List.of(Specs.FULL, Specs.SKEW_T, Specs.VARYING, Specs.SPARSE);
  }

  @ParameterizedTest
  @MethodSource("withFields")
  void aRowsInformationIsTheOuterProductOfItsGradient(MixtureSpec spec) {
    var simulated = new Simulated(spec, new Rng(3, 0));
    int core = spec.sparse() ? 2 : spec.components();
    for (int row : new int[] {5, 15}) {
      int area = Simulated.area(row);
      // Taking one copy of the row from two leaves the row without the prior.
      FieldLikelihood once = atTruth(simulated, row).likelihood().leading(core);
      FieldLikelihood twice = atTruth(simulated, row, row).likelihood().leading(core);
      double[] score = Derivatives.gradient(twice, area);
      double[] single = Derivatives.gradient(once, area);
      Arrays.setAll(score, i -> score[i] - single[i]);
      double[][] more = Derivatives.information(twice, area);
      double[][] less = Derivatives.information(once, area);
      for (int i = 0; i < score.length; i++) {
        for (int j = i; j < score.length; j++) {
          assertEquals(score[i] * score[j], more[i][j] - less[i][j], 1e-9);
        }
      }
    }
  }

  @Test
  void reorderingComponentsKeepsEveryWeightAndDensity() {
    var simulated = new Simulated(Specs.FULL, new Rng(4, 0));
    var reordered = new MixtureState(MixturePrior.from(Specs.FULL, simulated.arrays));
    for (int[] order : new int[][] {{0, 2, 1}, {1, 0, 2}, {2, 0, 1}, {1, 2, 0}}) {
      reordered.copyFrom(simulated.truth, order);
      for (int row = 0; row < Simulated.ROWS; row++) {
        for (int k = 0; k < 3; k++) {
          assertEquals(
              simulated.weights(simulated.truth, row)[order[k]],
              simulated.weights(reordered, row)[k],
              1e-13);
          assertEquals(
              simulated.density(simulated.truth, order[k], row),
              simulated.density(reordered, k, row));
        }
      }
    }
  }
}
