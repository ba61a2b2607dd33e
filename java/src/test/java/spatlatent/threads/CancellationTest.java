package spatlatent.threads;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import spatlatent.graph.AreaGraph;
import spatlatent.graph.SiteSearch;
import spatlatent.graph.Sites;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.GramMatrix;
import spatlatent.math.NormalOrthant;
import spatlatent.math.Rng;
import spatlatent.math.SparseCholesky;
import spatlatent.math.SymmetricEigen;
import spatlatent.mcmc.CrankNicolsonMetropolis;
import spatlatent.mcmc.NewtonMetropolis;
import spatlatent.mcmc.SliceSampler;
import spatlatent.optimise.LaplaceFit;

/** The parts that all models share stop by themselves, so that no model's step has to ask. */
class CancellationTest {
  @AfterEach
  void forgetTheInterruption() {
    Thread.interrupted();
  }

  private static AreaGraph path() {
    return new AreaGraph(3, new int[] {0, 1}, new int[] {1, 2}, new double[] {1, 1});
  }

  static Stream<Named<Runnable>> passes() {
    DMatrixRMaj matrix = CommonOps_DDRM.identity(3);
    var orthant = new NormalOrthant(Covariance.identity(4));
    AreaGraph graph = path();
    var cholesky = new SparseCholesky(graph.choleskyPattern());
    Runnable factor = () -> cholesky.factor(out -> graph.list(new double[] {3, 3, 3, 1, 1}, out));
    factor.run();
    var search = SiteSearch.among(new Sites(new double[] {0, 1, 2}, new double[3]), 3);
    return Stream.of(
        Named.of("dense product", () -> Dense.times(matrix, matrix)),
        Named.of("dense factor", () -> Dense.cholesky(matrix)),
        Named.of("eigenvalues", () -> SymmetricEigen.of(matrix)),
        Named.of("cross products", () -> GramMatrix.of(new double[3][5], 5)),
        Named.of("wide cross products", () -> GramMatrix.of(new double[200][5], 5)),
        Named.of(
            "censored row", () -> orthant.expand(new double[4], new double[4], new double[16])),
        Named.of("ordering", () -> path().eliminationOrder()),
        Named.of("sparse factor", factor),
        Named.of("sparse solve", () -> cholesky.solve(new double[3])),
        Named.of("sparse inverse", cholesky::inverseDiagonal),
        Named.of("nearest sites", () -> search.nearest(0, 1)));
  }

  @ParameterizedTest
  @MethodSource("passes")
  void aPassStops(Runnable pass) {
    Thread.currentThread().interrupt();
    assertThrows(CancellationException.class, pass::run);
  }

  @Test
  void aCallThatCannotStopIsLeftBehind() {
    Thread caller = Thread.currentThread();
    var release = new Semaphore(0);
    assertEquals(7, Workers.abandonable(() -> 7));
    assertThrows(
        CancellationException.class,
        () ->
            Workers.abandonable(
                () -> {
                  caller.interrupt();
                  release.acquireUninterruptibly();
                  return 0;
                }));
    release.release();
  }

  /** Each takes what to run at every evaluation of its target. */
  static Stream<Named<Consumer<Runnable>>> kernels() {
    var rng = new Rng(1, 0);
    return Stream.of(
        Named.of("slice", each -> SliceSampler.step(x -> normal(x, each), 0, 1, rng)),
        Named.of("Laplace", each -> new LaplaceFit(x -> normal(x[0], each), new double[2], 1)),
        Named.of(
            "Newton",
            each -> NewtonMetropolis.step((x, out) -> out.set(normal(x, each), -x, 1), rng)),
        Named.of(
            "Crank-Nicolson",
            each ->
                new CrankNicolsonMetropolis(1, 0)
                    .step(x -> normal(x[0], each), new double[1], 0, () -> {}, rng)));
  }

  private static double normal(double x, Runnable each) {
    each.run();
    return -0.5 * x * x;
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void aKernelStopsWithinTwoEvaluations(Consumer<Runnable> kernel) {
    int[] evaluations = {0};
    Runnable each =
        () -> {
          Thread.currentThread().interrupt();
          evaluations[0]++;
        };
    assertThrows(
        CancellationException.class, () -> Stream.generate(() -> each).limit(10).forEach(kernel));
    assertEquals(1.5, evaluations[0], 0.5);
  }
}
