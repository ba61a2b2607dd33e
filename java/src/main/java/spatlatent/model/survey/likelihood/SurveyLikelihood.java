package spatlatent.model.survey.likelihood;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import spatlatent.allocation.ComponentLikelihood;
import spatlatent.allocation.MixingLikelihood;
import spatlatent.design.ScoredLikelihood;
import spatlatent.latent.Crossing;
import spatlatent.latent.Information;
import spatlatent.math.Dense;
import spatlatent.math.Vectors;
import spatlatent.mcmc.LanczosCurvature;
import spatlatent.model.survey.data.SurveyData;
import spatlatent.model.survey.parameters.ItemParameters;
import spatlatent.model.survey.parameters.SurveyState;

/**
 * The likelihood with the labels, traits and latent values all integrated out. Its globals are the
 * {@link ItemCoordinates}, and then the mixing coefficients.
 */
public final class SurveyLikelihood implements ComponentLikelihood, ScoredLikelihood {

  /**
   * In posterior standard deviations. A trajectory's energy errs by up to about twice this, which
   * leaves the acceptance rate near its target.
   */
  private static final double LARGEST_GRADIENT_ERROR = 0.25;

  /** Lets the mass matrix be at most about twice as wide as the scores say. */
  private static final double LEAST_SHARE = 0.2;

  private final SurveyData data;
  private final SurveyState state;
  private final SurveyPass pass;
  private final Optional<LatentClassPass> classes;
  private final ItemCoordinates coordinates;
  private final MixingLikelihood mixing;
  private final ItemParameters gradient;
  private final ItemRegressions numerics;
  private final ItemCoordinates.Selection leftToSlices;

  /**
   * For each component after the first, each pattern's expected members less its weight's share.
   */
  private final double[][] labelResiduals;

  private final List<Block> globals = new ArrayList<>();

  /** A running mean, so that one odd state does not decide. */
  private double gradientError;

  /** Makes one in the coefficients' own scale. */
  public SurveyLikelihood(
      SurveyData data, SurveyState state, SurveyPass pass, RotationConstraint rotation) {
    this(
        data,
        state,
        pass,
        new ItemCoordinates(state, rotation, CoefficientScale.PLAIN),
        (component, dim) -> false);
  }

  /** Takes a test for the coordinates that slice steps move with the labels summed out. */
  public SurveyLikelihood(
      SurveyData data,
      SurveyState state,
      SurveyPass pass,
      ItemCoordinates coordinates,
      ItemCoordinates.Selection leftToSlices) {
    this.leftToSlices = leftToSlices;
    this.data = data;
    this.state = state;
    this.pass = pass;
    classes =
        LatentClassPass.suits(state.prior)
            ? Optional.of(new LatentClassPass(data, state, pass.tables()))
            : Optional.empty();
    this.coordinates = coordinates;
    mixing = new MixingLikelihood(data.mixingRegressors(), state.mixing);
    gradient = new ItemParameters(state.prior);
    labelResiduals = new double[state.prior.components() - 1][data.patterns()];
    numerics = new ItemRegressions(state, state.prior.numericItems());
    globals.add(new Block(coordinates.values(), new double[coordinates.values().length]));
    globals.addAll(mixing.globals());
  }

  @Override
  public List<Block> globals() {
    return globals;
  }

  @Override
  public List<FieldBlock> fields() {
    return mixing.fields();
  }

  @Override
  public Crossing crossing() {
    return mixing.crossing();
  }

  @Override
  public int[] fieldOwners() {
    return mixing.fieldOwners();
  }

  @Override
  public int[] globalOwners() {
    return IntStream.concat(
            Arrays.stream(coordinates.owners()), Arrays.stream(mixing.globalOwners()))
        .toArray();
  }

  @Override
  public void unconstrain() {
    coordinates.unconstrain();
  }

  @Override
  public void constrain() {
    coordinates.constrain();
  }

  @Override
  public double logDensity(boolean valueWanted) {
    double logLikelihood =
        classes.isPresent() ? countClasses(valueWanted) : countNodes(valueWanted);
    addGradientOfCounts();
    return logLikelihood + coordinates.logPrior(globals.get(0).gradient()) + mixing.logPrior();
  }

  @Override
  public double logLikelihood() {
    return pass.totalLogLikelihood();
  }

  private double countClasses(boolean valueWanted) {
    pass.prepareItems();
    return classes.orElseThrow().count(mixing.gradients(), valueWanted)
        - mixing.logNormalisers(valueWanted, true);
  }

