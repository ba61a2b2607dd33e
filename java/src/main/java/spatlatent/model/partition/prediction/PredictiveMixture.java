package spatlatent.model.partition.prediction;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Covariance;
import spatlatent.math.NormalRectangle;
import spatlatent.math.Quadratic;
import spatlatent.math.Table;
import spatlatent.math.Vectors;
import spatlatent.model.partition.PartitionModel;
import spatlatent.model.partition.labels.StoredDraw;
import spatlatent.model.partition.parameters.PartitionSpec;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.partitions.ClusterScore;
import spatlatent.partitions.Partition;

/**
 * Under one draw, the normal mixture that some outcomes of a new row follow, given any others. A
 * new site joins each cluster, or founds one, with the odds that the partition's prior gives it.
 */
final class PredictiveMixture {
  /** Clusters whose prior weight is this far below the largest, in logs, are left out. */
  private static final double NEGLIGIBLE = 30;

  private final PartitionState state;
  private final StoredDraw draw;
  private final KrigedField field;
  private final int[] targets;
  private final double[] mean;
  private final boolean connected;

  /** The mean coefficients of a cluster that the current site would found. */
  private double[] founding = new double[0];

  private int[] everyOption = new int[0];

  /** The given outcomes, and then the targets. */
  private int[] outcomes = new int[0];

  private int size;
  private int[] clusters = new int[0];
  private double[] weights = new double[0];

  /** For each cluster, the outcomes' covariance beside their gaps, with the given eliminated. */
  private double[][] forms = new double[0][];

  PredictiveMixture(PartitionModel model, KrigedField.NewSites sites, int[] targets) {
    this.targets = targets;
    connected = model.spec().partition() == PartitionSpec.Kind.REGIONS;
    state = model.newState();
    draw = new StoredDraw(model.labels(), state, ClusterScore.flat(state.partition));
    field = new KrigedField(state, sites);
    mean = new double[state.data.outcomes];
  }

  void read(DoubleBuffer in) {
    state.read(in);
    draw.refresh();
    field.refresh();
    everyOption = draw.options(Partition.NONE);
  }

  /** Moves to a row, and returns the log density of its given outcomes, up to a constant. */
  double locate(int site, double[] covariates, double[] offsets, Table given, int row) {
    int[] known = given.observed(row);
    outcomes = Arrays.copyOf(known, known.length + targets.length);
    System.arraycopy(targets, 0, outcomes, known.length, targets.length);
    size = outcomes.length + 1;
    weighClusters(site);
    double before = Vectors.logSumExp(weights);
    forms = new double[clusters.length][];
    for (int i = 0; i < clusters.length; i++) {
      double[] form = jointMoments(site, covariates, offsets, clusters[i]);
      for (int a = 0; a < known.length; a++) {
        form[Quadratic.at(size, a, size - 1)] += given.get(row, known[a]);
      }
      weights[i] -= 0.5 * (Quadratic.eliminate(form, size, known.length) - form[form.length - 1]);
      forms[i] = form;
    }
    double after = known.length == 0 ? before : Vectors.logSumExp(weights);
    Arrays.setAll(weights, i -> Math.exp(weights[i] - after));
    return after - before;
  }

