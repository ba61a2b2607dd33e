package spatlatent.model.survey.likelihood;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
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
 * {@link ItemCoordinates}, the mixing coefficients, those of the traits, and any shifts of the
 * items.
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
  private final TraitTerms traits;
  private final Block dif;

  /** By group whose items work alike. */
  private final ItemRegressions[] numerics;

  private final ItemCoordinates.Selection leftToSlices;

  /**
   * For each component after the first, each pattern's expected members less its weight's share.
   */
  private final double[][] labelResiduals;

  private final List<Block> globals = new ArrayList<>();
  private final List<FieldBlock> fields = new ArrayList<>();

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
    numerics = new ItemRegressions[data.difGroups().count()];
    Arrays.setAll(numerics, group -> new ItemRegressions(state, state.prior.numericItems()));
    traits = new TraitTerms(data, state);
    dif = new Block(state.dif, new double[state.dif.length]);
    globals.add(new Block(coordinates.values(), new double[coordinates.values().length]));
    globals.addAll(mixing.globals());
    globals.addAll(traits.globals());
    if (state.dif.length > 0) {
      globals.add(dif);
    }
    fields.addAll(mixing.fields());
    fields.addAll(traits.fields());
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
    return mixing.crossing();
  }

  @Override
  public int[] fieldOwners() {
    return IntStream.concat(Arrays.stream(mixing.fieldOwners()), traits.fieldOwners()).toArray();
  }

  @Override
  public int[] globalOwners() {
    return Stream.of(
            coordinates.owners(),
            mixing.globalOwners(),
            traits.globalOwners().toArray(),
            new int[state.dif.length])
        .flatMapToInt(Arrays::stream)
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
    return logLikelihood + logPrior();
  }

  /** Returns the globals' log prior, and adds its gradient. */
  private double logPrior() {
    return coordinates.logPrior(globals.get(0).gradient())
        + mixing.logPrior()
        + traits.logPrior()
        + state.prior.dif().logDensity(dif.values(), dif.gradient());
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

  /** Sets the expected counts, adds the regressions' gradients, and returns the log likelihood. */
  private double countNodes(boolean valueWanted) {
    if (valueWanted) {
      pass.prepare(true);
    } else {
      pass.prepareGradients();
    }
    pass.clearCounts();
    Arrays.stream(numerics).forEach(ItemRegressions::clear);
    double logLikelihood = 0;
    for (int pattern = 0; pattern < data.patterns(); pattern++) {
      double size = data.size(pattern);
      pass.weigh(pattern);
      logLikelihood += valueWanted ? size * pass.logLikelihood() : 0;
      pass.addExpected(size);
      pass.addNumerics(size, numerics[data.difGroups().of(pattern)]);
      traits.observe(pattern, pass);
      for (int k = 0; k < labelResiduals.length; k++) {
        labelResiduals[k][pattern] = size * (pass.membership(k + 1) - pass.weight(k + 1));
      }
    }
    pass.passCountsOn();
    traits.addGradient();
    for (int k = 0; k < labelResiduals.length; k++) {
      double[] own = labelResiduals[k];
      data.addTotals(data.blocks(), pattern -> own[pattern], mixing.gradients().get(k));
    }
    return logLikelihood;
  }

  /** By Fisher's identity, the gradient is that of the expected counts' log likelihood. */
  private void addGradientOfCounts() {
    gradient.clear();
    for (int group = 0; group < numerics.length; group++) {
      // The gradient in a group's shifts is what that group adds to the gradient in the means.
      double[] regressors = data.difGroups().regressors(group);
      gradient.addToShifts(-1, regressors, dif.gradient());
      pass.tables(group).addGradient(gradient);
      numerics[group].addGradient(gradient);
      gradient.addToShifts(1, regressors, dif.gradient());
    }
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
    scores().addOuterProducts(information);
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
   * Sampling weights and comparisons of groups allow few of those, and without traits such answers
   * hardly shorten a step.
   */
  private Optional<ItemTables> countedTables() {
    if (data.isWeighted() || state.prior.comparesGroups() || state.prior.factors() == 0) {
      return Optional.empty();
    }
    globalsGradient(true);
    return Optional.of(pass.tables());
  }

  @Override
  public void forEachScore(ObjIntConsumer<double[]> action) {
    scores().forEachRow(action);
  }

  private SurveyScores scores() {
    return new SurveyScores(data, state, pass, coordinates, traits);
  }

  @Override
  public void addPriorGradient() {
    logPrior();
  }

  @Override
  public void addPriorInformation(Information information) {
    information.addGlobal(0, coordinates.priorCurvature());
    mixing.addPriorInformation(information, coordinates.values().length);
    DoubleStream ofShifts =
        IntStream.range(0, state.dif.length)
            .mapToDouble(i -> state.prior.dif().precision(state.dif, i));
    information.addGlobal(
        coordinates.values().length + mixing.globalOwners().length,
        CommonOps_DDRM.diag(DoubleStream.concat(traits.priorCurvatures(), ofShifts).toArray()));
  }

  @Override
  public List<double[]> flatDirections() {
    List<double[]> directions = new ArrayList<>();
    for (int component = 0; component < state.prior.components(); component++) {
      for (int one = 0; one < state.prior.factors(); one++) {
        for (int other = 0; other < one; other++) {
          directions.add(
              Vectors.concatenate(
                  coordinates.rotation(component, one + 1, other + 1),
                  new double[mixing.globalOwners().length],
                  traits.rotation(component, one, other),
                  new double[state.dif.length]));
        }
      }
    }
    return directions;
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
