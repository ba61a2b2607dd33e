package spatlatent.latent;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.nio.DoubleBuffer;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.field.Field;
import spatlatent.field.FieldMap;
import spatlatent.field.ParameterRange;
import spatlatent.latent.FieldSteps.Observations;
import spatlatent.layout.Values;
import spatlatent.math.Covariance;
import spatlatent.math.HuangWand;
import spatlatent.math.InverseWishart;
import spatlatent.math.Rng;
import spatlatent.testing.Claims;
import spatlatent.testing.FieldSpecs;
import spatlatent.testing.Invariance;
import spatlatent.testing.Invariance.Trial;
import spatlatent.testing.Maps;

class FieldStepsTest {
  private static final double[] COUNTS = {1, 3, 0, 0, 2, 1, 1};
  private static final Covariance NOISE =
      new Covariance(new DMatrixRMaj(new double[][] {{1, -0.5}, {-0.5, 2}}));

  private interface Step {
    void apply(FieldSteps steps, MultivariateField field, Observations data, Rng rng);
  }

  private static FieldPrior prior(boolean intrinsic, boolean diagonal, double df) {
    var scale = new DMatrixRMaj(new double[][] {{3, 1.5}, {1.5, 2}});
    return new FieldPrior(
        FieldSpecs.carOn(Maps.awkward(), intrinsic, -0.6), new InverseWishart(df, scale, diagonal));
  }

  /** Draws from one prior, and updates as if it were another. */
  private static Function<Rng, Trial> trials(
      FieldPrior truth,
      FieldPrior assumed,
      Step step,
      BiConsumer<MultivariateField, DoubleBuffer> claim) {
    return rng -> {
      var field = new MultivariateField(truth);
      new FieldSteps(truth).drawPrior(field, rng);
      double[][] sums = new double[2][Maps.AREAS];
      for (int area = 0; area < Maps.AREAS; area++) {
        double[] noise = NOISE.draw(rng);
        for (int j = 0; j < 2; j++) {
          sums[j][area] =
              COUNTS[area] * field.values()[j][area] + Math.sqrt(COUNTS[area]) * noise[j];
        }
      }
      var steps = new FieldSteps(assumed);
      var data = new Observations(COUNTS, sums, NOISE);
      return new Trial(
          () -> step.apply(steps, field, data, rng),
          () -> statistics(field, sums),
          out -> claim.accept(field, out));
    };
  }

  private static double[] statistics(MultivariateField field, double[][] sums) {
    DoubleBuffer out = DoubleBuffer.allocate(50);
    Claims.all(field, out);
    out.put(field.logDensity(new double[2][Maps.AREAS]));
    out.put(field.covariance().logDeterminant());
    out.put(field.dependence() * field.values()[0][0] * field.values()[0][3]);
    for (int area = 0; area < Maps.AREAS; area++) {
      double first = sums[0][area] - COUNTS[area] * field.values()[0][area];
      double second = sums[1][area] - COUNTS[area] * field.values()[1][area];
      out.put(first).put(second).put(first * second);
    }
    return out.array();
  }

  @ParameterizedTest
  @CsvSource({"true, false", "false, false", "true, true"})
  void valuesStepIsInvariantButRecentringIsNot(boolean intrinsic, boolean diagonal) {
    FieldPrior prior = prior(intrinsic, diagonal, 6);
    Step recentring =
        (steps, field, data, rng) -> {
          var proper = new MultivariateField(prior(false, diagonal, 6));
          proper.copyFrom(field);
          proper.setDependence(0.99);
          new FieldSteps(proper.prior()).updateValues(proper, data, rng);
          Values.of(field.values()).set(Values.of(proper.values()).get());
          for (double[] column : field.values()) {
            FieldSpecs.carOn(Maps.awkward(), true, -0.6).imposeZeroSum(column);
          }
        };
    Invariance.check(
        trials(prior, prior, FieldSteps::updateValues, Claims::values),
        trials(prior, prior, recentring, Claims::values));
  }

  @ParameterizedTest
  @CsvSource({"true, false", "false, false", "true, true"})
  void covarianceStepIsInvariantButNotWithTheRankOffByOne(boolean intrinsic, boolean diagonal) {
    FieldPrior prior = prior(intrinsic, diagonal, 6);
    Step step = (steps, field, data, rng) -> steps.updateCovariance(field, rng);
    Invariance.check(
        trials(prior, prior, step, Claims::covariance),
        trials(prior, prior(intrinsic, diagonal, 7), step, Claims::covariance));
  }

