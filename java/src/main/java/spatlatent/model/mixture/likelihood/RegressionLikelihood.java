package spatlatent.model.mixture.likelihood;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import spatlatent.latent.Crossing;
import spatlatent.latent.FieldTerm;
import spatlatent.latent.Information;
import spatlatent.latent.NewtonLikelihood;
import spatlatent.latent.RegressorBlock;
import spatlatent.latent.TermValues;
import spatlatent.math.Vectors;
import spatlatent.model.mixture.data.MixtureData;
import spatlatent.model.mixture.data.RowBlock;
import spatlatent.model.mixture.parameters.Component;
import spatlatent.model.mixture.parameters.MixturePrior;
import spatlatent.observation.ErrorDensity;

/** The likelihood of a single component, in its coefficients and fields alone. */
public final class RegressionLikelihood implements NewtonLikelihood {
  private static final int CAPACITY = RegressorBlock.CAPACITY;

  private final MixturePrior prior;
  private final MixtureData data;
  private final Component component;
  private final RowPass pass;
  private final ComponentDensity density;
  private final List<TermValues> gradients;
  private final List<Block> globals = new ArrayList<>();
  private final List<FieldBlock> fields = new ArrayList<>();

  /** By variable of the {@link Information}. */
  private final int[] outcomeOf;

  private final double[][] fieldMultipliers;
  private final double[][] scores;
  private final double[][][] curvatures;
  private final double[] logs = new double[CAPACITY];
  private final double[] work = new double[CAPACITY];
  private final double[] byCell = new double[CAPACITY];

  public RegressionLikelihood(
      MixturePrior prior, MixtureData data, Component component, RowPass pass) {
    this.prior = prior;
    this.data = data;
    this.component = component;
    this.pass = pass;
    density = new ComponentDensity(component, data);
    gradients = component.means().zeros();
    component.means().enlist(gradients, globals, fields);
    int outcomes = prior.outcomes();
    outcomeOf =
        IntStream.concat(
                IntStream.range(0, fields.size() * outcomes).map(i -> i % outcomes),
                IntStream.range(0, outcomes * prior.terms()).map(i -> i / prior.terms()))
            .toArray();
    fieldMultipliers = new double[fields.size()][CAPACITY];
    scores = new double[outcomes][CAPACITY];
    curvatures = new double[outcomes][outcomes][CAPACITY];
  }

  @Override
  public List<Block> globals() {
    return globals;
  }

  @Override
  public List<FieldBlock> fields() {
    return fields;
  }

  @Override
  public Crossing crossing() {
    return data.mixingRegressors().crossing();
  }

  @Override
  public double logDensity(boolean valueWanted) {
    return run((block, errors) -> {});
  }

  @Override
  public void expand(Information information) {
    run((block, errors) -> addCurvatures(block, errors, information));
    for (int j = 0; j < prior.outcomes(); j++) {
      information.addGlobal(j * prior.terms(), prior.coefficients().get(j).precision());
    }
  }

  private double run(BiConsumer<RowBlock, ErrorDensity> afterScoring) {
    double sum = 0;
    pass.prepare();
    for (RowBlock block : data.blocks()) {
      pass.locate(block, 0);
      Arrays.fill(logs, 0, block.rows(), 0);
      ErrorDensity errors = pass.evaluate(density, block, 0, logs);
      sum += Vectors.dot(logs, block.weights().values(), block.rows());
      for (int j = 0; j < scores.length; j++) {
        errors.locationScores(j, scores[j]);
        sumByCell(block, scores[j], byCell);
        gradients.get(j).addTotals(block.regressors(), byCell);
      }
      afterScoring.accept(block, errors);
    }
    for (int j = 0; j < scores.length; j++) {
      double[] coefficients = component.means().response(j).coefficients();
      sum += prior.coefficients().get(j).logDensity(coefficients, gradients.get(j).coefficients());
    }
    return sum;
  }

  /**
   * With normal errors, a density's derivative in their covariance is half its second derivative in
   * the locations, so the scores give the curvature.
   */
  private void addCurvatures(RowBlock block, ErrorDensity errors, Information information) {
    for (int j = 0; j < scores.length; j++) {
      for (int l = 0; l <= j; l++) {
        errors.scaleScores(j, l, work);
        Vectors.scale(-2, work, work, block.rows());
        Vectors.addProduct(1, scores[j], scores[l], work, block.rows());
        sumByCell(block, work, curvatures[j][l]);
        curvatures[l][j] = curvatures[j][l];
      }
    }
    information.addCurvatures(
        multipliers(block.regressors()), outcomeOf, curvatures, block.regressors());
  }

  private double[][] multipliers(RegressorBlock cells) {
    List<FieldTerm> terms = component.means().terms().fields();
    for (int i = 0; i < terms.size(); i++) {
      terms.get(i).multipliers(cells, fieldMultipliers[i]);
    }
    int columns = terms.size() * scores.length;
    double[][] multipliers = new double[outcomeOf.length][];
    Arrays.setAll(
        multipliers,
        i ->
            i < columns
                ? fieldMultipliers[i / scores.length]
                : cells.column((i - columns) % prior.terms()));
    return multipliers;
  }

  private void sumByCell(RowBlock block, double[] byRow, double[] out) {
    Vectors.multiply(byRow, block.weights().values(), work, block.rows());
    block.cells().sum(work, out);
  }
}
