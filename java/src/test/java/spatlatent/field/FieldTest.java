package spatlatent.field;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.graph.Sites;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.testing.FieldSpecs;
import spatlatent.testing.Maps;
import spatlatent.testing.Moments;

/** Each field's precision against dense algebra. */
class FieldTest {
  private static NamedArrays sites(int count) {
    var rng = new Rng(1, 0);
    var arrays = new NamedArrays();
    arrays.put("siteX", rng.normals(count));
    arrays.put("siteY", rng.normals(count));
    arrays.put("parameterRange", 0.1, 10, 1);
    return arrays;
  }

  private static Field fieldOf(FieldSpec spec, NamedArrays arrays) {
    return spec.on(new FieldMap(arrays), ParameterRange.from(arrays));
  }

  private static DMatrixRMaj dense(Precision precision, int size) {
    return new DMatrixRMaj(
        Arrays.stream(CommonOps_DDRM.identity(size).get2DData())
            .map(precision::times)
            .toArray(double[][]::new));
  }

  private static DMatrixRMaj exponential(Sites sites, double decay) {
    DMatrixRMaj matrix = new DMatrixRMaj(sites.count(), sites.count());
    Arrays.setAll(
        matrix.data, i -> Math.exp(-decay * sites.distance(i / sites.count(), i % sites.count())));
    return matrix;
  }

  private static DMatrixRMaj rescaled(DMatrixRMaj precision) {
    DMatrixRMaj covariance = new Covariance(precision).precision();
    double[] deviations =
        IntStream.range(0, precision.numRows)
            .mapToDouble(i -> Math.sqrt(covariance.get(i, i)))
            .toArray();
    return Dense.sandwich(CommonOps_DDRM.diag(deviations), precision);
  }

  private static void assertMember(DMatrixRMaj expected, Field prior, double logit) {
    Precision actual = new Precision(prior).at(logit);
    double[] entries = dense(actual, prior.areas()).data;
    for (int i = 0; i < entries.length; i++) {
      assertEquals(expected.get(i), entries[i], 1e-7 * (1 + Math.abs(expected.get(i))));
    }
    assertEquals(
        new Covariance(expected).logDeterminant(), actual.logDeterminant(), 1e-7 * prior.areas());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void edgeCarIsRightUpToItsBounds(boolean rescale) {
    var spec = FieldSpecs.car("adjacency", rescale);
    NamedArrays arrays = Maps.awkwardArrays();
    arrays.put("diagonal", 1, 1, 1, 1, 1, 1, 1);
    double[] range = CarMatrices.from(spec, new FieldMap(arrays)).validRange();
    DMatrixRMaj weights =
        Dense.plus(Maps.laplacian(Maps.awkward(), 0), -1, Maps.laplacian(Maps.awkward(), 1));
    double[] eigenvalues =
        Covariance.identity(7)
            .commonAxes(new Covariance(Dense.plus(weights, 9, CommonOps_DDRM.identity(7))))
            .variances();
    Arrays.sort(eigenvalues);
    assertArrayEquals(
        new double[] {1 / (eigenvalues[0] - 9), 1 / (eigenvalues[6] - 9)}, range, 1e-11);
    arrays.put("parameterRange", range[0], range[1], 0);
    Field prior = fieldOf(spec, arrays);
    for (double logit = -15.9; logit < 16; logit += 0.37) {
      DMatrixRMaj plain =
          Dense.plus(CommonOps_DDRM.identity(7), -prior.range().value(logit), weights);
      assertMember(rescale ? rescaled(plain) : plain, prior, logit);
    }
  }

  @Test
  void lerouxFieldIsRightUpToItsBounds() {
    NamedArrays arrays = Maps.awkwardArrays();
    arrays.put("parameterRange", 0, 1, 0);
    Field field = fieldOf(FieldSpec.of("leroux"), arrays);
    DMatrixRMaj identity = CommonOps_DDRM.identity(Maps.AREAS);
    DMatrixRMaj excess = Dense.plus(Maps.laplacian(Maps.awkward(), 1), -1, identity);
    for (double logit = -15.9; logit < 16; logit += 0.37) {
      assertMember(Dense.plus(identity, field.range().value(logit), excess), field, logit);
    }
  }

  @Test
  void independentEffectsHaveTheIdentityAndNeedNoEdges() {
    var arrays = new NamedArrays();
    arrays.put("areas", 5);
    Field field = fieldOf(FieldSpecs.INDEPENDENT, arrays);
    assertMember(CommonOps_DDRM.identity(5), field, 0);
    assertEquals(5, field.rank());
  }

  @Test
  void distanceCarIsRightDownToItsBound() {
    var spec = FieldSpecs.car("distance", true);
    NamedArrays arrays = sites(20);
    double least = CarMatrices.from(spec, new FieldMap(arrays)).validRange()[0];
    var atBound = new Covariance(exponential(Sites.from(arrays), least));
    assertEquals(
        2,
        Arrays.stream(Covariance.identity(20).commonAxes(atBound).variances()).max().orElseThrow(),
        1e-9);
    arrays.put("parameterRange", least, 100 * least, 1);
    Field prior = fieldOf(spec, arrays);
    for (double logit = -12; logit < 12; logit += 0.71) {
      DMatrixRMaj twice = Dense.plus(CommonOps_DDRM.identity(20), 1, CommonOps_DDRM.identity(20));
      assertMember(
          rescaled(
              Dense.plus(twice, -1, exponential(Sites.from(arrays), prior.range().value(logit)))),
          prior,
          logit);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 11})
  void aProcessIsExactWhenDenseOrWhenAllSitesAreNeighbours(int neighbours) {
    NamedArrays arrays = sites(12);
    Field prior = fieldOf(FieldSpecs.process(neighbours, false), arrays);
    DMatrixRMaj correlation = exponential(Sites.from(arrays), 1);
    assertMember(new Covariance(correlation).precision(), prior, 0);
    Precision precision = new Precision(prior).at(0);
    var rng = new Rng(2, 0);
    Moments.assertNormal(new double[12], correlation, () -> precision.draw(rng));
  }

  @Test
  void tenNeighboursLoseUnderAHundredthOfANatPerSite() {
    NamedArrays arrays = sites(300);
    Field prior = fieldOf(FieldSpecs.process(10, false), arrays);
    Precision precision = new Precision(prior).at(0);
    var exact = new Covariance(exponential(Sites.from(arrays), 1));
    double trace = CommonOps_DDRM.trace(Dense.times(dense(precision, 300), exact.matrix()));
    double divergence = 0.5 * (trace - 300 - precision.logDeterminant() - exact.logDeterminant());
    assertTrue(divergence > 0 && divergence < 0.01 * 300, "divergence " + divergence);
  }
}
