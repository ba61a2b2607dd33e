package spatlatent.model.partition.prediction;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Covariance;
import spatlatent.math.Quadratic;
import spatlatent.math.Rng;
import spatlatent.math.Tabulated;
import spatlatent.math.Vectors;
import spatlatent.model.partition.PartitionModel;
import spatlatent.model.partition.labels.StoredDraw;
import spatlatent.model.partition.parameters.PartitionSpec;
import spatlatent.model.partition.parameters.PartitionState;
import spatlatent.observation.Family;
import spatlatent.observation.MeasuredRows;
import spatlatent.observation.RecordedNormal;
import spatlatent.partitions.ClusterScore;
import spatlatent.partitions.Partition;

/**
 * Under one draw, the normal mixture that some outcomes of a new row follow, given any others. A
 * new site joins each cluster, or founds one, with the odds that the partition's prior gives it.
 */
final class PredictiveMixture {
  /** Clusters whose prior weight is this far below the largest, in logs, are left out. */
  private static final double NEGLIGIBLE = 30;

  /** Stands for errors that are absent, so that every covariance can be factorised. */
  private static final double VANISHING_VARIANCE = 1e-12;

  private final PartitionState state;
  private final StoredDraw draw;
  private final KrigedField field;
  private final int[] targets;
  private final List<Family> families;
  private final boolean connected;

  /** The mean coefficients of a cluster that the current site would found. */
  private double[] founding = new double[0];

  private int[] everyOption = new int[0];

  private Row row = Row.of(0, new double[0], new double[0], new double[0], new int[0]);
  private int size;

  // The mixture's parts. Grids have millions of rows and draws, so these arrays are reused.
  private int parts;
  private int[] clusters = new int[0];
  private double[] weights = new double[0];

  /**
   * For each part, the outcomes' covariance beside their gaps, with the given eliminated. A mean
   * does not need it unless some are given, so it is made when first asked for.
   */
  private double[][] forms = new double[0][];

  private final BitSet formed = new BitSet();

  /**
   * A new row.
   *
   * @param outcomes the given ones, and then the targets
   * @param given the values of the first
   */
  record Row(int site, double[] covariates, double[] offsets, int[] outcomes, double[] given) {
    /** Takes a value for every outcome, which is NaN unless it is given. */
    static Row of(int site, double[] covariates, double[] offsets, double[] values, int[] targets) {
      int[] known =
          IntStream.range(0, values.length).filter(j -> !Double.isNaN(values[j])).toArray();
      return new Row(
          site,
          covariates,
          offsets,
          IntStream.concat(Arrays.stream(known), Arrays.stream(targets)).toArray(),
          Arrays.stream(known).mapToDouble(j -> values[j]).toArray());
    }
  }

  PredictiveMixture(PartitionModel model, KrigedField.NewSites sites, int[] targets) {
    this.targets = targets;
    connected = model.spec().partition() == PartitionSpec.Kind.REGIONS;
    state = model.newState();
    families = state.data.families();
    draw = new StoredDraw(model.labels(), state, ClusterScore.flat(state.partition));
    field = new KrigedField(state, sites);
  }

  void read(DoubleBuffer in) {
    state.read(in);
    draw.refresh();
    field.refresh();
    everyOption = draw.options(Partition.NONE);
    clusters = new int[everyOption.length];
    weights = new double[everyOption.length];
    forms = new double[everyOption.length][];
  }

  /** Moves to a row, and returns the log density of its given outcomes, up to a constant. */
  double locate(Row next) {
    row = next;
    size = row.outcomes.length + 1;
    formed.clear();
    weighClusters(row.site);
    if (row.given.length == 0) {
      normalise();
      return 0;
    }
    double before = Vectors.logSumExp(Arrays.copyOf(weights, parts));
    for (int i = 0; i < parts; i++) {
      double[] form = form(i);
      for (int a = 0; a < row.given.length; a++) {
        form[Quadratic.at(size, a, size - 1)] += row.given[a];
      }
      weights[i] -=
          0.5 * (Quadratic.eliminate(form, size, row.given.length) - form[form.length - 1]);
    }
    double largest = Vectors.largest(weights, parts);
    Vectors.shift(-largest, weights, parts);
    return largest + Math.log(normalise()) - before;
  }

  /** Turns logs whose largest is 0 into probabilities, and returns what it divided them by. */
  private double normalise() {
    double total = 0;
    for (int i = 0; i < parts; i++) {
      weights[i] = Tabulated.exp(weights[i]);
      total += weights[i];
    }
    Vectors.scale(1 / total, weights, weights, parts);
    return total;
  }

  private double[] form(int part) {
    if (!formed.get(part)) {
      forms[part] = jointMoments(clusters[part]);
      formed.set(part);
    }
    return forms[part];
  }

  private void weighClusters(int site) {
    if (site < state.data.sites()) {
      parts = 1;
      clusters[0] = state.partition.label(site);
      weights[0] = 0;
      return;
    }
    draw.logPriorWeights(site, Partition.NONE, everyOption, weights);
    double largest = Vectors.largest(weights, weights.length);
    int count = 0;
    for (int i = 0; i < weights.length; i++) {
      clusters[count] = everyOption[i];
      weights[count] = weights[i] - largest;
      count += weights[count] > -NEGLIGIBLE ? 1 : 0;
    }
    parts = count;
    founding = connected ? neighbouringEffects() : state.coefficients;
  }

