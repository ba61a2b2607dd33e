package spatlatent.bridge;

import com.google.gson.Gson;
import java.util.Arrays;
import java.util.List;
import spatlatent.summary.GroupStatistics;

/** The built-in statistics of predictive checks. */
public final class Statistics {
  private Statistics() {}

  /** See {@link GroupStatistics}; the values are a matrix, and the groups count from 1. */
  public static double[] of(double[] values, double[] groups, double[] weights, String names) {
    double[][] columns = new double[values.length / groups.length][];
    Arrays.setAll(
        columns, j -> Arrays.copyOfRange(values, j * groups.length, (j + 1) * groups.length));
    return new GroupStatistics(
            Arrays.stream(groups).mapToInt(group -> (int) group - 1).toArray(), weights)
        .of(columns, List.of(new Gson().fromJson(names, GroupStatistics.Statistic[].class)));
  }
}
