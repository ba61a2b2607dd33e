package spatlatent.model.mixture.prediction;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import spatlatent.latent.MultivariateField;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.NormalQuadrature;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixtureState;
import spatlatent.observation.ErrorFamily;

/**
 * The effects on a mixture's means over which a result must be averaged, to describe all groups.
 *
 * @param weights by node
 * @param effects by node, component and outcome
 */
record GroupEffects(double[] weights, double[][][] effects) {
  private static final NormalQuadrature.Accuracy ACCURACY =
      new NormalQuadrature.Accuracy(1e-3, 256);

  /** Skewed and heavy-tailed densities have a sharper peak than a normal of the same scale. */
  private static final double SHARPNESS = 4;

  /** Returns one node that changes nothing. */
  static GroupEffects none(MixtureState state) {
    int outcomes = state.component(0).errors().dimension();
    return new GroupEffects(new double[] {1}, new double[1][state.components().size()][outcomes]);
  }

  /**
   * Takes the groups' own effects out of a state. The mixing weights become averages, and normal
   * errors take in the groups' covariance. Returns what is left to average over.
   */
  static GroupEffects averagedOut(MixtureState state) {
    state.mixing().averageOverGroups();
    state.components().forEach(component -> groups(component).clear());
    ErrorFamily family = state.component(0).shape().family();
    if (family != ErrorFamily.NORMAL && family != ErrorFamily.LATENT) {
      return byQuadrature(state);
    }
    for (Component component : state.components()) {
      component.setErrors(
          new Covariance(
              Dense.plus(component.errors().matrix(), 1, groups(component).covariance().matrix())));
    }
    return none(state);
  }

  /** A row belongs to one component, so all of them can share the nodes. */
  private static GroupEffects byQuadrature(MixtureState state) {
    DMatrixRMaj curvature = CommonOps_DDRM.identity(state.component(0).errors().dimension());
    for (Component component : state.components()) {
      DMatrixRMaj factor = Dense.transpose(groups(component).covariance().factor());
      CommonOps_DDRM.addEquals(
          curvature, SHARPNESS, Dense.sandwich(factor, component.errors().precision()));
    }
    var rule = new NormalQuadrature(new Covariance(curvature), ACCURACY);
    double[][][] effects = new double[rule.count()][][];
    Arrays.setAll(effects, node -> effectsAt(state, rule, node));
    return new GroupEffects(rule.weights(), effects);
  }

  private static double[][] effectsAt(MixtureState state, NormalQuadrature rule, int node) {
    double[] standard =
        IntStream.range(0, rule.dimension()).mapToDouble(axis -> rule.nodes(axis)[node]).toArray();
    return state.components().stream()
        .map(component -> Dense.times(groups(component).covariance().factor(), standard))
        .toArray(double[][]::new);
  }

  private static MultivariateField groups(Component component) {
    return component.means().groupField().orElseThrow();
  }

  int nodes() {
    return weights.length;
  }

  /** Runs an action with every group of the state at one node's effects. */
  void atNode(int node, MixtureState state, Runnable action) {
    for (int k = 0; k < effects[node].length; k++) {
      for (int j = 0; j < effects[node][k].length; j++) {
        Arrays.fill(groups(state.component(k)).values()[j], effects[node][k][j]);
      }
    }
    action.run();
    state.components().forEach(component -> groups(component).clear());
  }
}
