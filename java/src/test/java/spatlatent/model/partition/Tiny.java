package spatlatent.model.partition;

import java.util.Arrays;
import java.util.List;
import java.util.function.ObjDoubleConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import spatlatent.math.NamedArrays;
import spatlatent.math.Vectors;
import spatlatent.model.partition.parameters.PartitionSpec;
import spatlatent.testing.FieldSpecs;
import spatlatent.testing.Recorded;

/**
 * Six sites, one with two rows, and one outcome missing if there are two.
 *
 * @param changes alters the usual arrays, given their distortion
 * @param records how each outcome is recorded; empty if all are exact
 */
record Tiny(
    PartitionSpec spec,
    int outcomes,
    int localTerms,
    ObjDoubleConsumer<NamedArrays> changes,
    List<Recorded> records) {
  static final double[] X = {-1.2, -0.9, -0.6, 0.5, 0.9, 1.3};
  static final double[] Y = {0.3, -0.2, 0.1, -0.8, 0.9, -0.3};
  static final int[] SITE = {0, 1, 2, 2, 3, 4, 5};

  /** The second term is constant within sites, and the third is not. */
  static final double[][] REGRESSORS = {
    {1, 1, 1, 1, 1, 1, 1}, {-1, 0.5, 1.2, 1.2, -0.4, 0.8, -1.1}, {0.3, -0.7, 1, -1, 0.2, 0.6, -0.5}
  };

  static final double[] OUTCOMES = {
    -1, -0.6, -0.9, -0.2, 1.4, 0.3, 1.1, 0.5, Double.NaN, 0.9, 0.1, -1, 0.2, -0.7
  };
  static final double MASS = 0.7;
  static final double ALPHA = 1.5;
  static final double RADIUS = 1.7;
  static final double[] EDGE_FROM = {0, 0, 1, 2, 3, 3, 4, 2};
  static final double[] EDGE_TO = {1, 2, 2, 3, 4, 5, 5, 4};
  static final double KAPPA = 0.8;
  static final double NU = 2.5;
  static final double[] LAMBDA = {0.9, 0.2, 0.2, 0.6};
  static final double REGIONS = 3;

  static final ObjDoubleConsumer<NamedArrays> EVERY_OUTCOME =
      (arrays, distortion) -> arrays.put("outcomes", new double[arrays.get("outcomes").length]);

  static final ObjDoubleConsumer<NamedArrays> HUANG_WAND =
      (arrays, distortion) -> arrays.put("errorFloor", 0.2 * distortion, 0.1 * distortion);

  static final ObjDoubleConsumer<NamedArrays> UNIFORM_DEVIATIONS =
      (arrays, distortion) -> {
        arrays.put("spreadUpper", 1.5 * distortion);
        arrays.put("errorUpper", distortion);
      };

  /** The sticks have no use for the fall. */
  static final ObjDoubleConsumer<NamedArrays> LEARNED_MASS =
      (arrays, distortion) -> arrays.put("partition.massFall", ExactMass.FALL);

  /** The sites' graph, with one more area that has no rows and an island that has none. */
  static final ObjDoubleConsumer<NamedArrays> FIELD_GRAPH =
      (arrays, distortion) -> {
        arrays.put("parameterRange", 0, 1, 0);
        arrays.put("field.areas", X.length + 2);
        arrays.put("field.edgeFrom", Vectors.concatenate(EDGE_FROM, new double[] {1, 5}));
        arrays.put("field.edgeTo", Vectors.concatenate(EDGE_TO, new double[] {6, 6}));
        arrays.put("field.edgeWeight", 1, 2, 1, 1, 0.5, 1, 1, 1, 1, distortion);
      };

  /** The first outcome's errors have a variance of 1. */
  static final ObjDoubleConsumer<NamedArrays> UNIT_VARIANCE =
      (arrays, distortion) -> {
        arrays.put("errorFloor", 0, 0.1 * distortion);
        arrays.put("errorUnit", 0);
      };

  /** Only the twin that has records heeds this. */
  static final ObjDoubleConsumer<NamedArrays> NO_ERRORS =
      (arrays, distortion) -> arrays.put("noErrors", 1);

  static final double[] AMOUNTS = {1, 3, 0, 2, 1, 1};

  static final ObjDoubleConsumer<NamedArrays> MINIMUM =
      (arrays, distortion) -> {
        arrays.put("partition.amounts", AMOUNTS);
        arrays.put("partition.minimum", 2);
      };

  /** A number at each site, and an indicator for each of a factor's two levels. */
  static final double[][] COVARIATES = {
    {1.1, -0.9, 0.8, -1.2, 0.1, 0.4}, {1, 0, 0, 1, 1, 0}, {0, 1, 1, 0, 0, 1}
  };

  static final ObjDoubleConsumer<NamedArrays> SIMILARITY =
      (arrays, distortion) -> {
        arrays.put("partition.covariates", Vectors.concatenate(COVARIATES));
        arrays.put("partition.levels", 2);
      };

  /** Each row comes 30 times. */
  static final ObjDoubleConsumer<NamedArrays> MANY_ROWS =
      (arrays, distortion) -> {
        for (String name : new String[] {"site", "outcomes", "regressors"}) {
          DoubleStream values = Arrays.stream(arrays.get(name));
          arrays.put(name, values.flatMap(x -> DoubleStream.generate(() -> x).limit(30)).toArray());
        }
      };

  static Tiny of(PartitionSpec.Kind kind, Scope field, int outcomes, int localTerms) {
    var spec = new PartitionSpec(kind, field.field(), false, 1, false);
    boolean onGraph = field == Scope.CAR || field == Scope.BYM2;
    return new Tiny(
        spec, outcomes, localTerms, onGraph ? FIELD_GRAPH : (arrays, distortion) -> {}, List.of());
  }

  Tiny with(int neighbours, boolean clusterErrors) {
    var field = neighbours > 0 ? FieldSpecs.process(neighbours, false) : spec.field();
    var changed = new PartitionSpec(spec.partition(), field, clusterErrors, spec.sweeps(), false);
    return new Tiny(changed, outcomes, localTerms, changes, records);
  }

  Tiny with(ObjDoubleConsumer<NamedArrays> change) {
    return new Tiny(
        spec,
        outcomes,
        localTerms,
        (arrays, distortion) -> {
          changes.accept(arrays, distortion);
          change.accept(arrays, distortion);
        },
        records);
  }

  Tiny recordedAs(Recorded... ways) {
    return new Tiny(spec, outcomes, localTerms, changes, List.of(ways));
  }

  /** Only an iteration of several sweeps has some that costly kernels sit out. */
  Tiny withTwoSweeps() {
    var changed = new PartitionSpec(spec.partition(), spec.field(), spec.clusterErrors(), 2, false);
    return new Tiny(changed, outcomes, localTerms, changes, records);
  }

  PartitionModel model() {
    return new PartitionModel(spec, arrays(1));
  }

  /** Returns the arrays with the distances and every prior's scale multiplied. */
  NamedArrays arrays(double distortion) {
    var arrays = new NamedArrays();
    arrays.put("site", Arrays.stream(SITE).asDoubleStream().toArray());
    arrays.put("outcomes", Arrays.copyOf(OUTCOMES, outcomes * SITE.length));
    arrays.put("regressors", Arrays.stream(REGRESSORS).flatMapToDouble(Arrays::stream).toArray());
    arrays.put("localTerms", localTerms);
    arrays.put("siteX", Arrays.stream(X).map(x -> x * distortion).toArray());
    arrays.put("siteY", Arrays.stream(Y).map(y -> y * distortion).toArray());
    int coefficients = REGRESSORS.length * outcomes;
    arrays.put(
        "coefficientMean", IntStream.range(0, coefficients).mapToDouble(i -> 0.1 * i).toArray());
    arrays.put("coefficientPrecision", matrix(coefficients, 2 / distortion));
    arrays.put("spreadDf", localTerms * outcomes + 4);
    arrays.put("spreadScale", matrix(localTerms * outcomes, 3 * distortion));
    arrays.put("errorDf", outcomes + 4);
    arrays.put("errorScale", matrix(outcomes, distortion));
    arrays.put("parameterRange", 0.3, 4, 1);
    arrays.put("processShape", 2 * distortion);
    arrays.put("processRate", Arrays.copyOf(new double[] {2, 3}, outcomes));
    arrays.put("outcomeUnits", Arrays.copyOf(new double[] {1, 0.7 * distortion}, outcomes));
    putConstants(arrays.within("partition"), distortion);
    changes.accept(arrays, distortion);
    if (!arrays.has("partition.massFall")) {
      arrays.put("partition.mass", MASS * distortion);
    }
    return arrays;
  }

  private static void putConstants(NamedArrays constants, double distortion) {
    constants.put("alpha", ALPHA);
    constants.put("radius", RADIUS);
    constants.put("areas", X.length);
    constants.put("edgeFrom", EDGE_FROM);
    constants.put("edgeTo", EDGE_TO);
    constants.put("edgeWeight", EDGE_FROM);
    constants.put("kappa0", KAPPA);
    constants.put("nu0", NU);
    constants.put("Lambda0", LAMBDA);
    constants.put("regions", REGIONS * distortion);
    constants.put("sticks", 4);
    constants.put("box", -1.2, 1.3, -0.8, 0.9);
    constants.put("bandwidthRange", 0, 4);
  }

  private static double[] matrix(int size, double scale) {
    return IntStream.range(0, size * size)
        .mapToDouble(i -> scale * (i / size == i % size ? 1 : 0.2))
        .toArray();
  }
}
