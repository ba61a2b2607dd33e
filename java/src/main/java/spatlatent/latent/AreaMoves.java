package spatlatent.latent;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.field.AreaPrior;
import spatlatent.graph.AreaGraph;
import spatlatent.math.Dense;
import spatlatent.math.InverseWishart;
import spatlatent.math.NormalPrior;
import spatlatent.math.Rng;
import spatlatent.math.Vectors;

/**
 * Finds the prior ratio of, and applies, changes to a regression's field in one area at a time,
 * leaving every other area's predictor as it is. The field's covariance is integrated out, given a
 * draw of its prior's scale, and is drawn anew at the end.
 *
 * <p>An intrinsic field keeps its zero sum by passing a shift on to the intercept, which must be
 * the first term. The field's values take that shift only in {@link #finish}.
 */
public final class AreaMoves {
  private final LinearPredictor predictor;
  private final List<NormalPrior> coefficientPriors;
  private final MultivariateField field;
  private final InverseWishart covariancePrior;
  private final AreaGraph graph;
  private final boolean intrinsic;
  private final int mainPiece;
  private final int dimension;
  private final AreaPrior[] columns;
  private final double[][] pieceMeans;
  private final double[] levelSums;
  private DMatrixRMaj scatter;

  public AreaMoves(LinearPredictor predictor, List<NormalPrior> coefficientPriors, Rng rng) {
    this.predictor = predictor;
    this.coefficientPriors = coefficientPriors;
    field = predictor.field().orElseThrow();
    covariancePrior = field.prior().covariance().atDrawnScale(field.covariance(), rng);
    graph = field.prior().structure().graph();
    intrinsic = field.prior().structure().isIntrinsic();
    mainPiece = graph.largestPiece();
    dimension = field.prior().dimension();
    columns = drawColumns(rng);
    scatter = field.prior().structure().hidden() == 0 ? field.scatter() : scatterWithHidden();
    pieceMeans = new double[dimension][graph.pieces()];
    levelSums = new double[dimension];
    for (int j = 0; intrinsic && j < dimension; j++) {
      pieceMeans[j] = graph.pieceMeans(field.values()[j]);
      levelSums[j] = Vectors.sum(pieceMeans[j], 0, graph.pieces());
    }
  }

  private AreaPrior[] drawColumns(Rng rng) {
    int length = AreaPrior.noiseLength(field.prior().structure());
    double[][] standard = new double[dimension][];
    Arrays.setAll(standard, j -> rng.normals(length));
    double[][] noise = new double[dimension][length];
    Dense.combine(field.covariance().factor(), standard, noise, length);
    return IntStream.range(0, dimension)
        .mapToObj(j -> new AreaPrior(field.precision(), field.values()[j], noise[j]))
        .toArray(AreaPrior[]::new);
  }

  private DMatrixRMaj scatterWithHidden() {
    DMatrixRMaj products = new DMatrixRMaj(dimension, dimension);
    Arrays.setAll(products.data, i -> columns[i / dimension].product(columns[i % dimension]));
    return products;
  }

  /** Returns the change in the log prior if the area's predictors were to change by this much. */
  public double logPriorRatio(int area, double[] change) {
    int rank = field.prior().structure().rank() + field.prior().structure().hiddenRank();
    double ratio =
        covariancePrior.logEvidence(rank, scatterAfter(area, change))
            - covariancePrior.logEvidence(rank, scatter);
    for (int j = 0; j < dimension; j++) {
      double shift = interceptShare(area) * change[j];
      double[] gradient = new double[coefficientPriors.get(j).mean().length];
      coefficientPriors.get(j).logDensity(predictor.response(j).coefficients(), gradient);
      ratio += shift * (gradient[0] - 0.5 * shift * coefficientPriors.get(j).precision().get(0, 0));
    }
    return ratio;
  }

  public void apply(int area, double[] change) {
    scatter = scatterAfter(area, change);
    int piece = graph.pieceOf(area);
    for (int j = 0; j < dimension; j++) {
      double inMean = change[j] / graph.pieceSize(piece);
      columns[j].move(area, change[j]);
      predictor.response(j).coefficients()[0] += interceptShare(area) * change[j];
      pieceMeans[j][piece] += inMean;
      levelSums[j] += piece == mainPiece ? -(graph.pieces() - 1) * inMean : inMean;
    }
  }

  /** Takes from the field's values what the intercepts have gained, and draws the covariance. */
  public void finish(Rng rng) {
    for (int j = 0; intrinsic && j < dimension; j++) {
      Vectors.shift(-pieceMeans[j][mainPiece], field.values()[j], graph.areas());
    }
    field.setCovariance(
        covariancePrior.given(field.prior().structure().rank(), field.scatter()).draw(rng));
  }

  private double interceptShare(int area) {
    return intrinsic && graph.pieceOf(area) == mainPiece ? 1.0 / graph.pieceSize(mainPiece) : 0;
  }

  /** The scatter is quadratic in the change, so its slope and curvature give it exactly. */
  private DMatrixRMaj scatterAfter(int area, double[] change) {
    double diagonal = columns[0].curvature(area);
    int piece = graph.pieceOf(area);
    double share = intrinsic ? 1.0 / graph.pieceSize(piece) : 0;
    double curvature = diagonal + share * share * (piece == mainPiece ? graph.pieces() - 1 : 1);
    double[] slope = new double[dimension];
    for (int j = 0; j < dimension; j++) {
      double level =
          piece == mainPiece ? -levelSums[j] : pieceMeans[j][piece] - pieceMeans[j][mainPiece];
      slope[j] = columns[j].slope(area) + share * level;
    }
    DMatrixRMaj after = scatter.copy();
    for (int j = 0; j < dimension; j++) {
      for (int l = 0; l < dimension; l++) {
        after.add(
            j, l, change[j] * slope[l] + slope[j] * change[l] + curvature * change[j] * change[l]);
      }
    }
    return after;
  }
}
