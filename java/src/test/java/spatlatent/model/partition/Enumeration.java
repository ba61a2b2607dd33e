package spatlatent.model.partition;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.numbers.gamma.LogGamma;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Covariance;
import spatlatent.math.PartialNormal;
import spatlatent.math.Vectors;
import spatlatent.model.partition.data.PartitionData;
import spatlatent.model.partition.parameters.PartitionSpec;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.model.partition.parameters.ProcessParameters;

/** Every partition of the tiny map, weighed from the definitions and by dense algebra. */
final class Enumeration {
  static final List<int[]> PARTITIONS = extend(new int[] {0}).toList();

  private Enumeration() {}

  private static Stream<int[]> extend(int[] labels) {
    if (labels.length == Tiny.X.length) {
      return Stream.of(labels);
    }
    return IntStream.rangeClosed(0, count(labels))
        .mapToObj(label -> IntStream.concat(Arrays.stream(labels), IntStream.of(label)).toArray())
        .flatMap(Enumeration::extend);
  }

  static int count(int[] labels) {
    return Arrays.stream(labels).max().orElseThrow() + 1;
  }

  static double[] probabilities(ToDoubleFunction<int[]> logWeight) {
    double[] logs = PARTITIONS.stream().mapToDouble(logWeight).toArray();
    double total = Vectors.logSumExp(logs);
    return Arrays.stream(logs).map(log -> Math.exp(log - total)).toArray();
  }

  static double logPrior(PartitionSpec.Kind kind, double[] centre, int[] labels) {
    double sum = 0;
    for (int cluster = 0; cluster < count(labels); cluster++) {
      int label = cluster;
      int[] sites = IntStream.range(0, labels.length).filter(i -> labels[i] == label).toArray();
      double[] centroid = {mean(Tiny.X, sites), mean(Tiny.Y, sites)};
      double[] mu0 = centre.length == 0 ? centroid : centre;
      sum += Math.log(Tiny.MASS) + LogGamma.value(sites.length);
      sum +=
          switch (kind) {
            case CENTROID -> centroidTerm(sites, centroid);
            case AUXILIARY -> sequentialDensity(sites, mu0, 1);
            case DOUBLE_DIPPER ->
                sequentialDensity(sites, mu0, 2) - sequentialDensity(sites, mu0, 1);
            default -> allClose(kind, sites) ? 0 : Double.NEGATIVE_INFINITY;
          };
    }
    return sum;
  }

  /** Multiplies each site's predictive chance of its covariates, going through them some times. */
  static double logSimilarity(int[] labels, int times) {
    double[][] seen = new double[count(labels)][3];
    double sum = 0;
    for (int i = 0; i < times * labels.length; i++) {
      int site = i % labels.length;
      double[] own = seen[labels[site]];
      double size = own[1] + own[2];
      double variance = 0.5 + 1 / (1 + 2 * size);
      double gap = Tiny.COVARIATES[0][site] - own[0] / (size + 0.5);
      int level = Tiny.COVARIATES[1][site] == 1 ? 1 : 2;
      sum +=
          Math.log((own[level] + 0.5) / (size + 1))
              - 0.5 * (Math.log(variance) + gap * gap / variance);
      own[0] += Tiny.COVARIATES[0][site];
      own[level]++;
    }
    return sum;
  }

  private static double mean(double[] values, int[] sites) {
    return Arrays.stream(sites).mapToDouble(site -> values[site]).average().orElseThrow();
  }

  private static double centroidTerm(int[] sites, double[] centroid) {
    double total =
        Arrays.stream(sites)
            .mapToDouble(site -> Math.hypot(Tiny.X[site] - centroid[0], Tiny.Y[site] - centroid[1]))
            .sum();
    if (sites.length == 1) {
      return 0;
    }
    return total >= 1 ? -LogGamma.value(Tiny.ALPHA * total) : -Math.log(total);
  }

  private static boolean allClose(PartitionSpec.Kind kind, int[] sites) {
    return Arrays.stream(sites)
        .allMatch(a -> Arrays.stream(sites).allMatch(b -> b <= a || close(kind, a, b)));
  }