  private void weighClusters(int site) {
    if (site < state.data.sites()) {
      clusters = new int[] {state.partition.label(site)};
      weights = new double[1];
      return;
    }
    double[] gains = new double[everyOption.length];
    double largest = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < gains.length; i++) {
      gains[i] = draw.logPriorWeight(site, Partition.NONE, everyOption[i]);
      largest = Math.max(largest, gains[i]);
    }
    clusters = everyOption.clone();
    int count = 0;
    for (int i = 0; i < gains.length; i++) {
      clusters[count] = everyOption[i];
      gains[count] = gains[i];
      count += gains[i] > largest - NEGLIGIBLE ? 1 : 0;
    }
    clusters = Arrays.copyOf(clusters, count);
    weights = Arrays.copyOf(gains, count);
    founding = connected ? neighbouringEffects() : state.coefficients;
  }

  /**
   * Regions often follow a slope in steps, so a new one is centred on those around it, if any. It
   * then widens the interval, but does not draw the mean towards that of the whole map.
   */
  private double[] neighbouringEffects() {
    double[] sum = new double[state.data.effects()];
    double total = 0;
    for (int i = 0; i < clusters.length; i++) {
      if (state.partition.size(clusters[i]) > 0) {
        double weight = Math.exp(weights[i]);
        Vectors.addScaled(weight, state.effects.get(clusters[i]), sum, sum.length);
        total += weight;
      }
    }
    if (total == 0) {
      return state.coefficients;
    }
    Vectors.scale(1 / total, sum, sum, sum.length);
    return sum;
  }

  /** Returns the outcomes' covariance in a cluster, beside minus their means. */
  private double[] jointMoments(int site, double[] covariates, double[] offsets, int cluster) {
    boolean founded = state.partition.size(cluster) == 0;
    state.predict(covariates, founded ? founding : state.effects.get(cluster), mean);
    field.locate(site, cluster);
    double[] form = errorsIn(cluster);
    for (int a = 0, next = 0; a < outcomes.length; a++) {
      for (int b = a; b < outcomes.length; b++) {
        form[next++] +=
            field.covariance(outcomes[a], outcomes[b])
                + (founded ? spread(covariates, outcomes[a], outcomes[b]) : 0);
      }
      form[next++] = -mean[outcomes[a]] - field.mean(outcomes[a]) - offsets[outcomes[a]];
    }
    return form;
  }

  private double[] errorsIn(int cluster) {
    DMatrixRMaj errors = state.errors.get(cluster).covariance().matrix();
    double[] form = new double[Quadratic.length(size)];
    for (int a = 0; a < outcomes.length; a++) {
      for (int b = a; b < outcomes.length; b++) {
        form[Quadratic.at(size, a, b)] = errors.unsafe_get(outcomes[a], outcomes[b]);
      }
    }
    return form;
  }

  /** Returns the covariance that a new cluster's unknown coefficients give two outcomes. */
  private double spread(double[] covariates, int one, int other) {
    DMatrixRMaj matrix = state.betweenCovariance.matrix();
    double sum = 0;
    for (int u = 0; u < state.data.localTerms; u++) {
      for (int v = 0; v < state.data.localTerms; v++) {
        sum +=
            covariates[u]
                * covariates[v]
                * matrix.get(u * mean.length + one, v * mean.length + other);
      }
    }
    return sum;
  }

  /** Returns a target's mean. */
  double mean(int target) {
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      sum += weights[i] * partMean(i, target);
    }
    return sum;
  }

  /**
   * Returns a draw of a target, from a uniform variate that picks the cluster and a normal one.
   *
   * @param withErrors whether it is a new observation, or only that observation's mean
   */
  double sample(int target, boolean withErrors, double uniform, double normal) {
    int part = 0;
    for (double left = uniform - weights[0]; left > 0 && part < weights.length - 1; ) {
      left -= weights[++part];
    }
    int at = Quadratic.at(size, place(target), place(target));
    double variance = forms[part][at];
    if (!withErrors) {
      double[] errors = errorsIn(clusters[part]);
      Quadratic.eliminate(errors, size, place(0));
      variance = Math.max(0, variance - errors[at]);
    }
    return partMean(part, target) + Math.sqrt(variance) * normal;
  }

  double density(double[] point) {
    double sum = 0;
    int count = targets.length;
    for (int i = 0; i < weights.length; i++) {
      double[] form =
          Arrays.copyOfRange(forms[i], Quadratic.at(size, place(0), place(0)), forms[i].length);
      form[form.length - 1] = 0;
      for (int target = 0; target < count; target++) {
        form[Quadratic.at(count + 1, target, count)] += point[target];
      }
      double logDeterminant = Quadratic.eliminate(form, count + 1, count);
      sum += weights[i] * Math.exp(0.5 * (form[form.length - 1] - logDeterminant));
    }
    return sum / Math.pow(2 * Math.PI, 0.5 * count);
  }

  double probability(double[] lower, double[] upper) {
    double sum = 0;
    for (int i = 0; i < weights.length; i++) {
      DMatrixRMaj covariance = new DMatrixRMaj(targets.length, targets.length);
      double[] below = new double[targets.length];
      double[] above = new double[targets.length];
      for (int a = 0; a < targets.length; a++) {
        below[a] = lower[a] - partMean(i, a);
        above[a] = upper[a] - partMean(i, a);
        for (int b = a; b < targets.length; b++) {
          covariance.set(a, b, forms[i][Quadratic.at(size, place(a), place(b))]);
        }
      }
      sum += weights[i] * new NormalRectangle(new Covariance(covariance)).probability(below, above);
    }
    return Math.min(1, sum);
  }

  private int place(int target) {
    return outcomes.length - targets.length + target;
  }

  private double partMean(int part, int target) {
    return -forms[part][Quadratic.at(size, place(target), size - 1)];
  }
}