  @ParameterizedTest
  @CsvSource({"true, false", "false, false", "true, true"})
  void expansionIsInvariantButNotWithTheJacobianOffByOne(boolean intrinsic, boolean diagonal) {
    FieldPrior prior = prior(intrinsic, diagonal, 6);
    Invariance.check(
        trials(prior, prior, FieldSteps::expandAll, Claims::valuesAndCovariance),
        trials(
            prior,
            prior(intrinsic, diagonal, 7),
            FieldSteps::expandAll,
            Claims::valuesAndCovariance));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 0.5})
  void covarianceStepsAreInvariantWhenTheScaleHasAPrior(double shape) {
    FieldPrior prior = withHuangWand(1, shape);
    Step step = (steps, field, data, rng) -> steps.updateCovariance(field, rng);
    Invariance.check(
        trials(prior, prior, step, Claims::covariance),
        trials(prior, withHuangWand(3, shape), step, Claims::covariance));
    Invariance.check(
        trials(prior, prior, FieldSteps::expandAll, Claims::valuesAndCovariance),
        trials(prior, withHuangWand(3, shape), FieldSteps::expandAll, Claims::valuesAndCovariance));
  }

  @Test
  void everyStepIsInvariantForIndependentEffects() {
    Field independent =
        FieldSpecs.INDEPENDENT.on(new FieldMap(Maps.awkwardArrays()), ParameterRange.NONE);
    var prior = new FieldPrior(independent, prior(false, false, 6).covariance());
    Step all =
        (steps, field, data, rng) -> {
          steps.updateValues(field, data, rng);
          steps.updateCovariance(field, rng);
          steps.expandAll(field, data, rng);
        };
    Invariance.check(
        trials(prior, prior, all, Claims::valuesAndCovariance),
        trials(
            prior,
            new FieldPrior(independent, prior(false, false, 7).covariance()),
            all,
            Claims::valuesAndCovariance));
  }

  private static FieldPrior withHuangWand(double factor, double shape) {
    var law = new InverseWishart(6, CommonOps_DDRM.diag(3 * factor, 2 * factor), false);
    return new FieldPrior(
        FieldSpecs.carOn(Maps.awkward(), true, -0.6),
        new HuangWand(law, new double[] {0, 0.3}, shape));
  }

  /** Seven areas say too little about the dependence for a fault to show, so this map is larger. */
  @Test
  void dependenceStepIsInvariantButNotOnAnotherMapOrPrior() {
    var structure = FieldSpecs.carOn(Maps.random(40, 0.06, new Rng(1, 0)), false, -0.6);
    var prior = new FieldPrior(structure, prior(false, false, 6).covariance());
    var otherMap =
        new FieldPrior(
            FieldSpecs.carOn(Maps.random(40, 0.06, new Rng(2, 0)), false, -0.6),
            prior.covariance());
    var otherPrior = new FieldPrior(structure, prior(false, false, 30).covariance());
    Invariance.check(
        dependenceTrials(prior, prior),
        dependenceTrials(prior, otherMap),
        dependenceTrials(prior, otherPrior));
  }

  private static Function<Rng, Trial> dependenceTrials(FieldPrior truth, FieldPrior assumed) {
    return rng -> {
      var drawn = new MultivariateField(truth);
      new FieldSteps(truth).drawPrior(drawn, rng);
      var field = new MultivariateField(assumed);
      field.copyFrom(drawn);
      var steps = new FieldSteps(assumed);
      return new Trial(
          () -> steps.updateDependence(field, rng),
          () -> new double[] {field.dependence(), field.logDensity(new double[2][truth.areas()])},
          out -> out.put(field.dependence()));
    };
  }

  @Test
  void aFlatFieldKeepsItsCovariance() {
    FieldPrior prior = prior(true, false, 6);
    var field = new MultivariateField(prior);
    field.reset();
    double[] before = field.covariance().matrix().data.clone();
    new FieldSteps(prior).updateCovariance(field, new Rng(1, 0));
    assertArrayEquals(before, field.covariance().matrix().data);
  }
}
