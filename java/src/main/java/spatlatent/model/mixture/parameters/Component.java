package spatlatent.model.mixture.parameters;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import spatlatent.latent.MultivariateField;
import spatlatent.latent.Regression;
import spatlatent.latent.RegressorBlock;
import spatlatent.layout.Axes;
import spatlatent.layout.ParameterBlock;
import spatlatent.layout.Role;
import spatlatent.layout.Values;
import spatlatent.math.Covariance;
import spatlatent.math.Vectors;
import spatlatent.observation.SkewT;

/**
 * One component: coefficients (beta), a field (phi, Lambda), an error covariance or scale (Sigma),
 * a field for each varying term, and a shape.
 */
public final class Component {
  private static final MultivariateField.Names MEAN_FIELD =
      new MultivariateField.Names("Lambda", "xi", "phi");
  private static final MultivariateField.Names GROUP_FIELD =
      new MultivariateField.Names("group_Lambda", "", "group");

  private static final MultivariateField.Names SLOPE_FIELD =
      new MultivariateField.Names("slope_Lambda", "slope_xi", "slope");

  private final MixturePrior prior;
  private final Regression means;
  private final List<MultivariateField> slopes;
  private final Shape shape;
  private Covariance errors;

  Component(MixturePrior prior) {
    this.prior = prior;
    means = new Regression(prior.outcomes(), prior.terms(), prior.field(), prior.groupField());
    slopes = prior.varying().stream().map(term -> new MultivariateField(term.field())).toList();
    shape = new Shape(prior.shape());
    errors = Covariance.identity(prior.outcomes());
  }

  public Regression means() {
    return means;
  }

  public List<MultivariateField> slopes() {
    return slopes;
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

  /** Returns the fields in the means, in the slopes and in the skewness, in that order. */
  public List<MultivariateField> fields() {
    return Stream.of(means.fields().stream(), slopes.stream(), shape.field().stream())
        .flatMap(Function.identity())
        .toList();
  }

  /** Sets each cell's location of an outcome. */
  public void locate(RegressorBlock regressors, int outcome, double[] out) {
    regressors.predict(means.predictor(outcome), out);
    for (int i = 0; i < slopes.size(); i++) {
      VaryingTerm term = prior.varying().get(i);
      regressors.addSlopes(slopes.get(i).values()[outcome], term.term(), term.centre(), out);
    }
  }

  /** Returns one row's location of an outcome. */
  public double locationAt(double[] covariates, int area, int group, int outcome) {
    double sum = means.predictor(outcome).at(covariates, area, group);
    for (int i = 0; i < slopes.size(); i++) {
      VaryingTerm term = prior.varying().get(i);
      sum += slopes.get(i).values()[outcome][area] * (covariates[term.term()] - term.centre());
    }
    return sum;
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
    for (MultivariateField field : means.fields()) {
      blocks.addAll(
          field.blocks(
              field.prior().byGroup() ? GROUP_FIELD : MEAN_FIELD, component, outcomes, Axes.NONE));
    }
    for (int i = 0; i < slopes.size(); i++) {
      Axes term = Axes.at("term", prior.varying().get(i).term());
      blocks.addAll(slopes.get(i).blocks(SLOPE_FIELD, component, outcomes, term));
    }
    blocks.addAll(shape.blocks(component, outcomes));
    return blocks;
  }

  /** Takes another's parameters. If that one is of another family, the shape starts anew. */
  public void copyFrom(Component other) {
    errors = other.errors;
    means.copyFrom(other.means);
    for (int i = 0; i < slopes.size(); i++) {
      slopes.get(i).copyFrom(other.slopes.get(i));
    }
    shape.copyFrom(other.shape);
  }
}
