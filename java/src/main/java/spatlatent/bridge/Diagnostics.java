package spatlatent.bridge;

import spatlatent.math.Table;
import spatlatent.summary.ConvergenceDiagnostics;
import spatlatent.threads.Workers;

/** What R asks of draws to judge a run; see {@link ConvergenceDiagnostics}. */
public final class Diagnostics {
  private Diagnostics() {}

  /**
   * Takes a matrix of variables by draws, and gives each variable's R-hat, bulk ESS and tail ESS in
   * turn.
   */
  public static Job of(double[] draws, int variables, int chains, int threads) {
    return new Job(
        () -> {
          var table = new Table(draws, variables);
          var diagnostics = new ConvergenceDiagnostics(chains, table.columns() / chains);
          double[] out = new double[3 * variables];
          Workers.run(
              variables,
              threads,
              variable -> {
                ConvergenceDiagnostics.Result result = diagnostics.of(table.row(variable));
                out[3 * variable] = result.rhat();
                out[3 * variable + 1] = result.bulkSize();
                out[3 * variable + 2] = result.tailSize();
              });
          return out;
        });
  }
}
