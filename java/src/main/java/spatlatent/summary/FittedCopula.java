package spatlatent.summary;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.Rng;
import spatlatent.math.StandardNormal;
import spatlatent.math.Vectors;
import spatlatent.threads.Workers;

/**
 * A density fitted to a sample, which follows skewness and long tails. The points are whitened,
 * each coordinate is turned into {@link NormalScores}, and those are taken to be jointly normal.
 */
final class FittedCopula {
  private final Normal ofPoints;
  private final NormalScores[] margins;
  private final Normal ofScores;

  private record Normal(double[] centre, Covariance spread, DMatrixRMaj colourer) {
    static Normal of(double[][] points) {
      double[] centre = new double[points[0].length];
      var scatter = new DMatrixRMaj(centre.length, centre.length);
      double share = 1.0 / points.length;
      Arrays.stream(points)
          .forEach(point -> Vectors.addScaled(share, point, centre, centre.length));
      for (double[] point : points) {
        Workers.stopIfCancelled();
        Dense.addOuter(share, Vectors.difference(point, centre), scatter);
      }
      var spread = new Covariance(scatter);
      return new Normal(centre, spread, Dense.times(scatter, Dense.transpose(spread.whitener())));
    }

    double[] whiten(double[] point) {
      return Dense.times(spread.whitener(), Vectors.difference(point, centre));
    }

    double[] colour(double[] white) {
      double[] point = Dense.times(colourer, white);
      Vectors.addScaled(1, centre, point, point.length);
      return point;
    }
  }

  FittedCopula(double[][] points) {
    ofPoints = Normal.of(points);
    double[][] white = Arrays.stream(points).map(ofPoints::whiten).toArray(double[][]::new);
    margins = new NormalScores[white[0].length];
    Arrays.setAll(
        margins, j -> new NormalScores(Arrays.stream(white).mapToDouble(own -> own[j]).toArray()));
    ofScores = Normal.of(Arrays.stream(white).map(this::scores).toArray(double[][]::new));
  }

  private double[] scores(double[] white) {
    return IntStream.range(0, white.length)
        .mapToDouble(j -> margins[j].scoreOf(white[j]))
        .toArray();
  }

  double[] draw(Rng rng) {
    double[] values =
        ofScores.colour(Arrays.stream(margins).mapToDouble(unused -> rng.normal()).toArray());
    Arrays.setAll(values, j -> margins[j].valueAt(values[j]));
    return ofPoints.colour(values);
  }

  double logDensity(double[] point) {
    double[] scores = scores(ofPoints.whiten(point));
    double[] white = ofScores.whiten(scores);
    double deviance =
        Vectors.dot(white, white, white.length)
            + ofPoints.spread.logDeterminant()
            + ofScores.spread.logDeterminant()
            + white.length * StandardNormal.LOG_TWO_PI;
    return -deviance / 2
        - IntStream.range(0, scores.length).mapToDouble(j -> margins[j].logSlope(scores[j])).sum();
  }
}
