package spatlatent.model.partition;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import spatlatent.field.FieldSolver;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;
import spatlatent.model.partition.parameters.GlobalProcess;
import spatlatent.model.partition.parameters.PartitionSpec.Kind;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.parameters.ProcessParameters;
import spatlatent.model.partition.steps.CollapsedLoadingStep;

/** Six sites say too little for an invariance test to show a wrong Jacobian. */
class CollapsedLoadingStepTest {
  private static final int ROWS = Tiny.SITE.length;

  /** The errors' covariance, and then the process's log variance. */
  private static final double[] START = {0.5, 0.1, 0.4, 0.3};

  /** A state at some such values, with a step on one of its processes. */
  private static final class Setting {
    private final PartitionState state;
    private final GlobalProcess process;
    private final int index;
    private final CollapsedLoadingStep step;

    Setting(int index, double[] values) {
      this.index = index;
      Tiny tiny = Tiny.of(Kind.AUXILIARY, Scope.GLOBAL, 2, 2);
      NamedArrays arrays = tiny.arrays(1);
      arrays.put("outcomes", new double[2 * ROWS]);
      state = new Simulated(new PartitionModel(tiny.spec(), arrays), new Rng(1, 0)).state;
      state.setErrors(
          0,
          new Covariance(
              DMatrixRMaj.wrap(2, 2, new double[] {values[0], values[1], values[1], values[2]})));
      state.processes.get(0)[index] = new ProcessParameters(Math.exp(values[3]), 2);
      process = new GlobalProcess(state);
      process.refresh();
      double nugget = state.errors.get(0).covariance().varianceAlong(loadings());
      double[] weights = new double[Tiny.X.length];
      Arrays.stream(Tiny.SITE).forEach(site -> weights[site] += Math.exp(values[3]) / nugget);
      var solver = new FieldSolver(state.prior.process().field());
      solver.factor(process.precision(index), weights);
      step = new CollapsedLoadingStep(state, process, index, 1 - index, residuals(), solver);
    }

    private double[] loadings() {
      return state.coregionalisation.loadingsOn(index);
    }

    private double[][] residuals() {
      double[][] residuals = new double[ROWS][2];
      for (int row = 0; row < ROWS; row++) {
        state.errorsOf(row, residuals[row]);
        Vectors.addScaled(process.latent(index)[Tiny.SITE[row]], loadings(), residuals[row], 2);
      }
      return residuals;
    }

    double[] valuesAt(double loading) {
      step.moveTo(loading);
      double[] errors = state.errors.get(0).covariance().matrix().data;
      return new double[] {
        errors[0], errors[1], errors[3], Math.log(process.parameters(index).variance())
      };
    }

    double denseLogDensityAt(double loading) {
      double logVariance = valuesAt(loading)[3];
      Covariance errors = state.errors.get(0).covariance();
      var all = new DMatrixRMaj(2 * ROWS, 2 * ROWS);
      for (int i = 0; i < 2 * ROWS; i++) {
        for (int j = 0; j < 2 * ROWS; j++) {
          double distance = state.data.locations.distance(Tiny.SITE[i / 2], Tiny.SITE[j / 2]);
          double shared = Math.exp(logVariance) * Math.exp(-2 * distance);
          all.set(
              i,
              j,
              shared * loadings()[i % 2] * loadings()[j % 2]
                  + (i / 2 == j / 2 ? errors.matrix().get(i % 2, j % 2) : 0));
        }
      }
      var covariance = new Covariance(all);
      double[] whitened = Dense.times(covariance.whitener(), Vectors.concatenate(residuals()));
      return -0.5 * (covariance.logDeterminant() + Vectors.dot(whitened, whitened, 2 * ROWS))
          + state.prior.errors().logDensity(errors)
          + state.prior.process().logDensity(index, logVariance, 0);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void densityAgreesWithDenseAlgebra(int index) {
    var setting = new Setting(index, START);
    double difference = setting.step.logDensity(0.7) - setting.step.logDensity(-0.4);
    assertEquals(
        setting.denseLogDensityAt(0.7) - setting.denseLogDensityAt(-0.4), difference, 1e-4);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void moveKeepsVolume(int index) {
    double[] end = new Setting(index, START).valuesAt(0.7);
    double[][] jacobian = new double[START.length][];
    for (int i = 0; i < START.length; i++) {
      double[] moved = START.clone();
      moved[i] += 1e-6;
      jacobian[i] = Vectors.difference(new Setting(index, moved).valuesAt(0.7), end);
      Vectors.scale(1e6, jacobian[i], jacobian[i], START.length);
    }
    assertEquals(1, CommonOps_DDRM.det(new DMatrixRMaj(jacobian)), 1e-4);
  }
}
