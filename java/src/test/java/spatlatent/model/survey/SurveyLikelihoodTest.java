package spatlatent.model.survey;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.allocation.MixingLikelihood;
import spatlatent.allocation.MixingPrior;
import spatlatent.design.DesignAdjustment;
import spatlatent.design.WeightedLikelihoods;
import spatlatent.latent.Derivatives;
import spatlatent.latent.JointStep;
import spatlatent.math.Covariance;
import spatlatent.math.NamedArrays;
import spatlatent.math.NormalTable;
import spatlatent.math.Rng;
import spatlatent.math.StandardNormal;
import spatlatent.math.Vectors;
import spatlatent.model.survey.likelihood.CoefficientScale;
import spatlatent.model.survey.likelihood.ItemCoordinates;
import spatlatent.model.survey.likelihood.ItemTable;
import spatlatent.model.survey.likelihood.ItemTraitPosterior;
import spatlatent.model.survey.likelihood.LatentValues;
import spatlatent.model.survey.likelihood.RareAnswerCurvature;
import spatlatent.model.survey.likelihood.RotationConstraint;
import spatlatent.model.survey.likelihood.SurveyLikelihood;
import spatlatent.model.survey.likelihood.SurveyPass;
import spatlatent.model.survey.parameters.Item;
import spatlatent.model.survey.parameters.ItemParameters;
import spatlatent.model.survey.parameters.SurveyPrior;
import spatlatent.model.survey.parameters.SurveySpec;
import spatlatent.model.survey.parameters.SurveyState;
import spatlatent.model.survey.quadrature.TraitAccuracy;
import spatlatent.model.survey.quadrature.TraitRule;
import spatlatent.testing.FieldSpecs;
import spatlatent.testing.Moments;
import spatlatent.testing.SplitRows;

class SurveyLikelihoodTest {
  private static final TraitAccuracy FINE = new TraitAccuracy(1e-10, 100_000);

  @ParameterizedTest
  @CsvSource({"0, true", "1, false", "2, true"})
  void gradientEqualsFiniteDifferences(int factors, boolean dirichlet) {
    var truth = new Simulated(Simulated.spec(factors, dirichlet, false), new Rng(2, 0));
    SurveyModel model = truth.model(1);
    SurveyState state = truth.state(model);
    var rotation = new RotationConstraint(state, true);
    rotation.recover();
    var likelihood =
        new SurveyLikelihood(
            model.data(), state, new SurveyPass(model.data(), state, FINE), rotation);
    Derivatives.assertGradient(likelihood);
  }

  static Stream<SurveySpec> comparisons() {
    return Stream.of(
        Simulated.spec(0, true, false),
        Simulated.spec(1, false, false),
        Simulated.spec(2, true, false),
        SurveyScenarios.withTraitField(2, false, FieldSpecs.INDEPENDENT));
  }

  @ParameterizedTest
  @MethodSource("comparisons")
  void theGradientOfAComparisonOfGroupsIsRightAndIsTheSumOfItsScores(SurveySpec spec) {
    var truth = new Simulated(spec, Questions.EVERY_KIND.comparingGroups(), false, new Rng(2, 0));
    SurveyModel model = truth.model(1);
    SurveyState state = truth.state(model);
    var likelihood =
        new SurveyLikelihood(
            model.data(),
            state,
            new SurveyPass(model.data(), state, FINE),
            AtTruth.rotationOf(state));
    Derivatives.assertGradient(likelihood);
    likelihood.clearGradients();
    likelihood.logDensity(true);
    double[] whole = gradientOfGlobals(likelihood);
    likelihood.clearGradients();
    likelihood.addPriorGradient();
    double[] parts = gradientOfGlobals(likelihood);
    likelihood.forEachScore(
        (score, row) -> {
          double[] own = Arrays.copyOfRange(score, score.length - parts.length, score.length);
          Vectors.addScaled(1, own, parts, parts.length);
        });
    // The scores skip a component whose membership is under a thousandth.
    assertArrayEquals(whole, parts, 0.01);
  }

