package spatlatent.model.survey.data;

import java.util.function.Function;
import spatlatent.math.NamedArrays;
import spatlatent.math.Table;

/** The rows' regressors: of the mixing weights, of the traits, and of the items' own shifts. */
public record SurveyCovariates(Table mixing, Table trait, Table dif) {
  /** Reads "mixing.regressors", and any "trait.regressors" and "dif.regressors". */
  public static SurveyCovariates from(NamedArrays arrays, int rows) {
    Function<String, Table> read =
        name -> arrays.has(name) ? arrays.table(name, rows) : new Table(new double[0], rows);
    return new SurveyCovariates(
        read.apply("mixing.regressors"),
        read.apply("trait.regressors"),
        read.apply("dif.regressors"));
  }

  /** Tells whether a row equals the one before it. */
  boolean repeats(int row) {
    return mixing.repeats(row) && trait.repeats(row) && dif.repeats(row);
  }

  SurveyCovariates select(int[] rows) {
    return new SurveyCovariates(mixing.select(rows), trait.select(rows), dif.select(rows));
  }
}