  private static boolean close(PartitionSpec.Kind kind, int a, int b) {
    return kind == PartitionSpec.Kind.RADIUS
        ? Math.hypot(Tiny.X[a] - Tiny.X[b], Tiny.Y[a] - Tiny.Y[b]) <= Tiny.RADIUS
        : IntStream.range(0, Tiny.EDGE_TO.length)
            .anyMatch(e -> Tiny.EDGE_FROM[e] == a && Tiny.EDGE_TO[e] == b);
  }

  /** Multiplies each site's Student t predictive density, going through the sites some times. */
  private static double sequentialDensity(int[] sites, double[] mu0, int times) {
    double[] mean = mu0.clone();
    double[] scale = Tiny.LAMBDA.clone();
    double sum = 0;
    for (int i = 0; i < times * sites.length; i++) {
      double kappa = Tiny.KAPPA + i;
      double df = Tiny.NU + i - 1;
      double dx = Tiny.X[sites[i % sites.length]] - mean[0];
      double dy = Tiny.Y[sites[i % sites.length]] - mean[1];
      double factor = (kappa + 1) / (kappa * df);
      double determinant = scale[0] * scale[3] - scale[1] * scale[1];
      double distance =
          (scale[3] * dx * dx - 2 * scale[1] * dx * dy + scale[0] * dy * dy) / determinant;
      sum -= Math.log(2 * Math.PI * factor * Math.sqrt(determinant));
      sum -= (df + 2) / 2 * Math.log1p(distance / factor / df);
      scale[0] += kappa / (kappa + 1) * dx * dx;
      scale[1] += kappa / (kappa + 1) * dx * dy;
      scale[3] += kappa / (kappa + 1) * dy * dy;
      mean[0] += dx / (kappa + 1);
      mean[1] += dy / (kappa + 1);
    }
    return sum;
  }

  /** Returns the outcomes' density, but for one row's, with effects and field integrated out. */
  static double logLikelihood(PartitionState state, int[] labels, int omitted) {
    PartitionData data = state.data;
    int[][] cells =
        IntStream.range(0, data.rows())
            .filter(row -> row != omitted)
            .boxed()
            .flatMap(row -> Arrays.stream(data.observed(row)).mapToObj(a -> new int[] {row, a}))
            .toArray(int[][]::new);
    DMatrixRMaj covariance = new DMatrixRMaj(cells.length, cells.length);
    double[] residuals = new double[cells.length];
    for (int i = 0; i < cells.length; i++) {
      residuals[i] = data.values[cells[i][0]][cells[i][1]];
      for (int term = 0; term < data.terms; term++) {
        residuals[i] -=
            Tiny.REGRESSORS[term][cells[i][0]]
                * state.coefficients[term * data.outcomes + cells[i][1]];
      }
      for (int j = 0; j < cells.length; j++) {
        covariance.set(i, j, covariance(state, labels, cells[i], cells[j]));
      }
    }
    return new PartialNormal(new Covariance(covariance), IntStream.range(0, cells.length).toArray())
        .logDensity(residuals);
  }

  private static double covariance(PartitionState state, int[] labels, int[] one, int[] other) {
    int outcomes = state.data.outcomes;
    int a = Tiny.SITE[one[0]];
    int b = Tiny.SITE[other[0]];
    double sum =
        one[0] == other[0]
            ? state.errors.get(labels[a]).covariance().matrix().get(one[1], other[1])
            : 0;
    for (int u = 0; u < state.data.localTerms && labels[a] == labels[b]; u++) {
      for (int v = 0; v < state.data.localTerms; v++) {
        sum +=
            Tiny.REGRESSORS[u][one[0]]
                * Tiny.REGRESSORS[v][other[0]]
                * state
                    .betweenCovariance
                    .matrix()
                    .get(u * outcomes + one[1], v * outcomes + other[1]);
      }
    }
    for (int j = 0;
        j < state.field.length && (state.processes.isShared() || labels[a] == labels[b]);
        j++) {
      ProcessParameters kernel = state.processes.get(labels[a])[j];
      sum +=
          state.coregionalisation.loadings().get(one[1], j)
              * state.coregionalisation.loadings().get(other[1], j)
              * kernel.variance()
              * Math.exp(
                  -kernel.decay() * Math.hypot(Tiny.X[a] - Tiny.X[b], Tiny.Y[a] - Tiny.Y[b]));
    }
    return sum;
  }
}