  private static double[] gradientOfGlobals(SurveyLikelihood likelihood) {
    return likelihood.globals().stream()
        .flatMapToDouble(block -> Arrays.stream(block.gradient()))
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void latentClassesHaveTheLikelihoodOfTheGeneralPassAndItsGradient(boolean dirichlet) {
    var truth = new Simulated(Simulated.spec(0, dirichlet, false), new Rng(2, 0));
    NamedArrays arrays = truth.arrays(1);
    arrays.put("itemKind", 0, 0, 1, 0);
    arrays.put("itemLevels", 2, 4, 3, 2);
    double[] answers = arrays.get("answers");
    for (int row = 0; row < Simulated.ROWS; row++) {
      answers[3 * Simulated.ROWS + row] = row % 2;
    }
    var model = new SurveyModel(truth.spec, arrays);
    var state = new SurveyState(model.prior());
    var pass = new SurveyPass(model.data(), state, FINE);
    var coordinates =
        new ItemCoordinates(state, AtTruth.rotationOf(state), CoefficientScale.DAMPED);
    var likelihood =
        new SurveyLikelihood(model.data(), state, pass, coordinates, (k, dim) -> false);
    var mixing = new MixingLikelihood(model.data().mixingRegressors(), state.mixing);
    var rng = new Rng(3, 0);
    likelihood.globals().forEach(block -> Arrays.setAll(block.values(), i -> rng.normal()));
    likelihood.constrain();
    coordinates.unconstrain();
    double logPrior =
        mixing.logPrior() + coordinates.logPrior(new double[coordinates.values().length]);
    assertEquals(pass.totalLogLikelihood() + logPrior, likelihood.logDensity(true), 1e-8);
    Derivatives.assertGradient(likelihood);
  }

  /** The coordinate goes from far below its rival to far above. */
  @Test
  void aNominalCoordinatesConditionalFollowsTheWholeTable() {
    var truth = new Simulated(Simulated.spec(1, true, false), new Rng(2, 0));
    SurveyState state = truth.state(truth.model(1));
    var nodes = new TraitRule(Covariance.identity(1), FINE);
    ItemTable table = ItemTable.of(state.prior.items().get(2), 0);
    var rng = new Rng(1, 0);
    double[][] counts = new double[3][nodes.count()];
    Arrays.stream(counts).forEach(own -> Arrays.setAll(own, node -> rng.index(3) / 2));
    DoubleSupplier conditional = table.conditional(nodes, state.items, 1, counts);
    double[] own = state.items.coefficients[0][3];
    own[1] = 0.2;
    var gaps = new DoubleSummaryStatistics();
    for (own[0] = -3; own[0] < 3.1; own[0]++) {
      gaps.accept(table.logLikelihood(nodes, state.items, counts) - conditional.getAsDouble());
    }
    assertEquals(gaps.getMin(), gaps.getMax(), 1e-3);
  }

  /**
   * Given that it is the larger of two, a value far below its rival's mean is nearly their average.
   */
  @Test
  void theLatentValueOfAnUnlikelyNominalAnswerIsExact() {
    var item = new Item(0, Item.Kind.NOMINAL, 3, 0);
    var rng = new Rng(1, 0);
    double gap = 12 / Math.sqrt(2);
    double hazard = NormalTable.density(gap) / NormalTable.cdf(-gap);
    Moments.assertNormal(
        new double[] {2 + hazard / Math.sqrt(2)},
        CommonOps_DDRM.diag(1 - 0.5 * hazard * (hazard - gap)),
        () -> new double[] {LatentValues.drawLargest(item, 0, new double[] {2, 14}, rng)});
  }

  /** The scores skip a component of negligible membership. */
  @ParameterizedTest
  @CsvSource({"0, true", "1, false"})
  void weightsArePowersOfTheRowsLikelihoods(int factors, boolean dirichlet) {
    var truth = new Simulated(Simulated.spec(factors, dirichlet, false), new Rng(2, 0));
    NamedArrays split = SplitRows.of(truth.arrays(1));
    WeightedLikelihoods.assertSplitRowsChangeNothing(
        finely(truth.model(1)), finely(new SurveyModel(truth.spec, split)), truth.draw);
    WeightedLikelihoods.assertScoresAndPriorAddUp(
        SurveyModel.toAdjust(truth.spec, split), split, truth.draw, 0.02);
  }

  @Test
  void scoresOfSamplingUnitsAddUpToTheGradient() {
    var truth = new Simulated(Simulated.withUnits(1), new Rng(2, 0));
    NamedArrays split = SplitRows.of(truth.arrays(1));
    WeightedLikelihoods.assertScoresAndPriorAddUp(
        SurveyModel.toAdjust(truth.spec, split), split, truth.draw, 0.02);
  }

  private static DesignAdjustment.Subject finely(SurveyModel model) {
    var state = new SurveyState(model.prior());
    var pass = new SurveyPass(model.data(), state, FINE);
    return new DesignAdjustment.Subject(
        state,
        new SurveyLikelihood(model.data(), state, pass, AtTruth.rotationOf(state)),
        () -> {},
        0);
  }

  @Test
  void gradientGivenTheTraitsEqualsFiniteDifferences() {
    var rng = new Rng(2, 0);
    var truth = new Simulated(Simulated.spec(3, true, true), rng);
    SurveyModel model = truth.model(1);
    var posterior = new ItemTraitPosterior(model.data(), truth.state(model));
    double[] point = new double[posterior.dimension()];
    posterior.condition(truth.rows.labels(), truth.rows.traits(), point, rng);
    double[] gradient = new double[point.length];
    double[] unused = new double[point.length];
    posterior.evaluate(point, gradient, false);
    for (int i = 0; i < point.length; i++) {
      point[i] += 1e-5;
      double above = posterior.evaluate(point, unused, true);
      point[i] -= 2e-5;
      double below = posterior.evaluate(point, unused, true);
      point[i] += 1e-5;
      // The gradient comes from NormalTable.approximate.
      assertEquals((above - below) / 2e-5, gradient[i], 2e-3);
    }
  }

  @ParameterizedTest
  @CsvSource({"1e-8, true", "0.3, false"})
  void coarseGradientsAreKeptOnlyIfAccurate(double tolerance, boolean kept) {
    var truth = new Simulated(Simulated.spec(1, true, false), new Rng(2, 0));
    SurveyModel model = truth.model(1);
    SurveyState state = truth.state(model);
    Arrays.stream(state.items.coefficients).flatMap(Arrays::stream).forEach(own -> own[1] = 3);
    var pass = new SurveyPass(model.data(), state, new TraitAccuracy(tolerance, 1500));
    var likelihood = new SurveyLikelihood(model.data(), state, pass, AtTruth.rotationOf(state));
    new JointStep(likelihood).logMass();
    assertEquals(kept, pass.hasCoarseGradients());
  }

  @Test
  void theMetricRestrainsTheMeanOfANominalItemButNotItsContrasts() {
    var truth = new Simulated(Simulated.spec(0, true, false), new Rng(2, 0));
    SurveyState state = truth.state(truth.model(1));
    DMatrixRMaj least =
        new RareAnswerCurvature(
                state.prior,
                new ItemCoordinates(
                    state, new RotationConstraint(state, false), CoefficientScale.PLAIN))
            .of((k, dim) -> false, Optional.empty());

    for (int at : new int[] {2, 2 + state.prior.dims()}) {
      double diagonal = least.get(at, at) + least.get(at + 1, at + 1);
      assertEquals(8, diagonal + 2 * least.get(at, at + 1), 1e-12);
      assertEquals(0, diagonal - 2 * least.get(at, at + 1), 1e-12);
    }
    assertEquals(0, least.get(2, 2 + state.prior.dims()));
  }

  /** Twelve rows make every level rare. */
  @Test
  void theMetricRestrainsRareLevelsInTheirOwnItemAndComponent() {
    var truth = new Simulated(Simulated.spec(1, true, false), new Rng(2, 0));
    SurveyModel model = truth.model(1);
    SurveyState state = truth.state(model);
    var rotation = new RotationConstraint(state, false);
    var pass = new SurveyPass(model.data(), state, FINE);
    new SurveyLikelihood(model.data(), state, pass, rotation).logDensity(true);
    var coordinates = new ItemCoordinates(state, rotation, CoefficientScale.PLAIN);
    DMatrixRMaj plain =
        new RareAnswerCurvature(state.prior, coordinates).of((k, dim) -> false, Optional.empty());
    DMatrixRMaj held =
        new RareAnswerCurvature(state.prior, coordinates)
            .of((k, dim) -> false, Optional.of(pass.tables()));

    // The nominal item's two means are coordinates 4 and 6, and their loadings 5 and 7.
    Item nominal = state.prior.items().get(2);
    double[][] counts = pass.tables().countsIn(nominal, 0);
    double expected =
        25
            * (Math.pow(1 - shareOfLevelOne(counts, 1), 2)
                + Math.pow(shareOfLevelOne(counts, 2), 2));
    assertEquals(expected, held.get(4, 4) - plain.get(4, 4), 1e-9);
    assertEquals(expected, held.get(5, 5) - plain.get(5, 5), 1e-9);
    assertEquals(25, held.get(0, 0) - plain.get(0, 0));
    assertEquals(0, held.get(4, 5));
    assertEquals(0, held.get(4, 4 + 2 * state.prior.dims()));
  }

  /** Averages over the nodes at which a level is given. */
  private static double shareOfLevelOne(double[][] counts, int given) {
    double sum = 0;
    double total = 0;
    for (int node = 0; node < counts[0].length; node++) {
      double all = counts[0][node] + counts[1][node] + counts[2][node];
      double weight = counts[given][node] + 1e-9 * all;
      sum += all > 0 ? weight * counts[1][node] / all : 0;
      total += weight;
    }
    return sum / total;
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 7, 20, 40})
  void nominalProbabilitiesSumToOneAndKeepTheirSymmetry(int levels) {
    var item = new Item(0, Item.Kind.NOMINAL, levels, 0);
    var prior =
        new SurveyPrior(
            List.of(item),
            0,
            new double[levels - 1],
            null,
            null,
            1,
            null,
            new MixingPrior(1, null, Optional.empty(), Optional.empty()),
            null,
            null,
            1);
    var parameters = new ItemParameters(prior);
    ItemTable table = ItemTable.of(item, 0);
    var rng = new Rng(1, 0);
    for (double centre = -9; centre < 12; centre += 0.7) {
      for (double spread : new double[] {0, 1, 4}) {
        for (double[] own : parameters.coefficients[0]) {
          own[0] = centre + spread * rng.normal();
        }
        table.tabulate(new TraitRule(Covariance.identity(0), FINE), parameters, false);
        assertEquals(
            1,
            IntStream.range(0, levels).mapToDouble(level -> table.probabilities(level)[0]).sum(),
            1e-8);
        if (spread == 0) {
          double each =
              -Math.expm1((levels - 1) * Math.log1p(-StandardNormal.cdf(centre))) / (levels - 1);
          assertEquals(1, table.probabilities(1)[0] / each, 1e-6);
        }
      }
    }
  }
}
