package spatlatent.model.survey.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import spatlatent.math.Table;

/**
 * The groups of patterns whose items work alike, because they have the same regressors for that.
 */
public final class DifGroups {
  private final List<double[]> regressors = new ArrayList<>();
  private final int[] ofPattern;

  /** Takes a row for each pattern. Without columns, all are in one group. */
  DifGroups(Table table) {
    ofPattern = new int[table.rows()];
    for (int pattern = 0; pattern < ofPattern.length; pattern++) {
      double[] own = table.row(pattern);
      int group = 0;
      while (group < count() && !Arrays.equals(own, regressors.get(group))) {
        group++;
      }
      if (group == count()) {
        regressors.add(own);
      }
      ofPattern[pattern] = group;
    }
  }

  public int count() {
    return regressors.size();
  }

  public int of(int pattern) {
    return ofPattern[pattern];
  }

  public double[] regressors(int group) {
    return regressors.get(group);
  }
}