  /**
   * Regions often follow a slope in steps, so a new one is centred on those around it, if any. It
   * then widens the interval, but does not draw the mean towards that of the whole map.
   */
  private double[] neighbouringEffects() {
    double[] sum = new double[state.data.effects()];
    double total = 0;
    for (int i = 0; i < parts; i++) {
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
  private double[] jointMoments(int cluster) {
    boolean founded = state.partition.size(cluster) == 0;
    int[] outcomes = row.outcomes;
    field.locate(row.site, cluster);
    double[] form = errorsIn(cluster);
    for (int a = 0, next = 0; a < outcomes.length; a++) {
      for (int b = a; b < outcomes.length; b++) {
        form[next++] +=
            field.covariance(outcomes[a], outcomes[b])
                + (founded ? spread(row.covariates, outcomes[a], outcomes[b]) : 0);
      }
      form[next++] = -meanIn(cluster, outcomes[a]);
    }
    return form;
  }

  private double meanIn(int cluster, int outcome) {
    double[] effects = state.partition.size(cluster) == 0 ? founding : state.effects.get(cluster);
    field.locate(row.site, cluster);
    return state.predict(row.covariates, effects, outcome)
        + field.mean(outcome)
        + row.offsets[outcome];
  }

  private double[] errorsIn(int cluster) {
    DMatrixRMaj errors = state.errors.get(cluster).covariance().matrix();
    double share = state.data.family.hasErrors() ? 1 : VANISHING_VARIANCE;
    double[] form = new double[Quadratic.length(size)];
    int[] outcomes = row.outcomes;
    for (int a = 0; a < outcomes.length; a++) {
      for (int b = a; b < outcomes.length; b++) {
        form[Quadratic.at(size, a, b)] = share * errors.unsafe_get(outcomes[a], outcomes[b]);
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
                * matrix.get(u * state.data.outcomes + one, v * state.data.outcomes + other);
      }
    }
    return sum;
  }

  /** Returns a target's mean. */
  double mean(int target) {
    double sum = 0;
    for (int i = 0; i < parts; i++) {
      sum +=
          weights[i]
              * (state.data.family.isMeasured()
                  ? recordedMean(target, partMean(i, target), variance(form(i), target))
                  : partMean(i, target));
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
    for (double left = uniform - weights[0]; left > 0 && part < parts - 1; ) {
      left -= weights[++part];
    }
    double variance = variance(form(part), target);
    double ofErrors = 0;
    if (!withErrors) {
      double[] errors = errorsIn(clusters[part]);
      Quadratic.eliminate(errors, size, place(0));
      ofErrors = variance(errors, target);
    }
    double value = partMean(part, target) + Math.sqrt(Math.max(0, variance - ofErrors)) * normal;
    return recordedMean(target, value, ofErrors);
  }

  /** Draws the true values of all the targets together. */
  double[] draw(Rng rng) {
    int part = rng.category(weights, parts, 1);
    double[] values = covariance(part).draw(rng);
    Vectors.addScaled(1, means(part), values, values.length);
    return values;
  }

  private double variance(double[] form, int target) {
    return form[Quadratic.at(size, place(target), place(target))];
  }

  private double recordedMean(int target, double mean, double variance) {
    int outcome = targets[target];
    return state.data.limits.mean(
        state.data.measurements.get(outcome).family(), outcome, mean, variance);
  }

  double density(double[] point) {
    double sum = 0;
    int count = targets.length;
    for (int i = 0; i < parts; i++) {
      double[] form =
          Arrays.copyOfRange(form(i), Quadratic.at(size, place(0), place(0)), form(i).length);
      form[form.length - 1] = 0;
      for (int target = 0; target < count; target++) {
        form[Quadratic.at(count + 1, target, count)] += point[target];
      }
      double logDeterminant = Quadratic.eliminate(form, count + 1, count);
      sum += weights[i] * Math.exp(0.5 * (form[form.length - 1] - logDeterminant));
    }
    return sum / Math.pow(2 * Math.PI, 0.5 * count);
  }

  /** Takes any counts' totals or exposures. */
  double probability(double[] scales, double[] lower, double[] upper) {
    double sum = 0;
    for (int i = 0; i < parts; i++) {
      var law =
          new RecordedNormal(families, state.data.limits, targets, Optional.of(covariance(i)));
      sum += weights[i] * law.probability(means(i), scales, lower, upper);
    }
    return Math.min(1, sum);
  }

  /** Returns the log density of a row of some measurements, whose outcomes are the targets. */
  double logDensity(MeasuredRows measured, int measuredRow) {
    double[] terms =
        measured.logDensities(
            IntStream.range(0, parts)
                .mapToObj(i -> new MeasuredRows.Entry(measuredRow, means(i), covariance(i)))
                .toList());
    Arrays.setAll(terms, i -> terms[i] + Math.log(weights[i]));
    return Vectors.logSumExp(terms);
  }

  private double[] means(int part) {
    return IntStream.range(0, targets.length).mapToDouble(a -> partMean(part, a)).toArray();
  }

  private Covariance covariance(int part) {
    DMatrixRMaj upper = new DMatrixRMaj(targets.length, targets.length);
    for (int a = 0; a < targets.length; a++) {
      for (int b = a; b < targets.length; b++) {
        upper.set(a, b, form(part)[Quadratic.at(size, place(a), place(b))]);
      }
    }
    return new Covariance(upper);
  }

  private int place(int target) {
    return row.given.length + target;
  }

  private double partMean(int part, int target) {
    return row.given.length == 0
        ? meanIn(clusters[part], targets[target])
        : -form(part)[Quadratic.at(size, place(target), size - 1)];
  }
}
