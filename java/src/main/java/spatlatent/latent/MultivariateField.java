package spatlatent.latent;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.ejml.data.DMatrixRMaj;
import spatlatent.field.ParameterRange;
import spatlatent.field.Precision;
import spatlatent.layout.Axes;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;
import spatlatent.layout.Values;
import spatlatent.math.Covariance;
import spatlatent.math.Dense;
import spatlatent.math.Vectors;

/**
 * The state of a field with a column for each response: its values, the covariance between its
 * columns, and any parameter of its spatial structure, the dependence. The covariance of all the
 * values is the Kronecker product of the two parts'.
 *
 * <p>Gelfand and Vounatsou (2003), "Proper multivariate conditional autoregressive models for
 * spatial data analysis", Biostatistics 4, 11-25.
 */
public final class MultivariateField {
  private final FieldPrior prior;
  private final double[][] values;
  private Precision precision;

  /** At the dependence before the last, so that a rejected proposal costs nothing to undo. */
  private Optional<Precision> spare = Optional.empty();

  private Covariance covariance;
  private double dependence;

  public MultivariateField(FieldPrior prior) {
    this.prior = prior;
    values = new double[prior.dimension()][prior.areas()];
    precision = new Precision(prior.structure());
    reset();
  }

  /** Flattens the field, and gives it a covariance and dependence typical of its prior. */
  public void reset() {
    clear();
    double[] variances = new double[values.length];
    for (int j = 0; j < values.length; j++) {
      variances[j] = prior.covariance().modestVariance(j);
    }
    covariance = Covariance.diagonal(variances);
    dependence = prior.structure().range().value(0);
  }

  /** Sets the values to zero, and keeps their covariance. */
  public void clear() {
    Arrays.stream(values).forEach(column -> Arrays.fill(column, 0));
  }

  public FieldPrior prior() {
    return prior;
  }

  /** Returns the live values, by column and area. */
  public double[][] values() {
    return values;
  }

  public Covariance covariance() {
    return covariance;
  }

  public void setCovariance(Covariance covariance) {
    this.covariance = covariance;
  }

  public double dependence() {
    return dependence;
  }

  public void setDependence(double dependence) {
    this.dependence = dependence;
  }

  /** Returns the spatial precision at the current dependence. */
  public Precision precision() {
    if (prior.structure().hasParameter() && !precision.isAt(dependence)) {
      Precision last = precision;
      precision = spare.orElseGet(() -> new Precision(prior.structure()));
      spare = Optional.of(last);
    }
    return precision.atValue(dependence);
  }

  /** Returns the columns' inner products under the spatial precision. */
  public DMatrixRMaj scatter() {
    double[][] products = spatialProducts();
    DMatrixRMaj scatter = new DMatrixRMaj(values.length, values.length);
    for (int j = 0; j < values.length; j++) {
      for (int l = 0; l < values.length; l++) {
        scatter.set(j, l, Vectors.dot(values[j], products[l], prior.areas()));
      }
    }
    return scatter;
  }

  /** Returns the log density of the values, up to terms without them, and adds its gradient. */
  public double logDensity(double[][] gradient) {
    int areas = prior.areas();
    double[][] weighted = new double[values.length][areas];
    Dense.combine(covariance.precision(), spatialProducts(), weighted, areas);
    double quadratic = 0;
    for (int j = 0; j < values.length; j++) {
      quadratic += Vectors.dot(values[j], weighted[j], areas);
      Vectors.addScaled(-1, weighted[j], gradient[j], areas);
    }
    return -0.5 * quadratic;
  }

  /**
   * The names under which a model reports the three parts of a field.
   *
   * @param decay that of the dependence, if it is a rate per unit of distance
   */
  public record Names(String covariance, String dependence, String decay, String values) {
    /** Names effects that cannot depend on distance. */
    public Names(String covariance, String dependence, String values) {
      this(covariance, dependence, dependence, values);
    }
  }

  /**
   * Declares the field's parameters.
   *
   * @param owner what the field belongs to, such as a component
   * @param columns the responses
   * @param term any term that the field multiplies
   */
  public List<ParameterBlock> blocks(Names names, Axes owner, Axes columns, Axes term) {
    boolean diagonal = prior.covariance().diagonal();
    List<ParameterBlock> blocks = new ArrayList<>();
    blocks.add(
        new ParameterBlock(
                names.covariance(),
                Role.MAIN,
                owner.then(term).then(columns.covariance(diagonal)),
                Values.covariance(values.length, diagonal, this::covariance, this::setCovariance))
            .above(0));
    if (prior.structure().hasParameter()) {
      ParameterRange range = prior.structure().range();
      blocks.add(
          new ParameterBlock(
                  range.logarithmic() ? names.decay() : names.dependence(),
                  Role.MAIN,
                  owner.then(term),
                  Values.scalar(this::dependence, this::setDependence))
              .between(range.lower(), range.upper()));
    }
    blocks.add(
        new ParameterBlock(
            names.values(),
            prior.byGroup() ? Role.SITE : Role.AREA,
            owner
                .then(columns)
                .then(term)
                .then(Axes.of(prior.byGroup() ? "group" : "area", prior.areas())),
            Values.of(values)));
    return blocks;
  }

  public void copyFrom(MultivariateField other) {
    covariance = other.covariance;
    dependence = other.dependence;
    for (int j = 0; j < values.length; j++) {
      System.arraycopy(other.values[j], 0, values[j], 0, prior.areas());
    }
  }

  /** Returns what puts the field back as it is now. */
  Runnable snapshot() {
    double[] saved = Values.of(values).get();
    Covariance savedCovariance = covariance;
    double savedDependence = dependence;
    return () -> {
      Values.of(values).set(saved);
      covariance = savedCovariance;
      dependence = savedDependence;
    };
  }

  /** Shifts the values to meet the constraint, as starting values may not. */
  public void imposeZeroSum() {
    Arrays.stream(values).forEach(prior.structure()::imposeZeroSum);
  }

  private double[][] spatialProducts() {
    return Arrays.stream(values).map(precision()::times).toArray(double[][]::new);
  }
}
