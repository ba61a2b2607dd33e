package spatlatent.model.mixture.steps;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import spatlatent.math.Rng;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.likelihood.RowPass;
import spatlatent.model.mixture.parameters.MixtureState;

/**
 * A random split of the rows into components, which gives the search for modes varied starts. Each
 * row joins the nearest of some seeds, spread out as in Arthur and Vassilvitskii (2007),
 * "k-means++: the advantages of careful seeding", Proceedings of the 18th ACM-SIAM Symposium on
 * Discrete Algorithms. It is made and applied while all components hold one pooled fit.
 */
final class RowSplit {
  /** What makes two rows close. */
  enum Kind {
    /** Finds groups that lie parallel to the pooled regression. */
    RESIDUALS,
    /** Finds groups whose covariates differ too. */
    OUTCOMES,
    /** Finds groups whose slopes on one covariate differ. */
    SLOPES,
    /** Finds groups that differ in spread. */
    SPREAD
  }

  /**
   * Seeds come from a sample of about this many rows: cheap, yet likely to include a group of 1%.
   */
  private static final int CANDIDATES = 400;

  private final Kind kind;
  private final RowPass pass;
  private final int term;
  private final double termCentre;
  private final double[] inverseVariances;
  private final List<double[]> seeds = new ArrayList<>();

  RowSplit(Kind kind, MixtureData data, MixtureState state, RowPass pass, Rng rng) {
    this.kind = kind;
    this.pass = pass;
    int terms = state.component(0).means().response(0).coefficients().length;
    term = terms == 1 ? 0 : 1 + rng.index(terms - 1);
    termCentre =
        data.blocks().stream()
            .flatMapToDouble(b -> Arrays.stream(b.regressors().column(term)))
            .average()
            .orElse(0);
    List<double[]> candidates = new ArrayList<>();
    double share = (double) CANDIDATES / data.rows();
    pass.run(
        block ->
            forEachRow(
                block,
                (cell, row) -> {
                  if (rng.uniform() < share) {
                    candidates.add(features(block, cell, row));
                  }
                }));
    inverseVariances = new double[candidates.get(0).length];
    Arrays.setAll(inverseVariances, j -> inverseVariance(candidates, j));
    double[] weights = new double[candidates.size()];
    Arrays.fill(weights, 1);
    while (seeds.size() < state.components().size()) {
      seeds.add(candidates.get(rng.category(weights)));
      Arrays.setAll(
          weights, i -> squaredDistance(candidates.get(i), seeds.get(nearest(candidates.get(i)))));
    }
  }

  /** Overwrites the pass's memberships with each row's nearest seed. */
  void assign(RowBlock block) {
    double[][] memberships = pass.memberships();
    Arrays.stream(memberships).forEach(column -> Arrays.fill(column, 0));
    forEachRow(block, (cell, row) -> memberships[nearest(features(block, cell, row))][row] = 1);
  }

  private interface RowVisitor {
    void visit(int cell, int row);
  }

  private static void forEachRow(RowBlock block, RowVisitor visitor) {
    for (int cell = 0; cell < block.cells().count(); cell++) {
      for (int row = block.cells().start(cell); row < block.cells().end(cell); row++) {
        visitor.visit(cell, row);
      }
    }
  }

  private double[] features(RowBlock block, int cell, int row) {
    double[] features = new double[block.outcomes().length];
    double centredTerm = block.regressors().column(term)[cell] - termCentre;
    for (int j = 0; j < features.length; j++) {
      boolean observed = pass.pattern(block, 0).normal().precision().get(j, j) > 0;
      double outcome = block.outcomes()[j][row];
      double residual = observed ? outcome - pass.means(0)[j][cell] : 0;
      features[j] =
          switch (kind) {
            case RESIDUALS -> residual;
            case OUTCOMES -> outcome;
            case SLOPES -> centredTerm < 0 ? -residual : residual;
            case SPREAD -> Math.abs(residual);
          };
    }
    return features;
  }

  private static double inverseVariance(List<double[]> points, int feature) {
    double variance = StatUtils.variance(points.stream().mapToDouble(p -> p[feature]).toArray());
    return variance > 0 ? 1 / variance : 0;
  }

  private int nearest(double[] point) {
    int nearest = 0;
    for (int k = 1; k < seeds.size(); k++) {
      nearest =
          squaredDistance(point, seeds.get(k)) < squaredDistance(point, seeds.get(nearest))
              ? k
              : nearest;
    }
    return nearest;
  }

  private double squaredDistance(double[] a, double[] b) {
    double sum = 0;
    for (int j = 0; j < a.length; j++) {
      sum += inverseVariances[j] * (a[j] - b[j]) * (a[j] - b[j]);
    }
    return sum;
  }
}
