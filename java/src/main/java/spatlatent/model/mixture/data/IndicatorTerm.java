package spatlatent.model.mixture.data;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import spatlatent.math.Table;

/**
 * A term of the means that is 1 in some rows and 0 in the others, as a factor's levels are.
 *
 * @param centre the mean covariates of the rows where it is 1
 * @param mixingTerm the same column among the terms of the weights, if they have it
 * @param mixingCentre the mean of those terms in the same rows
 */
public record IndicatorTerm(
    int term, double[] centre, OptionalInt mixingTerm, double[] mixingCentre) {
  static List<IndicatorTerm> listFrom(Table regressors, Table mixing) {
    return IntStream.range(0, regressors.columns())
        .filter(term -> isIndicator(regressors, term))
        .mapToObj(
            term ->
                new IndicatorTerm(
                    term,
                    meansWhere(regressors, term, regressors),
                    IntStream.range(0, mixing.columns())
                        .filter(other -> isCopy(regressors, term, mixing, other))
                        .findFirst(),
                    meansWhere(regressors, term, mixing)))
        .toList();
  }

  private static boolean isIndicator(Table regressors, int term) {
    int from = term * regressors.rows();
    int to = from + regressors.rows();
    return Arrays.stream(regressors.values(), from, to).allMatch(value -> value == 0 || value == 1)
        && Arrays.stream(regressors.values(), from, to).distinct().count() == 2;
  }

  private static boolean isCopy(Table regressors, int term, Table mixing, int other) {
    return IntStream.range(0, regressors.rows())
        .allMatch(row -> regressors.get(row, term) == mixing.get(row, other));
  }

  private static double[] meansWhere(Table regressors, int term, Table averaged) {
    int[] rows =
        IntStream.range(0, regressors.rows())
            .filter(row -> regressors.get(row, term) == 1)
            .toArray();
    return IntStream.range(0, averaged.columns())
        .mapToDouble(
            j -> Arrays.stream(rows).mapToDouble(row -> averaged.get(row, j)).sum() / rows.length)
        .toArray();
  }
}
