package spatlatent.model.mixture.parameters;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import spatlatent.latent.LinearPredictor;
import spatlatent.latent.MultivariateField;
import spatlatent.layout.Axes;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;
import spatlatent.layout.Values;
import spatlatent.math.Covariance;
import spatlatent.math.Vectors;
import spatlatent.observation.SkewT;

/** One component: its means, an error covariance or scale (Sigma), and a shape. */
public final class Component {
  private final MixturePrior prior;
  private final LinearPredictor means;
  private final Shape shape;
  private Covariance errors;

  Component(MixturePrior prior) {
    this.prior = prior;
    means = new LinearPredictor(prior.means(), prior.outcomes());
    shape = new Shape(prior.shape());
    errors = Covariance.identity(prior.outcomes());
  }

  public LinearPredictor means() {
    return means;
  }

  public Shape shape() {
    return shape;
  }

  public Covariance errors() {
    return errors;
  }

  public void setErrors(Covariance errors) {
    this.errors = errors;
  }

  /** Returns the fields in the means, and then any in the skewness. */
  public List<MultivariateField> fields() {
    return Stream.concat(means.fields().stream(), shape.field().stream()).toList();
  }

  /** Returns the errors' mean in an area, which is zero unless they are skewed. */
  public double[] errorMean(int area) {
    double[] mean = SkewT.hiddenCovariance(errors, shape.skewnessIn(area, prior.outcomes()));
    Vectors.scale(SkewT.hiddenMean(shape.df()), mean, mean, mean.length);
    return mean;
  }

  List<ParameterBlock> blocks(Axes component) {
    Axes outcomes = Axes.of("outcome", prior.outcomes());
    boolean diagonal = prior.errors().diagonal();
    List<ParameterBlock> blocks = new ArrayList<>();
    blocks.add(
        new ParameterBlock(
                "Sigma",
                Role.MAIN,
                component.then(outcomes.covariance(diagonal)),
                Values.covariance(prior.outcomes(), diagonal, this::errors, this::setErrors))
            .above(0));
    blocks.add(
        new ParameterBlock(
            "beta",
            Role.MAIN,
            component.then(outcomes).then(Axes.of("term", prior.terms())),
            means.coefficients()));
    blocks.addAll(means.fieldBlocks(component, outcomes));
    blocks.addAll(shape.blocks(component, outcomes));
    return blocks;
  }

  /** Takes another's parameters. If that one is of another family, the shape starts anew. */
  public void copyFrom(Component other) {
    errors =
        prior.shape().family().isMeasured()
            ? prior.errors().constrained(other.errors)
            : other.errors;
    means.copyFrom(other.means);
    shape.copyFrom(other.shape);
  }
}
