package spatlatent.latent;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import spatlatent.math.CorrelationCoordinates;
import spatlatent.math.Dense;
import spatlatent.math.Vectors;

/**
 * A likelihood as a function of some fields' covariances, in the non-centred form: each field's
 * values are its covariance's Cholesky factor times fixed standard ones. Where the data say little
 * about a field, a step on this moves its covariance much further than conditioning on the values
 * can, so the samplers take both.
 *
 * <p>Yu and Meng (2011), "To center or not to center: that is not the question", Journal of
 * Computational and Graphical Statistics 20, 531-570.
 */
public final class NonCentredLikelihood implements FieldLikelihood {
  /** One field, the coordinates of its covariance with their gradient, and its standard values. */
  private record Part(
      FieldBlock block,
      CorrelationCoordinates coordinates,
      double[] gradient,
      double[][] standard) {
    static Part of(FieldBlock block) {
      FieldPrior prior = block.field().prior();
      var coordinates = new CorrelationCoordinates(prior.covariance());
      return new Part(
          block,
          coordinates,
          new double[coordinates.values().length],
          new double[prior.dimension()][prior.areas()]);
    }

    int areas() {
      return standard[0].length;
    }

    /** Adds the part of the gradient that comes from a range of areas. */
    void addGradient(int from, int to, double[] out) {
      DMatrixRMaj inFactor = new DMatrixRMaj(standard.length, standard.length);
      for (int j = 0; j < standard.length; j++) {
        for (int l = 0; l <= j; l++) {
          inFactor.set(
              j, l, Vectors.dot(block.gradient()[j], standard[l], from, Math.min(to, areas())));
        }
      }
      coordinates.addFactorGradient(inFactor, out);
    }
  }

  private final FieldLikelihood whole;
  private final List<Part> parts;
  private final int areas;

  /** Takes one or more of the whole's fields. */
  public NonCentredLikelihood(FieldLikelihood whole, List<MultivariateField> fields) {
    this.whole = whole;
    parts =
        whole.fields().stream()
            .filter(block -> fields.contains(block.field()))
            .map(Part::of)
            .toList();
    areas = parts.stream().mapToInt(Part::areas).max().orElseThrow();
  }

  @Override
  public List<Block> globals() {
    return parts.stream()
        .map(part -> new Block(part.coordinates().values(), part.gradient()))
        .toList();
  }

  @Override
  public List<FieldBlock> fields() {
    return List.of();
  }

  @Override
  public void unconstrain() {
    whole.unconstrain();
    for (Part part : parts) {
      MultivariateField field = part.block().field();
      part.coordinates().set(field.covariance());
      Dense.combine(field.covariance().whitener(), field.values(), part.standard(), part.areas());
      // Rounding error in the zero sum would otherwise be rescaled without end.
      Arrays.stream(part.standard()).forEach(field.prior().structure()::imposeZeroSum);
    }
  }

  @Override
  public void constrain() {
    for (Part part : parts) {
      MultivariateField field = part.block().field();
      field.setCovariance(part.coordinates().covariance());
      Dense.combine(field.covariance().factor(), part.standard(), field.values(), part.areas());
    }
  }

  @Override
  public double logDensity(boolean valueWanted) {
    whole.clearGradients();
    double sum = whole.logDensity(valueWanted);
    for (Part part : parts) {
      part.addGradient(0, areas, part.gradient());
      sum += part.coordinates().logPrior(part.block().field().covariance(), part.gradient());
    }
    return sum;
  }

  /** The areas' rows are independent, so the outer products of their scores estimate it. */
  @Override
  public void addInformation(Information information) {
    whole.clearGradients();
    whole.logDensity(false);
    int size = 0;
    for (Part part : parts) {
      information.addGlobal(size, part.coordinates().priorCurvature());
      size += part.gradient().length;
    }
    DMatrixRMaj products = new DMatrixRMaj(size, size);
    for (int area = 0; area < areas; area++) {
      DoubleBuffer score = DoubleBuffer.allocate(size);
      for (Part part : parts) {
        double[] own = new double[part.gradient().length];
        part.addGradient(area, area + 1, own);
        score.put(own);
      }
      Dense.addOuter(score.array(), products);
    }
    information.addGlobal(0, products);
  }
}
