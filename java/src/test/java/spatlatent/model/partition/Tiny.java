package spatlatent.model.partition;

import java.util.Arrays;
import java.util.stream.IntStream;
import spatlatent.math.NamedArrays;
import spatlatent.model.partition.parameters.PartitionSpec;
import spatlatent.testing.FieldSpecs;

/** Six sites, one with two rows, and one outcome missing if there are two. */
record Tiny(PartitionSpec spec, int outcomes, int localTerms) {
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

  static Tiny of(PartitionSpec.Kind kind, Scope field, int outcomes, int localTerms) {
    return new Tiny(new PartitionSpec(kind, field.field(), false, 1, false), outcomes, localTerms);
  }

  Tiny with(int neighbours, boolean clusterErrors) {
    return new Tiny(
        new PartitionSpec(
            spec.partition(),
            neighbours > 0 ? FieldSpecs.process(neighbours, false) : spec.field(),
            clusterErrors,
            1,
            false),
        outcomes,
        localTerms);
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
    return arrays;
  }

  private static void putConstants(NamedArrays constants, double distortion) {
    constants.put("mass", MASS * distortion);
    constants.put("alpha", ALPHA);
    constants.put("radius", RADIUS);
    constants.put("areas", X.length);
    constants.put("edgeFrom", EDGE_FROM);
    constants.put("edgeTo", EDGE_TO);
    constants.put("edgeWeight", EDGE_FROM);
    constants.put("kappa0", KAPPA);
    constants.put("nu0", NU);
    constants.put("Lambda0", LAMBDA);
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