  /**
   * Sets the expected counts, adds the mixing weights' gradient, and returns the log likelihood.
   */
  private double countNodes(boolean valueWanted) {
    if (valueWanted) {
      pass.prepare(true);
    } else {
      pass.prepareGradients();
    }
    pass.combinations().clearCounts();
    numerics.clear();
    double logLikelihood = 0;
    for (int pattern = 0; pattern < data.patterns(); pattern++) {
      double size = data.size(pattern);
      pass.weigh(pattern);
      logLikelihood += valueWanted ? size * pass.logLikelihood() : 0;
      pass.addExpected(size, numerics);
      for (int k = 0; k < labelResiduals.length; k++) {
        labelResiduals[k][pattern] = size * (pass.membership(k + 1) - pass.weight(k + 1));
      }
    }
    pass.combinations().passCountsOn();
    for (int k = 0; k < labelResiduals.length; k++) {
      double[] own = labelResiduals[k];
      data.addTotals(pattern -> own[pattern], mixing.gradients().get(k));
    }
    return logLikelihood;
  }

  /** By Fisher's identity, the gradient is that of the expected counts' log likelihood. */
  private void addGradientOfCounts() {
    gradient.clear();
    pass.tables().addGradient(gradient);
    numerics.addGradient(gradient);
    coordinates.addGradient(gradient, globals.get(0).gradient());
  }

  /**
   * The scores' outer products estimate the curvature only if the model is right. Where it is not,
   * they can fall far short, as when one item is the sum of others, or far beyond, as when classes
   * cut a continuum.
   */
  @Override
  public void addInformation(Information information) {
    int size = globals.stream().mapToInt(block -> block.values().length).sum();
    DMatrixRMaj earlier = information.firstGlobals(size);
    new SurveyScores(data, state, pass, coordinates).addOuterProducts(information, fields().size());
    addPriorInformation(information);
    DMatrixRMaj estimate = Dense.plus(information.firstGlobals(size), -1, earlier);
    information.addGlobal(
        0, new RareAnswerCurvature(state.prior, coordinates).of(leftToSlices, countedTables()));
    checkCoarseGradients(Dense.plus(information.firstGlobals(size), -1, earlier));
    Runnable restore = state.snapshot();
    double[] centre = gather(Block::values);
    // With less for the globals but as much for the fields, the whole might not be positive
    // definite.
    double leastShare = fields().isEmpty() ? LEAST_SHARE : 1;
    information.addGlobal(
        0, LanczosCurvature.correction(estimate, step -> gradientAt(centre, step), leastShare));
    // Going back through the coordinates would round the thresholds, and spoil an exact restore.
    restore.run();
    unconstrain();
  }

  /**
   * Returns the tables with their expected counts, where rare answers are best left to slice steps.
   * Sampling weights allow few of those, and without traits such answers hardly shorten a step.
   */
  private Optional<ItemTables> countedTables() {
    if (data.isWeighted() || state.prior.factors() == 0) {
      return Optional.empty();
    }
    globalsGradient(true);
    return Optional.of(pass.tables());
  }

  @Override
  public void forEachScore(ObjIntConsumer<double[]> action) {
    new SurveyScores(data, state, pass, coordinates).forEachRow(action, fields().size());
  }

  @Override
  public void addPriorGradient() {
    coordinates.logPrior(globals.get(0).gradient());
    mixing.logPrior();
  }

  @Override
  public void addPriorInformation(Information information) {
    information.addGlobal(0, coordinates.priorCurvature());
    mixing.addPriorInformation(information, coordinates.values().length);
  }

  @Override
  public List<double[]> flatDirections() {
    int size = gather(Block::values).length;
    return coordinates.rotations().stream().map(own -> Arrays.copyOf(own, size)).toList();
  }

  /**
   * A biased gradient costs a trajectory energy however short its steps are, and tuning would
   * shorten them without end. So the coarse gradient is given up while it is too far off.
   */
  private void checkCoarseGradients(DMatrixRMaj information) {
    if (state.prior.factors() == 0) {
      return;
    }
    pass.setCoarseGradients(true);
    double[] error = globalsGradient(false);
    Vectors.addScaled(-1, globalsGradient(true), error, error.length);
    TriangularSolver_DDRM.solveL(Dense.cholesky(information).data, error, error.length);
    double size = Math.sqrt(Vectors.dot(error, error, error.length));
    gradientError = (gradientError + Math.min(size, 4 * LARGEST_GRADIENT_ERROR)) / 2;
    pass.setCoarseGradients(gradientError < LARGEST_GRADIENT_ERROR);
  }

  private double[] gradientAt(double[] centre, double[] step) {
    double[] point = centre.clone();
    Vectors.addScaled(1, step, point, point.length);
    DoubleBuffer in = DoubleBuffer.wrap(point);
    globals.forEach(block -> in.get(block.values()));
    constrain();
    return globalsGradient(false);
  }

  private double[] globalsGradient(boolean exact) {
    clearGradients();
    logDensity(exact);
    return gather(Block::gradient);
  }

  private double[] gather(Function<Block, double[]> part) {
    return Vectors.concatenate(globals.stream().map(part).toArray(double[][]::new));
  }
}
