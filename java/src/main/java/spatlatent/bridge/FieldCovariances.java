package spatlatent.bridge;

import java.util.Arrays;
import spatlatent.field.Field;
import spatlatent.field.FieldMap;
import spatlatent.field.FieldSolver;
import spatlatent.field.FieldSpec;
import spatlatent.field.ParameterRange;
import spatlatent.field.Precision;
import spatlatent.math.NamedArrays;
import spatlatent.threads.Workers;

/** Inverts part of a proper field's precision. The specification is a {@link FieldSpec}. */
public final class FieldCovariances {
  private FieldCovariances() {}

  /** Finds the matrix among the "chosen" areas, at the value of the "parameter". */
  public static Job among(Inputs inputs) {
    return new Job(
        () -> {
          NamedArrays arrays = inputs.take();
          Field field =
              inputs
                  .specification(FieldSpec.class)
                  .on(new FieldMap(arrays), ParameterRange.from(arrays));
          var solver = new FieldSolver(field);
          solver.factor(
              new Precision(field).atValue(arrays.scalar("parameter")), new double[field.areas()]);
          int[] chosen = arrays.integers("chosen");
          double[] matrix = new double[chosen.length * chosen.length];
          double[] column = new double[field.areas()];
          for (int j = 0; j < chosen.length; j++) {
            Workers.stopIfCancelled();
            Arrays.fill(column, 0);
            column[chosen[j]] = 1;
            solver.solve(column);
            for (int i = 0; i < chosen.length; i++) {
              matrix[j * chosen.length + i] = column[chosen[i]];
            }
          }
          return matrix;
        });
  }
}
