package spatlatent.bridge;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import spatlatent.field.CarMatrices;
import spatlatent.field.FieldMap;
import spatlatent.field.FieldSpec;
import spatlatent.field.KrigedEffects;
import spatlatent.field.ParameterRange;
import spatlatent.field.PointField;
import spatlatent.field.Precision;
import spatlatent.graph.Sites;
import spatlatent.math.Covariance;
import spatlatent.math.NamedArrays;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;

/** What R asks of a field outside a fit. The specification is a {@link FieldSpec}. */
public final class Fields {
  private Fields() {}

  /** Finds the range of a CAR's parameter on which its precision is positive definite. */
  public static Job validRange(Inputs inputs) {
    return new Job(
        () ->
            CarMatrices.from(inputs.specification(FieldSpec.class), new FieldMap(inputs.take()))
                .validRange());
  }

  /**
   * Extends stored draws of a field to the sites after its "areas"; see {@link KrigedEffects}. Each
   * draw has a "decay", a "covariance" and "values". The result is by draw, column and new site.
   */
  public static Job krige(Inputs inputs) {
    return new Job(
        () -> {
          NamedArrays arrays = inputs.take();
          FieldSpec spec = inputs.specification(FieldSpec.class);
          var field = (PointField) spec.on(new FieldMap(arrays), ParameterRange.NONE);
          int fitted = (int) arrays.scalar("areas");
          var kriged = new KrigedEffects(field, Sites.from(arrays), fitted, spec.neighbours());
          double[][][] effects =
              kriged.draw(
                  storedDraws(arrays, fitted),
                  Arrays.hashCode(arrays.get("seed")),
                  arrays.has("jointly"));
          return Vectors.concatenate(
              Arrays.stream(effects).flatMap(Arrays::stream).toArray(double[][]::new));
        });
  }

  private static List<KrigedEffects.Draw> storedDraws(NamedArrays arrays, int fitted) {
    double[] decays = arrays.get("decay");
    DoubleBuffer values = DoubleBuffer.wrap(arrays.get("values"));
    DoubleBuffer covariances = DoubleBuffer.wrap(arrays.get("covariance"));
    int columns = values.capacity() / (fitted * decays.length);
    boolean diagonal = covariances.capacity() == columns * decays.length;
    List<KrigedEffects.Draw> draws = new ArrayList<>();
    for (double decay : decays) {
      double[][] own = new double[columns][fitted];
      Arrays.stream(own).forEach(values::get);
      draws.add(
          new KrigedEffects.Draw(decay, Covariance.read(covariances, columns, diagonal), own));
    }
    return draws;
  }

  /** Draws a field for each value of the parameter, end to end. */
  public static Job draw(Inputs inputs, double[] parameters, int seed) {
    return new Job(
        () -> {
          NamedArrays arrays = inputs.take();
          var precision =
              new Precision(
                  inputs
                      .specification(FieldSpec.class)
                      .on(new FieldMap(arrays), ParameterRange.from(arrays)));
          var rng = new Rng(seed, 0);
          return Arrays.stream(parameters)
              .flatMap(value -> Arrays.stream(precision.atValue(value).draw(rng)))
              .toArray();
        });
  }
}
